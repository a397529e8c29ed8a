"""A solve with all ports driven at once, as a check on the sum of the embedded patterns."""

from dataclasses import replace
from threading import Event

import numpy as np

from fdtdgnss.analysis.response import Response, superpose
from fdtdgnss.engines import find_engine
from fdtdgnss.engines.machine import available_cores
from fdtdgnss.model import Model
from fdtdgnss.simulation.family import grids_for
from fdtdgnss.simulation.pace import pace
from fdtdgnss.simulation.part import solve_job
from fdtdgnss.simulation.plan import Plan


def driven_at_once(model: Model, currents: np.ndarray) -> Response:
    """On the whole of the draft's grid. The answer stands in the place of the first driven port.

    A current in time is real, so the real and the imaginary parts each take a run.
    """
    (settings,) = grids_for(model, "draft")
    plan = Plan.of(model.scene(), settings, symmetry=False, survey=False)
    first, scale = next(iter(plan.jobs)), np.abs(currents).max()
    parts = []
    threads, nothing = pace().threads(plan.grid.cells, available_cores(), 1), lambda _: None
    engine = find_engine()
    engine.check()
    with engine.loaded() as start:
        for phase in (1, 1j):
            weights = tuple((currents / phase / scale).real)
            job = replace(first, currents=weights, phase=phase * scale)
            part = solve_job(job, model.band, plan.radius, start, threads, Event(), nothing)
            parts.append(part.response)
    return superpose(parts)
