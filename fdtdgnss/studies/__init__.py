"""Runs with a purpose: the steps from a model to a result."""
