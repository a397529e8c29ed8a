"""Measurements: files from instruments, chambers and other solvers."""
