"""Radiation patterns from chambers and from other solvers. See docs/patterns.md."""

from fdtdgnss.measured.patterns.pattern import Pattern
from fdtdgnss.measured.patterns.reader import looks_like_pattern, read_pattern, read_patterns

__all__ = ["Pattern", "looks_like_pattern", "read_pattern", "read_patterns"]
