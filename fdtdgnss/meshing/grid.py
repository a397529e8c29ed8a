"""The grid lines, and the settings that they follow from."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fdtdgnss.conventions import wavelength_mm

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

    def headroom(self, reach: float) -> float:
        """The walls' distance over and under a ground that reaches so far from the axis, in mm.

        An absorber reflects a wave that grazes it. Beyond a wavelength, this keeps the angle.
        """
        wavelength = wavelength_mm(self.design_mhz)
        return self.wall_distance * wavelength * max(1.0, round(reach / wavelength, 1))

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

    def lengths(self, axis: int, dual: bool = False) -> np.ndarray:
        """In mm, as [i, j, k]: of the edges along an axis, or of the dual edges through faces."""
        sizes = self.widths(axis) if dual else self.steps(axis)
        return sizes.reshape([-1 if a == axis else 1 for a in range(3)])

    def areas(self, axis: int, dual: bool = False) -> np.ndarray:
        """In mm², as [i, j, k]: of the faces across an axis, or of the dual faces round edges."""
        return self.lengths((axis + 1) % 3, dual) * self.lengths((axis + 2) % 3, dual)

    def smallest_cells(self) -> list[float]:
        """Along each axis, in mm."""
        return [float(np.diff(lines).min()) for lines in self.lines]

    def stretch(self, axis: int, dual: bool = False) -> np.ndarray:
        """Those `lengths` over what the `lines` give, where the grid is bent."""
        return np.ones((1, 1, 1))

    def medium_scale(self, axis: int, magnetic: bool) -> np.ndarray:
        """The factor of ε or μ that makes straight lines act as this grid does."""
        return np.ones((1, 1, 1))

    def near(self, node: tuple[int, ...]) -> "Grid":
        """With the true lines through a node where the grid is straight."""
        return self


class PolarGrid(Grid):
    """Radii from the axis outwards, azimuths in degrees evenly round a full turn, and heights."""

    last_bent = 0  # the line of radius beyond which the grid is straight

    @property
    def angle(self) -> float:
        """Of one cell, in radians."""
        return 2 * np.pi / self.shape[1]

    def _arcs(self, at_centres: bool) -> np.ndarray:
        return (self.centres(0) if at_centres else self.lines[0])[:, None, None] * self.angle

    def lengths(self, axis: int, dual: bool = False) -> np.ndarray:
        return self._arcs(dual) if axis == 1 else super().lengths(axis, dual)

    def areas(self, axis: int, dual: bool = False) -> np.ndarray:
        if axis == 0:
            return self._arcs(dual) * self.lengths(2, dual)
        if axis == 1:
            return self.lengths(0, dual) * self.lengths(2, dual)
        radii, centres = self.lines[0], self.centres(0)
        rims = np.append(0, centres) if dual else np.append(radii, radii[-1] + self.steps(0)[-1])
        return np.diff(rims**2)[:, None, None] * self.angle / 2

    def smallest_cells(self) -> list[float]:
        radial, _, upright = super().smallest_cells()
        return [radial, float(self.centres(0)[0]) * self.angle, upright]
