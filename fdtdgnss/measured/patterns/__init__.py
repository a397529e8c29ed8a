"""Radiation patterns from chambers and from other solvers. See docs/patterns.md.

    looks_like_pattern(text) -> bool
    read_pattern(path, *, frequency=None, phi=None, columns=None) -> Pattern
    read_patterns(path, *, phi=None, columns=None) -> list[Pattern], one for each frequency

`frequency` (--frequency, MHz) picks one of the file's, or states it. `phi` (--phi) is the plane of
a cut that names none. `columns` (--columns) names the columns of a table, as "theta,rhcp dBic".
"""

from fdtdgnss.measured.patterns.pattern import Pattern
from fdtdgnss.measured.patterns.reader import looks_like_pattern, read_pattern, read_patterns

__all__ = ["Pattern", "looks_like_pattern", "read_pattern", "read_patterns"]
