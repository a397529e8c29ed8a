"""Pareto studies: which rows of a batch's table no other row beats.

table → columns → merits → study → outcome
"""

from fdtdgnss.studies.pareto.outcome import ParetoStudy
from fdtdgnss.studies.pareto.study import pareto

__all__ = ["ParetoStudy", "pareto"]
