"""A result beside measurements: differences, a calibrated model and what to trim.

See docs/compare.md.
"""

from fdtdgnss.comparing.comparison import Comparison, compare

__all__ = ["Comparison", "compare"]
