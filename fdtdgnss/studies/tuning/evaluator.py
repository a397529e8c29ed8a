"""Solving points of a space, each geometry once."""

from collections.abc import Sequence

import numpy as np

from fdtdgnss.result import Pass
from fdtdgnss.simulation.assemble import assemble
from fdtdgnss.simulation.cost import check_model
from fdtdgnss.simulation.family import grids_for
from fdtdgnss.simulation.runs import Progress
from fdtdgnss.simulation.solve import solve_several
from fdtdgnss.studies.tuning.surrogate import Evaluation
from fdtdgnss.studies.tuning.variables import Space


class Evaluator:
    def __init__(self, progress: Progress | None = None) -> None:
        self.count = 0  # of the geometries sent to the solver, whether or not it succeeded
        self._progress = progress
        self._passes: dict[object, list[Pass]] = {}

    def __call__(
        self, space: Space, points: Sequence[np.ndarray], accuracy: str
    ) -> list[Evaluation]:
        """All of them side by side."""
        models = [space.model_at(point) for point in points]
        problems = [(model.scene(), tuple(grids_for(model, accuracy))) for model in models]
        keys = [(scene.digest(), grids) for scene, grids in problems]
        for model, (_, grids) in zip(models, problems, strict=True):
            check_model(model, grids[-1])
        new = {k: one for k, one in zip(keys, problems, strict=True) if k not in self._passes}
        self.count += len(new)
        if new:
            solved = solve_several(list(new.values()), progress=self._progress)
            self._passes.update(zip(new, solved, strict=True))
        return [
            Evaluation(point, assemble(model, self._passes[key], accuracy))
            for point, model, key in zip(points, models, keys, strict=True)
        ]
