"""Where each value of the fields lies in the memory."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np

from fdtdgnss.engines.native.library import LANES
from fdtdgnss.meshing import Grid

_ROW_COST = 8  # in cells: what it takes to begin a row


@dataclass(frozen=True, eq=False)
class Layout:
    """Rows of whole vectors. Their padding comes first, so that the far absorber fills only one."""

    grid: Grid
    axes: tuple[int, ...]  # of the grid: along a row, across the rows, and across the planes

    @classmethod
    def best_for(cls, grid: Grid) -> "Layout":
        """A closed axis runs across the rows, where the seam costs nothing."""
        orders = (axes for axes in permutations(range(3)) if grid.closed_axis in (None, axes[1]))
        return min((cls(grid, axes) for axes in orders), key=lambda layout: layout._cost)

    @property
    def _cost(self) -> tuple[int, int]:
        nx, ny, nz = self.shape
        return (nx + _ROW_COST) * ny * nz, ny

    @cached_property
    def shape(self) -> tuple[int, int, int]:
        nx, ny, nz = (self.grid.shape[axis] for axis in self.axes)
        return math.ceil(nx / LANES) * LANES, ny, nz

    @property
    def padding(self) -> int:
        return self.shape[0] - self.grid.shape[self.axes[0]]

    @property
    def handedness(self) -> int:
        """An exchange of two axes reverses the curl."""
        return 1 if (self.axes[1] - self.axes[0]) % 3 == 1 else -1

    def as_rows(self, values: np.ndarray) -> np.ndarray:
        """From [i, j, k] to [row, cell], without the padding."""
        return values.transpose(self.axes[::-1]).reshape(self.shape[1] * self.shape[2], -1)

    def index(self, magnetic: bool, component: Any, node: Any) -> np.ndarray:
        """`node` is i, j and k, as arrays that broadcast."""
        x, y, z = (np.asarray(node[axis]) for axis in self.axes)
        nx, ny, nz = self.shape
        row = (magnetic * (nz + 1) + z) * ny + y
        vector, lane = np.divmod(row * nx + self.padding + x, LANES)
        return (vector * 3 + np.argsort(self.axes)[component]) * LANES + lane

    def row_of(self, index: np.ndarray) -> np.ndarray:
        nx, ny, nz = self.shape
        return index // (3 * nx) % (ny * (nz + 1))

    @property
    def size(self) -> int:
        """Of E, a plane of zeros, and H."""
        nx, ny, nz = self.shape
        return 3 * nx * ny * (2 * nz + 1)
