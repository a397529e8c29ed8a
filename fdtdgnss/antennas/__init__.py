"""The structures: typed sets of parameters, and the geometry that they make."""

from fdtdgnss.antennas.parameters import parameter
from fdtdgnss.antennas.patches import CornerCutPatch, PatchBody, RectPatch, TabbedPatch
from fdtdgnss.antennas.structure import Structure

__all__ = ["CornerCutPatch", "PatchBody", "RectPatch", "Structure", "TabbedPatch", "parameter"]
