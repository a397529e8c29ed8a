"""An impressed source on the lattice: magnetic moments on the faces that touch its metal.

Adding a voltage to such a face's circulation is the same as a slot in the metal edge under it, seen
from this side alone. So the source lies on the surface, not half a cell above it.
"""

from itertools import product

import numpy as np

from fdtdgnss.meshing.lattice import Lattice

_NIL = 1e-5  # of the largest moment


def add_source(lattice: Lattice, places: np.ndarray, moments: np.ndarray, normal: int) -> None:
    """The source's pieces are in the grid's own coordinates, on metal across the `normal` axis."""
    grid = lattice.grid
    tangents = [axis for axis in range(3) if axis != normal]
    layer = np.full(len(places), grid.nearest(normal, places[0, normal]))

    spread = np.zeros((3, *grid.shape), np.complex64)
    for component in tangents:
        neighbours = [
            _neighbours(
                grid.lines[axis] if axis == component else grid.centres(axis),
                places[:, axis],
                closed=axis == grid.closed_axis,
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
