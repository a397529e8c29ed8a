"""Several runs with one purpose, each with its picture."""
