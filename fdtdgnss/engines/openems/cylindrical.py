"""A job on a cylindrical grid in openEMS's terms, which close the turn on a seam."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fdtdgnss.engines.job import Job
from fdtdgnss.engines.openems import boxes
from fdtdgnss.engines.openems.translation import Translation
from fdtdgnss.meshing import CartesianGrid, CylindricalGrid, Grid, Lattice

_BLOCKED = 1e9  # a permeability that lets no magnetic field in


@dataclass(frozen=True, eq=False)
class CylindricalTranslation(Translation):
    @cached_property
    def grid(self) -> Grid:
        """In radians, with the line that closes the turn, and the one that openEMS adds."""
        radii, azimuths, heights = self.job.domain.lattice.grid.lines
        return CartesianGrid((radii, np.radians(np.append(azimuths, azimuths[:2] + 360)), heights))

    def description(self, threads: int) -> dict[str, Any]:
        described = super().description(threads)
        described["lines"][1].pop()
        return described | {"cylindrical": True}

    def _sources(self) -> list[dict[str, Any]]:
        """The turn closes on a copy of its first cells, which has to be driven with them.

        0.0.35 finds a box again after a full turn. A later version needs a second one.
        """
        sources, second_line = super()._sources(), self.grid.lines[1][1]
        for source in sources if self.later else ():
            first = [box for box in source["boxes"] if box[1][1] < second_line]
            source["boxes"] += [[[r, a + 2 * np.pi, z] for r, a, z in box] for box in first]
        return sources

    def _geometry(self) -> dict[str, Any]:
        """openEMS computes the edges of the first line where the turn closes."""
        lattice = self.job.domain.lattice
        eps, mu, metal = (
            np.concatenate([array, array[:, :, :2]], axis=2)
            for array in (lattice.eps, lattice.mu, lattice.metal)
        )
        for axis in range(3):
            eps[axis] *= lattice.grid.medium_scale(axis, magnetic=False)
            mu[axis] *= lattice.grid.medium_scale(axis, magnetic=True)
        eps[:, :, -1], mu[:, :, -1], metal[1, :, -2:] = 1, 1, False
        # Round the axis, openEMS adds up the current of that line twice: here, and at the start.
        if lattice.grid.lines[0][0] == 0:
            mu[1, 0, 0] = _BLOCKED
        closed = Lattice(self.grid, lattice.loss_mhz, eps, mu, metal)
        # By halves, since a box that reaches both ends of the turn would overlap its neighbours.
        early = np.arange(eps.shape[2])[:, None] < eps.shape[2] // 2
        halves = (
            replace(closed, eps=np.where(half, eps, 1), mu=np.where(half, mu, 1))
            for half in (early, ~early)
        )
        media = [medium for half in halves for medium in boxes.media(half)]
        return {"media": media, "metal": boxes.metal(closed)}


def translated(job: Job, later: bool) -> Translation:
    cylindrical = isinstance(job.domain.lattice.grid, CylindricalGrid)
    return (CylindricalTranslation if cylindrical else Translation)(job, later)
