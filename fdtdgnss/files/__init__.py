"""Reading text, and writing whole files that replace nobody's work."""
