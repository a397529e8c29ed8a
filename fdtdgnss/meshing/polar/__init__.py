"""A winding on a cylindrical grid whose cells' diagonals follow its strips."""

from fdtdgnss.meshing.polar.layout import Layout
from fdtdgnss.meshing.polar.lines import make_polar_grid
from fdtdgnss.meshing.polar.tracks import discretise_winding

__all__ = ["Layout", "discretise_winding", "make_polar_grid"]
