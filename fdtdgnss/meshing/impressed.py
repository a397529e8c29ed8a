"""An impressed source on the lattice: magnetic moments on the faces that touch its metal.

Adding a voltage to such a face's circulation is the same as a slot in the metal edge under it, seen
from this side alone. So the source lies on the surface, not half a cell above it.
"""

from itertools import product

import numpy as np

from fdtdgnss.meshing.grid import PolarGrid
from fdtdgnss.meshing.lattice import Lattice
from fdtdgnss.scene import Source

_NIL = 1e-5  # of the largest moment


def add_source(lattice: Lattice, source: Source) -> None:
    grid, (places, moments) = lattice.grid, source.pieces()
    if isinstance(grid, PolarGrid):
        places, moments = _in_polar_terms(places, moments)
    normal = 0 if source.outward else 2
    tangents = [axis for axis in range(3) if axis != normal]
    layer = np.full(len(places), grid.nearest(normal, places[0, normal]))
    if source.outward:  # the same voltage, along the longer arc through the faces' middles
        moments[:, 1] *= grid.centres(0)[layer] / places[:, 0]

    spread = np.zeros((3, *grid.shape), np.complex64)
    for component in tangents:
        neighbours = [
            _neighbours(
                grid.lines[axis] if axis == component else grid.centres(axis),
                places[:, axis],
                closed=axis == 1 and isinstance(grid, PolarGrid),
            )
            for axis in tangents
        ]
        for (first, share), (second, other_share) in product(*neighbours):
            face = [first, second]
            face.insert(normal, layer)
            np.add.at(spread[component], tuple(face), moments[:, component] * share * other_share)
    lattice.moments = spread
    drop_rounding(spread, np.abs(spread).max())


def drop_rounding(moments: np.ndarray, largest: float) -> None:
    for part in (moments.real, moments.imag):
        part[np.abs(part) < _NIL * largest] = 0


def _in_polar_terms(places: np.ndarray, moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    flat = places[:, 0] + 1j * places[:, 1]
    cos, sin = (flat / abs(flat)).real, (flat / abs(flat)).imag
    x, y, z = moments.T
    return (
        np.stack([abs(flat), np.angle(flat, deg=True), places[:, 2]], axis=1),
        np.stack([x * cos + y * sin, y * cos - x * sin, z], axis=1),
    )


def _neighbours(
    positions: np.ndarray, places: np.ndarray, closed: bool
) -> list[tuple[np.ndarray, np.ndarray]]:
    """The position on each side of every place, and its share. This keeps the centroid."""
    count = len(positions)
    if closed:
        index = (places - positions[0]) % 360 * count / 360
    else:
        index = np.interp(places, positions, np.arange(count))
    below, share = np.divmod(index, 1)
    return [(below.astype(int) % count, 1 - share), ((below.astype(int) + 1) % count, share)]
