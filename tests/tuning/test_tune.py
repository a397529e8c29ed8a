"""Tuning, on drafts of small models. A separate run confirms each answer."""

import numpy as np
import pytest

from fdtdgnss import InputError, load_model, run, tune
from fdtdgnss.analysis.resonators import Basis
from fdtdgnss.antennas import PatchBody
from fdtdgnss.antennas.outlines import rectangle
from fdtdgnss.studies.tuning import starting_model
from fdtdgnss.studies.tuning.residual import FREQUENCY_LIMIT, Residual

pytestmark = pytest.mark.slow

L1 = 1575.42
QUICK = {"probe_radius": 0, "accuracy": "draft"}


@pytest.mark.real_solves
def test_a_patch_that_is_5_percent_off_is_matched_in_few_solves(tmp_path):
    outcome = tune("rect-patch", length=33.86, feed_offset=3.05, accuracy="draft")
    assert outcome.met
    assert outcome.evaluations <= 8
    assert set(outcome.changes) == {"length", "feed_offset"}
    outcome.save(tmp_path / "tuned.toml")
    again = run(tmp_path / "tuned.toml", "draft")
    assert again.s11_db(L1) < -20
    assert again.s11(L1) == pytest.approx(outcome.result.s11(L1), abs=1e-6)
    assert again.model.source.startswith("Tuned at draft accuracy: length, feed_offset.")


@pytest.mark.real_solves
def test_two_modes_in_the_wrong_order_are_tuned_to_the_right_hand():
    outcome = tune("cp-single-feed", length=33.6, width=33.3, **QUICK)
    (at,) = run(outcome.model, "draft").summary()["at"]
    assert (at["sense"], at["axial_ratio_db"] < 1, at["s11_db"] < -15) == ("RHCP", True, True)
    assert outcome.evaluations <= 15


class Plain(PatchBody, name="test-plain-patch"):
    def outline(self):
        return rectangle(*self.sides)


def test_a_structure_with_no_closed_form_is_found_far_outside_its_band():
    outcome = tune("rect-patch", structure="test-plain-patch", eps_r=4, **QUICK)
    assert outcome.trials[0].f0_mhz == []
    assert outcome.result.s11_db(L1) < -15


def test_a_mode_that_the_phased_probes_do_not_excite_is_no_answer():
    """The (1, 1) mode is the nearest to L1, and all four probes stand on its lobes."""
    start = {"length": 45, "feed_offset": [8, 8], "goal": "none", "band": [1000, 1750]}
    model = load_model("cp-quad-feed", probe_radius=0, **start)
    result = run(model, "draft")
    response, (working,) = result.response, result.modes
    near = response.poles.real[abs(response.poles.real - L1).argmin()]
    assert near == pytest.approx(2**0.5 * working.f0_mhz, rel=0.08)
    antenna = Basis(response, np.array([near]), (0, 0)).resonators(response)
    detuning = Residual(model.replace(frequencies=near), 4).worst(antenna) * FREQUENCY_LIMIT
    assert detuning == pytest.approx(np.log(near / working.f0_mhz), abs=1e-3)


def test_a_mode_that_does_not_radiate_does_not_hide_the_working_one():
    small = {"eps_r": 16, "height": 6, "length": 12.5, "feed_offset": 4.3, "slot_width": 1.5}
    outcome = tune("folded-strip-cp", vary=["length"], goal="none", **small, **QUICK)
    assert outcome.evaluations <= 5
    assert outcome.result.modes[0].f0_mhz == pytest.approx(L1, rel=0.001)


def test_a_bound_in_the_way_is_named():
    outcome = tune("rect-patch", vary={"length": [33, 35], "feed_offset": "free"}, **QUICK)
    assert not outcome.met
    assert outcome.model.structure.length == 33
    assert "out of reach: length = 33" in outcome.obstacle


def test_a_band_too_wide_for_the_q_is_out_of_reach():
    """One resonator of Q0 = 70 holds −10 dB over 0.71·f/Q0 = 16 MHz at the most."""
    wide, narrow = (tune("rect-patch", bandwidth=mhz, **QUICK) for mhz in (22, 14))
    assert (wide.met, narrow.met) == (False, True)
    assert "too high for that bandwidth" in wide.obstacle and "resistance" not in wide.obstacle
    assert narrow.result.s11_db([L1 - 7, L1, L1 + 7]).max() <= -10


@pytest.mark.parametrize(("offset", "fault"), [(1.2, "too low"), (6, "too high")])
def test_a_wrong_resistance_is_not_blamed_on_the_q(offset, fault):
    """With the right one, a Q0 of 70 holds 14 MHz."""
    outcome = tune("rect-patch", vary=["length"], feed_offset=offset, bandwidth=6, **QUICK)
    assert not outcome.met
    assert f"{fault} for 50 Ω" in outcome.obstacle and "Q0" not in outcome.obstacle


def test_a_probe_on_the_null_is_moved_off_it_or_named():
    free, held = (tune("rect-patch", feed_offset=0, vary=v, **QUICK) for v in (None, ["length"]))
    assert free.met and free.model.structure.length == pytest.approx(32, abs=1)
    assert "stands on the null" in held.obstacle and "Widen" not in held.obstacle


def test_a_circuit_is_tuned_with_one_solve():
    parts = {"network.loads.1.pf": 0.7, "network.chain.1.shunt_nh": 1.5}
    outcome = tune("capacitor-mode-patch", accuracy="draft", **parts)
    assert (outcome.met, outcome.evaluations) == (True, 1)
    assert outcome.result.s11_db(L1) < -20
    assert [mode.kind for mode in outcome.result.modes] == ["series"]


@pytest.mark.parametrize(
    ("values", "shortest", "longest"),
    [
        ({"eps_r": 36, "substrate": [18, 18]}, 14, 18),
        ({"eps_r": 90, "substrate": 13}, 9, 13),
    ],
)
def test_a_patch_that_no_longer_fits_starts_from_a_closed_form(values, shortest, longest):
    with pytest.raises(InputError, match="larger than"):
        load_model("gps-l1-patch", **values)
    assert shortest < starting_model("gps-l1-patch", values).structure.length < longest


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"vary": ["lenght"]}, 'Did you mean "length"'),
        ({"vary": ["metal"]}, "cannot vary smoothly"),
        ({"vary": ["frequencies"]}, "no dimension or material"),
        ({"evaluations": 2}, "must be from 5"),
        ({"substrate": 12}, "closed form estimates length"),
        ({"eps_r": "high"}, "must be a plain number"),
    ],
)
def test_what_cannot_be_tuned_is_refused_before_any_solve(options, cause, monkeypatch):
    monkeypatch.setenv("FDTDGNSS_OPENEMS_PYTHON", "missing-python")
    with pytest.raises(InputError, match=cause):
        tune("gps-l1-patch", **options)
