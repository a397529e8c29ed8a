"""From a scene to a grid, and to the media of its cells. Pure functions that know no solver."""

from fdtdgnss.meshing.discretise import discretise
from fdtdgnss.meshing.domain import Domain, make_domains
from fdtdgnss.meshing.grid import Grid, MeshSettings, PolarGrid, Walls
from fdtdgnss.meshing.lattice import Gap, Lattice
from fdtdgnss.meshing.mesher import make_grid
from fdtdgnss.meshing.polar import discretise_winding
from fdtdgnss.meshing.revolved import RevolvedGrid, discretise_revolved
from fdtdgnss.meshing.rims import has_oblique_edges, layer_cells, unresolved_overhang

__all__ = [
    "Domain",
    "Gap",
    "Grid",
    "Lattice",
    "MeshSettings",
    "PolarGrid",
    "RevolvedGrid",
    "Walls",
    "discretise",
    "discretise_revolved",
    "discretise_winding",
    "has_oblique_edges",
    "layer_cells",
    "make_domains",
    "make_grid",
    "unresolved_overhang",
]
