"""From a band and a size limit to a tuned patch."""

from fdtdgnss.synthesis.designer import Design, design, rank_designs
from fdtdgnss.synthesis.ranking import OutOfReach

__all__ = ["Design", "OutOfReach", "design", "rank_designs"]
