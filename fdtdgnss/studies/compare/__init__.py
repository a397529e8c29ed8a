"""A result beside measurements: differences, a calibrated model and what to trim.

See docs/compare.md.
"""

from fdtdgnss.studies.compare.comparison import Comparison, compare

__all__ = ["Comparison", "compare"]
