"""A platform's round metal and resistive ends on a rectilinear grid.

A tube becomes a staircase. The wave in a groove runs along z, where the staircase is exact, so
the groove keeps its depth and its resonance.
"""

from collections.abc import Sequence

import numpy as np

from fdtdgnss.conventions import ETA0, wavelength_mm
from fdtdgnss.meshing.axis import Axis
from fdtdgnss.meshing.lattice import Lattice
from fdtdgnss.meshing.metal import corner_cell, grooves_of, thin_end_factor
from fdtdgnss.scene import MetalTube, Scene

_PER_GROOVE = 2.2  # cells at density 1: two staircases that far apart cannot touch
_LAST_OHM = 4 * ETA0  # per square, where a taper ends
_TAPER_POWER = 3
_FEATURE = "the grooves and rims of the platform"


def ask_for_lines(axes: list[Axis], tubes: Sequence[MetalTube]) -> None:
    size = corner_cell(tubes, _PER_GROOVE, axes[0].largest)
    for tube in tubes:
        for axis in axes[:2]:
            axis.limit(-tube.outer, tube.outer, size, _FEATURE)
        axes[2].required += [tube.bottom, tube.top]
        axes[2].limit(tube.top, tube.top, size, _FEATURE)


def add_tubes(lattice: Lattice, tubes: Sequence[MetalTube]) -> None:
    """Each as a closed shell. A cell is within a radius if its centre is."""
    grid = lattice.grid
    radii = np.hypot(grid.centres(0)[:, None], grid.centres(1))
    for tube in tubes:
        bottom, top = (grid.nearest(2, z) for z in (tube.bottom, tube.top))
        within = [radii < radius for radius in (tube.inner, tube.outer)]
        filled = within[1] & ~within[0]
        walls = [
            np.any([cells != np.roll(cells, 1, axis=1 - a) for cells in within], axis=0)
            for a in (0, 1)
        ]
        for a in (0, 1):
            lattice.metal[a, :, :, bottom : top + 1] |= walls[a][:, :, None]
            lid = filled | np.roll(filled, 1, axis=1 - a)
            lattice.metal[a][:, :, [bottom, top]] |= lid[:, :, None]
        nodes = np.any([walls[a] | np.roll(walls[a], 1, axis=a) for a in (0, 1)], axis=0)
        lattice.metal[2, :, :, bottom:top] |= nodes[:, :, None]
        if tube.inner == tube.outer:
            _end_wall(lattice, walls, nodes, top)
    lattice.grooves = grooves_of(tubes)


def _end_wall(lattice: Lattice, walls: list[np.ndarray], nodes: np.ndarray, top: int) -> None:
    grid = lattice.grid
    step, (i, j) = grid.steps(2)[top], np.nonzero(nodes)
    across = np.sqrt(grid.widths(0)[i] * grid.widths(1)[j])
    lattice.eps[2, i, j, top] *= thin_end_factor(step, across)
    for a in (0, 1):
        i, j = np.nonzero(walls[a])
        lattice.mu[1 - a, i, j, top] /= thin_end_factor(step, grid.widths(1 - a)[(i, j)[1 - a]])


def add_taper(lattice: Lattice, scene: Scene) -> None:
    """The ground's metal edges become conductors with a rising resistance per square."""
    if not (taper := scene.taper):
        return
    grid = lattice.grid
    k = grid.nearest(2, 0.0)
    cell = 2 * np.pi * grid.widths(2)[k] / wavelength_mm(lattice.loss_mhz)  # in radians
    for a in (0, 1):
        places = grid.centres(a) if a == taper.axis else grid.lines[taper.axis]
        share = np.expand_dims(
            (abs(places) - taper.start) / (taper.stop - taper.start), 1 - taper.axis
        )
        tapered = lattice.metal[a, :, :, k] & (share > 0)
        ohm = _LAST_OHM * share.clip(0.02) ** _TAPER_POWER
        lattice.eps[a, :, :, k] -= 1j * tapered * ETA0 / (ohm * cell)
        lattice.metal[a, :, :, k] &= ~tapered
