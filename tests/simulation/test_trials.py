"""Searches try on the native engine, and answer on the chosen one.

To make the engines differ, the native one's true solve of another cavity is filed as its solve of
this one.
"""

import numpy as np
import pytest

from fdtdgnss import SolverError, run, tolerance, tune
from fdtdgnss.engines import using
from fdtdgnss.report.views import tuning as view
from fdtdgnss.simulation import cache
from fdtdgnss.simulation.family import grids_for
from fdtdgnss.studies.validation.cases import cavity_model

EPS = 10.0


@pytest.fixture(autouse=True)
def _one_study():
    with cache.remembering():
        yield


@pytest.fixture(scope="module")
def cavity():
    bare = cavity_model(length=48, width=38, height=8, eps_r=EPS, tan_delta=0.02)
    with using("native"):
        (mode,) = run(bare, "draft").modes
    return bare.replace(frequencies=[mode.f0_mhz], impedance=mode.r_ohm, goal="match")


def misfile(model, eps_r):
    with using("native"):
        (other,) = run(model.replace(eps_r=eps_r), "draft").passes
        (grid,) = grids_for(model, "draft")
        cache.keep(cache.Problem(model.scene(), grid, True, False).key(), other)


def without_openems(monkeypatch):
    monkeypatch.setenv("FDTDGNSS_OPENEMS_PYTHON", "missing-python")


def assert_solved_by_openems(result):
    """To the bit, and the other engine's bits are not the same."""
    s11 = {}
    for engine in ("openems", "native"):
        with using(engine):
            s11[engine] = run(result.model, "draft").s11(result.frequency_mhz)
    assert result.engine == "openems"
    assert np.array_equal(result.s11(), s11["openems"])
    assert not np.array_equal(result.s11(), s11["native"])


def test_a_tuning_takes_the_same_way_to_the_chosen_engine(cavity, monkeypatch):
    start = {"vary": ["length"], "length": 49, "accuracy": "draft"}
    tuning = tune(cavity, **start)
    assert tuning.met
    assert {trial.engine for trial in tuning.trials} == {"native"}
    assert_solved_by_openems(tuning.result)
    assert "native engine, with the answer solved on openEMS" in str(view.blocks(tuning.summary()))

    without_openems(monkeypatch)
    with using("native"):
        alone = tune(cavity, **start)
    assert (alone.model, alone.evaluations) == (tuning.model, tuning.evaluations)
    assert alone.result.engine == "native"
    assert "openEMS" not in str(view.blocks(alone.summary()))


def test_a_missing_openems_is_found_before_any_trial(cavity, monkeypatch):
    without_openems(monkeypatch)
    shares = []
    with pytest.raises(SolverError, match="missing-python"):
        tune(cavity, vary=["length"], accuracy="draft", progress=shares.append)
    assert shares == []


def test_engines_that_disagree_give_no_answer(cavity):
    """0.02 % of the permittivity is 0.01 % of the frequency."""
    misfile(cavity, EPS * 1.0002)
    told = r"f0 of the mode .* on the native engine and .* on openEMS\. That is 0\.01 % apart"
    with pytest.raises(SolverError, match=told):
        tune(cavity, vary=["impedance"], accuracy="draft")
    with pytest.raises(SolverError, match=told):
        tolerance(cavity, {"impedance": "1%"}, accuracy="draft")


def test_a_goal_that_only_the_trial_meets_is_not_met(cavity):
    """With no goal, the mode must be within 0.1 %. It is 0.101 % high, and 0.099 % in the trial."""
    f = cavity.frequencies[0] * np.exp(-0.00101)
    edge = cavity.replace(goal="none", frequencies=[f], band=list(cavity.band))
    misfile(edge, EPS * 1.00004)
    with using("native"):
        assert tune(edge, vary=["impedance"], accuracy="draft").met
    tuning = tune(edge, vary=["impedance"], accuracy="draft")
    assert not tuning.met
    assert (
        "just met in the trial on the native engine, and just missed on openEMS" in tuning.obstacle
    )


@pytest.mark.slow
def test_tolerances_are_about_the_chosen_engines_solve(cavity):
    study = tolerance(cavity, {"eps_r": "1%"}, accuracy="draft")
    assert_solved_by_openems(study.result)
    low, high = (run(cavity.replace(eps_r=x), "draft").modes[0].f0_mhz for x in (9.8, 10.2))
    assert study.sensitivities[0].mhz_per_unit == [pytest.approx((high - low) / 0.4, rel=0.005)]
    summary = study.summary()
    assert (summary["engine"], summary["trial_engine"]) == ("openems", "native")
