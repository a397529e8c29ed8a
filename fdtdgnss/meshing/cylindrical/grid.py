"""The cylindrical grid."""

import numpy as np

from fdtdgnss.analysis import rings, sphere
from fdtdgnss.analysis.huygens import Layer
from fdtdgnss.meshing.cylindrical.tracks import discretise_winding
from fdtdgnss.meshing.grid import Boundaries, Boundary, Grid, MeshSettings, Spans
from fdtdgnss.meshing.lattice import Lattice
from fdtdgnss.scene import Scene


class CylindricalGrid(Grid):
    """Radii from the axis outwards, azimuths in degrees evenly round a full turn, and heights."""

    axis_names = "radius_mm", "azimuth_deg", "z_mm"
    closed_axis = 1
    box_sides = (0, 1), (2, 1), (2, -1)
    last_bent = 0  # the line of radius beyond which the grid is straight

    def discretise(self, scene: Scene, settings: MeshSettings) -> Lattice:
        return discretise_winding(scene, self, settings)

    def boundaries(self, outer: Boundary) -> Boundaries:
        """A grid that begins off the axis does so on an endless tube."""
        inner: Boundary = "pec" if self.lines[0][0] else "axis"
        return (inner, outer), ("periodic", "periodic"), (outer, outer)

    def highest_in_absorbers(self, boundaries: Boundaries) -> float:
        """The narrow wedges round the axis set the step."""
        return 0.0

    def far_field_box(self, midway: Spans) -> Spans:
        return (0, max(midway[0][1], self.last_bent + 1)), (0, self.shape[1] - 1), midway[2]

    def far_field(
        self, layers: list[Layer], parities: tuple[int, int, int], f_mhz: np.ndarray, step: float
    ) -> np.ndarray:
        return rings.far_field(layers, bool(parities[2]), f_mhz, *sphere.angles(step))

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
