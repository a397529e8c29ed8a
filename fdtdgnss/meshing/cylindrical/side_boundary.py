"""The open boundary round a cylindrical grid.

openEMS's absorber does not widen with the radius as a wave from the axis does, so it reflects by
about 1/4kr. It is therefore put far off, behind cells that stay coarse at any density. What is left
is the reflection of a thin capacitive sheet, and a ring of lower ε and μ cancels that.
"""

import math

import numpy as np

from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.meshing.grid import MeshSettings
from fdtdgnss.meshing.lattice import Lattice

FARTHER = 3.0  # than the flat boundaries
_GROWTH = 1.3
# In a radial ladder with openEMS's grading, the wave turns back this many cells before the last
# line, and this share of the sheet nulls it. A third is left at ±20 % of the frequency.
_TURNING_CELLS = 4
_SHARE = 0.75
_LEAST = 0.4  # of ε and μ


def out_to_boundary(radii: np.ndarray, boundary: float, largest: float) -> np.ndarray:
    """The lines, continued to the `boundary` by cells that grow to the `largest`."""
    cells = [radii[-1] - radii[-2]]
    while sum(cells[1:]) < boundary - radii[-1] - cells[-1] / 2 or len(cells) < 2:
        cells.append(min(_GROWTH * cells[-1], largest))
    steps = np.cumsum(cells[1:])
    return np.append(radii, radii[-1] + steps * (boundary - radii[-1]) / steps[-1])


def add_matching_ring(lattice: Lattice, settings: MeshSettings) -> None:
    if settings.absorber_cells < _TURNING_CELLS:
        return
    grid, k = lattice.grid, 2 * math.pi / wavelength_mm(sum(settings.band) / 2)
    ring = grid.shape[0] - 1 - _TURNING_CELLS
    change = _SHARE / (2 * grid.lines[0][ring] * k**2 * grid.widths(0)[ring])
    change = round(min(float(change), 1 - _LEAST), 4)
    lattice.eps[2, ring] -= change
    lattice.mu[2, ring - 1 : ring + 1] -= change / 2
