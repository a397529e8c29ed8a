"""The few solves of a fit and of its trimming advice."""

from fdtdgnss.model import Model
from fdtdgnss.result import Result
from fdtdgnss.simulation.assemble import assemble
from fdtdgnss.simulation.family import PASSES
from fdtdgnss.simulation.runs import Progress
from fdtdgnss.simulation.trials import Trials, confirmed


class Solves(Trials):
    def __init__(self, like: Result, progress: Progress | None) -> None:
        super().__init__(progress)
        # The result of `converge` is followed as far as `run` goes.
        nearest = "fine" if len(like.passes) >= PASSES["fine"] else "normal"
        self.accuracy = like.accuracy if like.accuracy in PASSES else nearest

    def draft(self, model: Model) -> Result:
        return self.solve([model], "draft")[0]

    def accurate(self, model: Model) -> Result:
        return self.solve([model], self.accuracy)[0]

    def answer(self, model: Model) -> Result:
        """On the chosen engine. Its trial is remembered, so that is not solved again."""
        return confirmed(model, self.accurate(model), self.progress)

    @staticmethod
    def first_grid(result: Result) -> Result:
        """The draft that every result holds."""
        return assemble(result.model, result.passes[:1], "draft")
