"""From a band and a size limit to a tuned patch."""

from fdtdgnss.studies.design.designer import Design, design, rank_designs
from fdtdgnss.studies.design.ranking import OutOfReach

__all__ = ["Design", "OutOfReach", "design", "rank_designs"]
