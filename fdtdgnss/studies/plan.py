"""The runs that one grid needs, and how their parts make up its pass."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fdtdgnss.analysis import response
from fdtdgnss.analysis.response import Response
from fdtdgnss.meshing import Grid, MeshSettings, discretise, make_domains, make_grid
from fdtdgnss.result import Pass
from fdtdgnss.scene import Scene, mirror_axes
from fdtdgnss.solver.job import Job, Pulse
from fdtdgnss.studies.part import Part
from fdtdgnss.studies.survey import quiet_edges


@dataclass(frozen=True, eq=False)
class Plan:
    scene: Scene
    settings: MeshSettings
    grid: Grid
    mirrors: tuple[int, ...]
    jobs: list[Job]
    survey: bool

    @classmethod
    def of(cls, scene: Scene, settings: MeshSettings, symmetry: bool, survey: bool) -> "Plan":
        grid, mirrors = make_grid(scene, settings), mirror_axes(scene) if symmetry else ()
        heights = tuple(sheet.z for sheet in scene.sheets) if survey else ()
        lattice = discretise(scene, grid, settings.loss_mhz)
        jobs = [
            Job(domain, port, Pulse.covering(settings.band), heights)
            for domain in make_domains(lattice, scene, settings, mirrors)
            for port in range(len(scene.ports))
            if domain.drive(port).columns  # a port on a mirror plane has no odd part
        ]
        return cls(scene, settings, grid, mirrors, jobs, survey)

    @property
    def radius(self) -> float:
        """Of the whole antenna, round the origin."""
        return float(np.linalg.norm(np.abs(self.scene.bounds()).max(axis=1)))

    def joined(self, solved: Mapping[Job, Part]) -> Pass:
        parts = {job: solved[job] for job in self.jobs}
        return Pass(
            self.settings,
            self.grid,
            self._whole([part.response for part in parts.values()]),
            self._whole([part.earlier_response for part in parts.values()]),
            np.sum([part.box_power for part in parts.values()], axis=0),
            sum(job.domain.lattice.grid.cells for job in parts),
            len(parts),
            sum(part.seconds for part in parts.values()),
            self.scene.digest(),
            quiet_edges(self.scene, self.settings, parts) if self.survey else None,
        )

    def _whole(self, parts: list[Response]) -> Response:
        """With the pattern rounded as a file stores it, so that a resumed study gives the same."""
        whole = response.superpose(parts)
        if whole.pattern is None:
            return whole
        return replace(whole, pattern=whole.pattern.astype("c8"))
