"""One model, simulated to a chosen accuracy."""

from fdtdgnss.engines.choice import obeys_engine
from fdtdgnss.model import load_model
from fdtdgnss.model.model import ModelSource
from fdtdgnss.result import Result
from fdtdgnss.simulation.assemble import assemble
from fdtdgnss.simulation.cost import Cost, check_model, cost_of
from fdtdgnss.simulation.family import grids_for
from fdtdgnss.simulation.runs import Progress
from fdtdgnss.simulation.solve import solve


@obeys_engine
def run(
    model: ModelSource,
    accuracy: str = "normal",
    *,
    symmetry: bool = True,
    engine: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Simulate a model, a model file or a shipped model.

    "draft" solves one grid and has no error bars. "normal" and "fine" solve three and four, and
    report the mesh limit. `progress` is called with the share of the work that is done.
    """
    model = load_model(model)
    grids = grids_for(model, accuracy)
    check_model(model, grids[-1], symmetry)
    return assemble(model, solve(model.scene(), grids, symmetry, progress), accuracy)


@obeys_engine
def estimate(model: ModelSource, accuracy: str = "normal", *, engine: str | None = None) -> Cost:
    """What `run` would cost. It needs no solver."""
    model = load_model(model)
    return cost_of(model.scene(), grids_for(model, accuracy))
