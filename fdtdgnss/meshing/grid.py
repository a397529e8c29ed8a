"""The grid lines, and the settings that they follow from."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

Walls = Literal["pml", "mur"]


@dataclass(frozen=True)
class MeshSettings:
    """All that the mesher is told besides the scene."""

    band: tuple[float, float]
    loss_mhz: float  # where tan δ and the surface resistance are exact
    density: float = 1.0  # every cell size is divided by this
    walls: Walls = "pml"
    wall_distance: float = 0.15  # from the antenna, in wavelengths at `design_mhz`
    graded_for: float | None = None  # a wall distance whose cells are kept, to compare distances
    pml_cells: int = 7
    adapted: bool = True  # False spreads the finest cell over the whole antenna
    # Where a coarse run found little field: segments of the sheets' outlines, and the air.
    quiet_edges: tuple[int, ...] = ()
    quiet_air: bool = False
    other_loss_mhz: float = 0.0  # the far end of several bands, where the losses are put right too

    @property
    def design_mhz(self) -> float:
        """The lowest band's, whose near field reaches farthest."""
        return min(self.loss_mhz, self.other_loss_mhz or self.loss_mhz)

    @property
    def absorber_cells(self) -> int:
        return self.pml_cells if self.walls == "pml" else 0


@dataclass(frozen=True, eq=False)
class Grid:
    """A rectilinear grid over the whole scene, absorbers included."""

    lines: tuple[np.ndarray, np.ndarray, np.ndarray]

    @property
    def shape(self) -> tuple[int, int, int]:
        nx, ny, nz = (len(lines) for lines in self.lines)
        return nx, ny, nz

    @property
    def cells(self) -> int:
        nx, ny, nz = self.shape
        return nx * ny * nz

    def steps(self, axis: int) -> np.ndarray:
        """The size of the cell after each line. The last line repeats the one before."""
        steps = np.diff(self.lines[axis])
        return np.append(steps, steps[-1])

    def centres(self, axis: int) -> np.ndarray:
        return self.lines[axis] + self.steps(axis) / 2

    def widths(self, axis: int) -> np.ndarray:
        """The width of the dual cell round each line."""
        steps = self.steps(axis)
        return (steps + np.append(steps[0], steps[:-1])) / 2

    def nearest(self, axis: int, position: float) -> int:
        return int(np.abs(self.lines[axis] - position).argmin())
