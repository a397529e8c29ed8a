"""A run on a cylindrical grid."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fdtdgnss.engines.openems import boxes
from fdtdgnss.engines.openems.boxes import Index
from fdtdgnss.engines.openems.job import Face, Job, spread
from fdtdgnss.meshing import Grid, Lattice

_FIELD_PROBES = 10
_BLOCKED = 1e9  # a permeability that lets no magnetic field in


@dataclass(frozen=True, eq=False)
class PolarJob(Job):
    @cached_property
    def faces(self) -> list[Face]:
        assert self.domain.box
        (_, side), (_, last), (bottom, top) = self.domain.box
        faces = [Face(0, 1, (side, 0, bottom), (side, last, top))]
        lids = [(1, top)] + [(-1, bottom)] * (not self.domain.parities[2])
        return faces + [Face(2, out, (0, 0, k), (side, last, k)) for out, k in lids]

    @cached_property
    def source_block(self) -> Face | None:
        """All the way round: openEMS may take a part of a turn the other way."""
        block, last = super().source_block, self.domain.lattice.grid.shape[1] - 1
        if block is None:
            return None
        (inner, _, bottom), (outer, _, top) = block.low, block.high
        return replace(block, low=(inner, 0, bottom), high=(outer, last, top))

    def field_probes(self) -> list[tuple[Index, Index]]:
        """Edges that point outwards from the strips; or, with a source, any within the box."""
        if self.moments is not None:
            return super().field_probes()
        metal = self.domain.lattice.metal
        beside = metal[1] & metal[2] & ~metal[0]
        beside[:, 0] = False
        return [((i, j, k), (i + 1, j, k)) for i, j, k in spread(beside, _FIELD_PROBES)]

    def mouths(self) -> list[tuple[Index, Index]]:
        grid = self.domain.lattice.grid
        j, grooves = grid.nearest(1, 45.0), self.domain.lattice.grooves
        places = [(grid.nearest(0, one.radius), grid.nearest(2, one.top)) for one in grooves]
        return [((i, j, k), (i + 1, j, k)) for i, k in places]

    @cached_property
    def solver_grid(self) -> Grid:
        """In radians, with the line that closes the turn, and the one that openEMS adds."""
        radii, azimuths, heights = self.domain.lattice.grid.lines
        return Grid((radii, np.radians(np.append(azimuths, azimuths[:2] + 360)), heights))

    def description(self, threads: int, later: bool) -> dict[str, Any]:
        described = super().description(threads, later)
        described["lines"][1].pop()
        return described | {"cylindrical": True}

    def _sources(self, later: bool) -> list[dict[str, Any]]:
        """The turn closes on a copy of its first cells, which has to be driven with them.

        0.0.35 finds a box again after a full turn. A later version needs a second one.
        """
        sources, second_line = super()._sources(later), self.solver_grid.lines[1][1]
        for source in sources if later else ():
            first = [box for box in source["boxes"] if box[1][1] < second_line]
            source["boxes"] += [[[r, a + 2 * np.pi, z] for r, a, z in box] for box in first]
        return sources

    def _geometry(self) -> dict[str, Any]:
        """openEMS computes the edges of the first line where the turn closes."""
        lattice = self.domain.lattice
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
        closed = Lattice(self.solver_grid, lattice.loss_mhz, eps, mu, metal)
        # By halves, since a box that reaches both ends of the turn would overlap its neighbours.
        early = np.arange(eps.shape[2])[:, None] < eps.shape[2] // 2
        halves = (
            replace(closed, eps=np.where(half, eps, 1), mu=np.where(half, mu, 1))
            for half in (early, ~early)
        )
        media = [medium for half in halves for medium in boxes.media(half)]
        return {"media": media, "metal": boxes.metal(closed)}
