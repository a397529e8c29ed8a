"""Reference cases: our results beside exact answers, another solver and measurements."""

from fdtdgnss.studies.validation.rows import Row
from fdtdgnss.studies.validation.runner import check_solver, validate

__all__ = ["Row", "check_solver", "validate"]
