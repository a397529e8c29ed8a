"""The solves of a search: trials on the native engine, and its answer on the chosen one."""

from collections.abc import Sequence

from fdtdgnss.engines import chosen_engine, find_engine, using
from fdtdgnss.model import Model
from fdtdgnss.result import Result
from fdtdgnss.simulation.agreement import check_agreement
from fdtdgnss.simulation.assemble import assemble
from fdtdgnss.simulation.cost import check_model
from fdtdgnss.simulation.family import grids_for
from fdtdgnss.simulation.runs import Progress
from fdtdgnss.simulation.simulate import run
from fdtdgnss.simulation.solve import solve_several

TRIAL_ENGINE = "native"


class Trials:
    def __init__(self, progress: Progress | None = None) -> None:
        # Of the geometries that were tried, even if one failed. Neither the cache nor the chosen
        # engine changes it, so a search takes the same way with any.
        self.count = 0
        self.progress = progress
        self._counted: set[object] = set()

    def solve(self, models: Sequence[Model], accuracy: str) -> list[Result]:
        """All of them side by side."""
        problems = [(model.scene(), tuple(grids_for(model, accuracy))) for model in models]
        geometries = {(scene.digest(), grids) for scene, grids in problems}
        # Any of them may become the answer, so the chosen engine must be able to solve it.
        for model, (_, grids) in zip(models, problems, strict=True):
            check_model(model, grids[-1])
        if not self.count:
            find_engine().check()
        self.count += len(geometries - self._counted)
        with using(TRIAL_ENGINE):
            solved = solve_several(problems, progress=self.progress)
            self._counted |= geometries
            return [assemble(*one, accuracy) for one in zip(models, solved, strict=True)]


def confirmed(model: Model, trial: Result, progress: Progress | None = None) -> Result:
    """The chosen engine's solve of a model that was tried. A SolverError if the two disagree."""
    if chosen_engine() == TRIAL_ENGINE:
        return trial
    answer = run(model, trial.accuracy, progress=progress)
    check_agreement(trial, answer)
    return answer
