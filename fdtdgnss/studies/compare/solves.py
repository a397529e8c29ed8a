"""The few solves of a fit and of its trimming advice."""

from fdtdgnss.model import Model
from fdtdgnss.result import Result
from fdtdgnss.simulation.assemble import assemble
from fdtdgnss.simulation.family import PASSES
from fdtdgnss.simulation.runs import Progress
from fdtdgnss.simulation.simulate import run


class Solves:
    def __init__(self, like: Result, progress: Progress | None) -> None:
        # The result of `converge` is followed as far as `run` goes.
        nearest = "fine" if len(like.passes) >= PASSES["fine"] else "normal"
        self.accuracy = like.accuracy if like.accuracy in PASSES else nearest
        self._progress = progress
        self._counted: set[tuple[Model, str]] = set()

    @property
    def count(self) -> int:
        """Of the solves that were needed, whether or not the cache had them."""
        return len(self._counted)

    def draft(self, model: Model) -> Result:
        return self._run(model, "draft")

    def accurate(self, model: Model) -> Result:
        return self._run(model, self.accuracy)

    @staticmethod
    def first_grid(result: Result) -> Result:
        """The draft that every result holds."""
        return assemble(result.model, result.passes[:1], "draft")

    def _run(self, model: Model, accuracy: str) -> Result:
        self._counted.add((model, accuracy))
        return run(model, accuracy, progress=self._progress)
