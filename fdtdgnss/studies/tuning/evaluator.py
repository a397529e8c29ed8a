"""Solving points of a space, and counting the geometries."""

from collections.abc import Sequence

import numpy as np

from fdtdgnss.simulation.assemble import assemble
from fdtdgnss.simulation.cost import check_model
from fdtdgnss.simulation.family import grids_for
from fdtdgnss.simulation.runs import Progress
from fdtdgnss.simulation.solve import solve_several
from fdtdgnss.studies.tuning.surrogate import Evaluation
from fdtdgnss.studies.tuning.variables import Space


class Evaluator:
    def __init__(self, progress: Progress | None = None) -> None:
        # Of the geometries that were needed, even if one failed. The cache does not change it, so
        # a search takes the same way with and without.
        self.count = 0
        self._progress = progress
        self._counted: set[object] = set()

    def __call__(
        self, space: Space, points: Sequence[np.ndarray], accuracy: str
    ) -> list[Evaluation]:
        """All of them side by side."""
        models = [space.model_at(point) for point in points]
        problems = [(model.scene(), tuple(grids_for(model, accuracy))) for model in models]
        geometries = {(scene.digest(), grids) for scene, grids in problems}
        for model, (_, grids) in zip(models, problems, strict=True):
            check_model(model, grids[-1])
        self.count += len(geometries - self._counted)
        solved = solve_several(problems, progress=self._progress)
        self._counted |= geometries
        return [
            Evaluation(point, assemble(model, passes, accuracy))
            for point, model, passes in zip(points, models, solved, strict=True)
        ]
