"""Trying points of a space."""

from collections.abc import Sequence

import numpy as np

from fdtdgnss.simulation.trials import Trials
from fdtdgnss.studies.tuning.surrogate import Evaluation
from fdtdgnss.studies.tuning.variables import Space


class Evaluator(Trials):
    def __call__(
        self, space: Space, points: Sequence[np.ndarray], accuracy: str
    ) -> list[Evaluation]:
        results = self.solve([space.model_at(point) for point in points], accuracy)
        return list(map(Evaluation, points, results))
