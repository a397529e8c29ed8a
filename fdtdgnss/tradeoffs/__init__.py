"""Pareto studies: which rows of a batch's table no other row beats.

table → columns → merits → study → outcome
"""

from fdtdgnss.tradeoffs.outcome import ParetoStudy
from fdtdgnss.tradeoffs.study import pareto

__all__ = ["ParetoStudy", "pareto"]
