"""Differences between a result and sweeps whose resonances are known exactly."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fdtdgnss import InputError, compare, load_measurement
from fdtdgnss.analysis.response import Response

PATCH = (1550, 70, 65)  # f0, Q0 and R
REAL_PATCH = Path(__file__).parents[3] / "shared" / "measured" / "patch_pna_smith_ohms.csv"


def only_sweep(result, sweep):
    [entry] = compare(result, sweep).summary()["sweeps"]
    return entry


def test_a_resonator_behind_a_cable(normal_result, bench, best_match):
    entry = only_sweep(normal_result, bench.sweep(bench.cabled(bench.resonators(PATCH))))
    [dip] = entry["dips"]
    assert entry["shift_mhz"] == pytest.approx(1550 - best_match(normal_result), abs=0.3)
    assert dip["q0"]["simulated"] == pytest.approx(normal_result.modes[0].q0)
    assert dip["q0"]["measured"] == pytest.approx(70, rel=0.02)
    assert dip["coupling"]["measured"] == pytest.approx(65 / 50, rel=0.02)
    assert dip["s11_min_db"]["measured"] == pytest.approx(20 * np.log10(15 / 115), abs=0.5)
    assert dip["s11_min_db"]["simulated"] == pytest.approx(normal_result.s11_db().min(), abs=0.05)
    assert dip["line_loss_db"] == pytest.approx(bench.loss_db, abs=0.05)
    assert dip["f_mhz"]["within_error"] is dip["q0"]["within_error"] is False
    assert "as an estimate, +3." in entry["causes"][0]
    assert "more loss" in entry["causes"][1]


@pytest.mark.parametrize(("bars", "within"), [(0.5, True), (-2, False)])
def test_a_shift_is_judged_by_the_error_bar(normal_result, bench, bars, within):
    shift = bars * normal_result.modes[0].errors["f0_mhz"]
    measured = bench.measure(normal_result)
    entry = only_sweep(
        normal_result, replace(measured, frequency_mhz=measured.frequency_mhz + shift)
    )
    [dip] = entry["dips"]
    assert entry["shift_mhz"] == pytest.approx(shift, abs=0.15)
    assert dip["delay_ns"] == pytest.approx(bench.delay_ns, abs=0.02)
    assert dip["f_mhz"]["within_error"] is within
    assert ("permittivity" in entry["causes"][0]) is not within


def test_a_draft_passes_no_verdict(draft_result, bench):
    summary = compare(draft_result, bench.measure(draft_result)).summary()
    assert summary["shift_mhz"] == pytest.approx(0, abs=0.15)
    assert summary["shift_mhz_err"] is None
    assert summary["sweeps"][0]["dips"][0]["f_mhz"]["within_error"] is None
    assert "draft" in summary["warnings"][0]


@pytest.mark.parametrize(("coupling", "factor"), [(None, 1.3), ("under", 1 / 1.3)])
def test_a_magnitude_has_two_readings(draft_result, bench, coupling, factor):
    magnitude = np.abs(bench.cabled(bench.resonators(PATCH)))
    entry = only_sweep(draft_result, bench.sweep(magnitude, coupling=coupling))
    [dip] = entry["dips"]
    assert dip["f_mhz"]["measured"] == pytest.approx(1550, abs=0.3)
    assert dip["coupling"]["measured"] == pytest.approx(factor, rel=0.03)
    assert dip["q0"]["measured"] == pytest.approx(70 / 2.3 * (1 + factor), rel=0.03)
    assert any("--coupling" in note for note in entry["notes"]) is (coupling is None)


def test_deeper_and_nearer_dips_do_not_mislead(draft_result, bench):
    f = np.linspace(300, 4000, 7401)
    s11 = bench.resonators((1530, 95, 85), (1590, 900, 20), (1250, 40, 50), (2400, 60, 50), f=f)
    entry = only_sweep(draft_result, bench.sweep(bench.cabled(s11, f), f))
    assert entry["dips"][0]["f_mhz"]["measured"] == pytest.approx(1530, abs=1.5)


def test_two_likely_dips_are_both_named(draft_result, bench, best_match):
    middle = best_match(draft_result)
    s11 = bench.resonators((middle - 60, 95, 80), (middle + 60, 95, 80))
    [warning] = only_sweep(draft_result, bench.sweep(s11))["warnings"]
    assert "nearly as like" in warning


@pytest.mark.parametrize("cable_ohm", [50, 75])
def test_a_75_ohm_file(draft_result, bench, cable_ohm):
    s11 = bench.cabled(bench.resonators(PATCH, ohm=cable_ohm))
    z = cable_ohm * (1 + s11) / (1 - s11)
    entry = only_sweep(draft_result, bench.sweep((z - 75) / (z + 75), ohm=75.0))
    assert entry["reference_ohm"] == cable_ohm
    assert entry["dips"][0]["f_mhz"]["measured"] == pytest.approx(1550, abs=0.4)
    assert entry["dips"][0]["coupling"]["measured"] == pytest.approx(65 / cable_ohm, rel=0.03)


def test_a_phase_of_the_wrong_sign_is_set_aside(draft_result, bench):
    entry = only_sweep(draft_result, bench.sweep(bench.cabled(bench.resonators(PATCH)).conj()))
    assert entry["dips"][0]["f_mhz"]["measured"] == pytest.approx(1550, abs=0.3)
    assert not entry["has_phase"]


@pytest.mark.parametrize("split", [20, 50])
def test_two_modes_count_as_one_dip(cp_result, bench, split):
    s11 = bench.resonators((1550 - split / 2, 80, 60), (1550 + split / 2, 80, 60))
    entry = only_sweep(cp_result, bench.sweep(bench.cabled(s11)))
    [dip] = entry["dips"]
    assert dip["f_mhz"]["measured"] == pytest.approx(1550, abs=1)
    assert dip["split_mhz"]["measured"] == pytest.approx(split, abs=4)
    assert dip["q0"]["measured"] == pytest.approx(80, rel=0.06)


def test_two_modes_from_a_magnitude(cp_result, bench):
    measured = bench.measure(cp_result)
    moved = bench.sweep(measured.magnitude, measured.frequency_mhz + 17)
    assert compare(cp_result, moved).shift_mhz == pytest.approx(17, abs=0.3)


def test_a_coarse_sweep_gives_its_frequency_only(draft_result, bench):
    f = np.arange(1000.0, 2001, 20)
    entry = only_sweep(draft_result, bench.sweep(bench.resonators(PATCH, f=f), f))
    [dip] = entry["dips"]
    assert abs(dip["f_mhz"]["measured"] - 1550) < dip["f_mhz"]["measured_err"] <= 10
    assert dip["q0"] is None
    assert "finer steps" in entry["warnings"][0]


def test_no_shift_is_invented(draft_result, bench):
    flank, line = np.linspace(1556, 1700, 201), bench.cabled(1, noise=0) ** 4
    cases = {
        "open or a shorted": bench.sweep(bench.cabled(1)),
        "widen": bench.sweep(bench.resonators(PATCH, f=flank), flank),
        "is more than 15 % away": bench.sweep(bench.resonators((1950, 90, 50))),
        "unlike": bench.sweep(bench.resonators((1550, 90, 1))),
        "ripple": bench.sweep((line + 0.12) / (1 + 0.12 * line)),
    }
    for words, sweep in cases.items():
        comparison = compare(draft_result, sweep, fit=True)
        assert comparison.shift_mhz is None
        assert words in comparison.sweeps[0].warnings[0]
        assert (comparison.fit.explained, comparison.trim) == (False, None)
        assert comparison.evaluations == 0


def test_no_overlap_is_refused(draft_result, bench):
    with pytest.raises(InputError, match=r"do not overlap.*--unit"):
        compare(draft_result, bench.sweep(bench.resonators(PATCH), bench.f / 1000))


@pytest.mark.skipif(not REAL_PATCH.exists(), reason="the real measurements are not here")
def test_a_real_patch_agrees_with_the_circle_fit(draft_result):
    real = load_measurement(REAL_PATCH)
    circle, scale = real.resonances[0], 1560 / real.resonances[0].f_mhz
    [dip] = only_sweep(draft_result, replace(real, frequency_mhz=real.frequency_mhz * scale))[
        "dips"
    ]
    assert dip["f_mhz"]["measured"] == pytest.approx(1560, abs=1560 / circle.q_loaded / 20)
    assert dip["q0"]["measured"] == pytest.approx(circle.q0, rel=0.1)
    assert dip["coupling"]["measured"] == pytest.approx(circle.coupling, rel=0.1)


def lumped(result, poles, terms, **others):
    """The result, with another impedance: residues, then a Chebyshev series over its band."""
    impedance = np.array(terms, complex)[:, None, None]
    response = Response(result.band, np.array(poles, complex), impedance, None, half_space=True)
    return replace(result, response=response, **others)


def test_each_band_has_its_own_shift(draft_result, bench):
    poles = [f0 * (1 + 0.5j / 90) for f0 in (1470, 1730)]
    terms = [-55j * pole.imag for pole in poles] + [0]
    both = lumped(draft_result, poles, terms, design_mhz=(1470.0, 1730.0), modes=())
    s11 = bench.cabled(bench.resonators((1450, 90, 55), (1741, 90, 55)))
    dips = only_sweep(both, bench.sweep(s11))["dips"]
    assert [dip["f_mhz"]["difference"] for dip in dips] == pytest.approx([-20, 11], abs=0.5)
    [dip] = only_sweep(both, bench.sweep(bench.resonators((1700, 90, 55))))["dips"]
    assert dip["design_mhz"] == [1730]


def test_a_series_resonance(draft_result, bench):
    mode = replace(draft_result.modes[0], kind="series", f0_mhz=1600, q0=60, r_ohm=40)
    # X = 2·Q·R·(f − f0)/f0, and the series runs from −1 to 1 over 400 MHz.
    series = lumped(draft_result, [], [40, 2j * 60 * 40 * 200 / 1600], modes=(mode,))
    z = 48 + 2j * 60 * 40 * (bench.f - 1585) / 1585
    [dip] = only_sweep(series, bench.sweep(bench.cabled((z - 50) / (z + 50))))["dips"]
    assert dip["f_mhz"]["difference"] == pytest.approx(-15, abs=0.3)
    assert dip["q0"]["measured"] == pytest.approx(50, rel=0.02)
