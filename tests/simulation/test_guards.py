"""A solution that cannot be right is an error, never an answer."""

import sys
from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from fdtdgnss import InputError, SolverError, load_model, run
from fdtdgnss.engines import find_engine, job
from fdtdgnss.engines.openems import boxes
from fdtdgnss.engines.openems.runtime import Runtime
from fdtdgnss.meshing.stability import time_step
from fdtdgnss.simulation.assemble import assemble
from fdtdgnss.simulation.family import base_settings
from fdtdgnss.simulation.plan import Plan
from fdtdgnss.simulation.solve import solve


def test_a_diverged_run_is_an_error(reference_patch, monkeypatch):
    monkeypatch.setattr(job, "time_step", lambda domain: 1.1 * time_step(domain))
    with pytest.raises(SolverError, match="diverged"):
        run(reference_patch, "draft")


def test_metal_that_the_solver_drops_is_an_error(reference_patch, monkeypatch):
    built = boxes.metal
    between_the_lines = ([5.01, 5.01, 4.01], [5.02, 5.02, 4.02])
    monkeypatch.setattr(boxes, "metal", lambda lattice: [*built(lattice), between_the_lines])
    with pytest.raises(SolverError, match="Unused primitive"):
        run(reference_patch, "draft")


def test_boundaries_that_break_the_power_balance_are_an_error(reference_patch):
    model = load_model(reference_patch)
    passes = solve(model.scene(), [replace(base_settings(model), walls="mur")])
    with pytest.raises(SolverError, match="power balance"):
        assemble(model, passes, "draft")


@pytest.mark.parametrize(("factor", "fault"), [(-1, "not passive"), (0.5, "more power leaves")])
def test_a_wrong_port_signal_is_an_error(factor, fault, draft_result):
    (solved,) = draft_result.passes
    response = replace(solved.response, impedance=factor * solved.response.impedance)
    with pytest.raises(SolverError, match=fault):
        assemble(draft_result.model, [replace(solved, response=response)], "draft")


def test_power_lost_in_a_lossless_antenna_is_an_error(draft_result):
    with pytest.raises(SolverError, match="power vanishes"):
        assemble(draft_result.model.replace(tan_delta=0), draft_result.passes, "draft")


def test_a_huge_grid_is_refused_by_its_keys():
    with pytest.raises(InputError, match=r"too large for the memory.*ground = .*5000.*band"):
        run(load_model("rect-patch", ground=5000, frequencies=20000))


def test_a_band_without_a_resonance_says_so(reference_patch):
    result = run(load_model(reference_patch, band=[1000, 1200]), "draft")
    assert result.modes == ()
    assert any("no resonance" in warning for warning in result.warnings)


def test_a_solver_that_cannot_be_loaded_is_quoted(reference_patch, monkeypatch):
    broken = Runtime((sys.executable, "-c", "import no_bindings"), "", "", conforms=True)
    monkeypatch.setattr("fdtdgnss.engines.openems.engine.find_runtime", lambda: broken)
    with pytest.raises(SolverError, match=r"ended early.*No module named 'no_bindings'"):
        run(reference_patch, "draft")


def test_a_run_is_the_same_after_a_finished_and_after_a_killed_one(reference_patch):
    model = load_model(reference_patch)
    one = next(iter(Plan.of(model.scene(), base_settings(model), True, False).jobs))
    records = []
    with find_engine().loaded() as start:
        for finished in (True, False, True):
            with start(one, 1, Event()) as solver:
                list(solver.wait_for(20))
                records.append(solver.voltages(20).tolist())
                if finished:
                    solver.finish()
    assert np.any(records[0])
    assert records[0] == records[1] == records[2]
