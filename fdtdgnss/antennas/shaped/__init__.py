"""A patch of any shape: an outline with cuts and additions, over named dimensions."""

from fdtdgnss.antennas.shaped.patch import ShapedPatch

__all__ = ["ShapedPatch"]
