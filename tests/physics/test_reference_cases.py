"""The whole pipeline against values from outside it."""

from dataclasses import replace

import numpy as np
import pytest

from fdtdgnss import load_model, run, validate
from fdtdgnss.studies.validation import nec
from fdtdgnss.studies.validation.cases import CASES, cavity_model
from fdtdgnss.studies.validation.published import chang_model
from fdtdgnss.studies.validation.rows import Check


@pytest.mark.parametrize("case", [case for case in CASES if case.quick], ids=lambda case: case.name)
def test_the_quick_validation_cases_pass(case):
    if case.needs_nec and not nec.is_installed():
        pytest.skip("nec2c is not installed")
    rows = validate([case.name])
    assert rows
    assert [row for row in rows if row.verdict != "pass"] == []


def test_a_check_fails_outside_its_margin_or_its_bar():
    check = Check("f0", "MHz", 1000, 1, exact=True)
    verdicts = [
        check.row("", "", value, bar).verdict
        for value, bar in [(1000.4, 0.5), (1000.4, 0.3), (1002, 5), (None, None)]
    ]
    assert verdicts == ["pass", "fail", "fail", "fail"]


def test_the_reference_patch(normal_result):
    """The expected values are from a study with plain openEMS, on cells down to 0.25 mm."""
    (mode,) = normal_result.modes
    assert mode.f0_mhz == pytest.approx(1574.1, rel=0.001)
    assert abs(mode.f0_mhz - 1574.1) < mode.errors["f0_mhz"] < 5
    assert mode.q0 == pytest.approx(96.6, rel=0.01)
    assert mode.r_ohm == pytest.approx(84, rel=0.02)
    assert mode.efficiency == pytest.approx(0.85, abs=0.02)
    # Nearly all of the electric energy is in the substrate.
    assert 1 / 0.0015 < mode.q_loss < 1.1 / 0.0015


def test_a_filaments_reactance_is_reported_as_not_converging(normal_result):
    reactances = [
        one.response.impedance_at(np.array([1400]))[0, 0, 0].imag for one in normal_result.passes
    ]
    # μ0·f·h·ln 2, for cells half the size.
    assert reactances[-1] - reactances[0] == pytest.approx(4.88, abs=0.7)
    assert normal_result.summary()["at"][0]["z_ohm_err"][1] is None
    assert any("not converging" in warning for warning in normal_result.warnings)


def test_a_real_probes_impedance_settles(reference_patch):
    result = run(load_model(reference_patch, probe_radius=0.5))
    first, *_, last = (
        one.response.impedance_at(np.array([1400]))[0, 0, 0] for one in result.passes
    )
    assert abs(last - first) < 1
    assert result.summary()["at"][0]["z_ohm_err"][1] is not None
    assert result.warnings == ()


def test_a_draft_says_that_it_has_no_error_bar(draft_result):
    assert draft_result.summary()["modes"][0]["f0_mhz_err"] is None
    assert any("No error bar" in warning for warning in draft_result.warnings)


def test_a_lossless_antenna_radiates_all_that_it_accepts(reference_patch):
    result = run(load_model(reference_patch, tan_delta=0, ground=[60, 50]), "draft")
    accepted, radiated = result.passes[0].powers()
    assert radiated == pytest.approx(accepted, rel=0.02)


def test_a_wide_thin_patch_has_the_copper_loss_of_parallel_plates():
    model = load_model(
        "rect-patch", length=30, width=30, height=2, tan_delta=0, probe_radius=0, frequencies=1630
    )
    (mode,) = run(model, "draft").modes
    skin_depth = 1e3 / np.sqrt(np.pi * 1630e6 * 4e-7 * np.pi * 5.8e7)
    # Fringing stores a little more, and the edges lose a little more.
    assert mode.q_loss == pytest.approx(2 / skin_depth, rel=0.1)


@pytest.mark.parametrize("band", [[1572, 1578], [1000, 2600]])
def test_the_band_does_not_change_the_antenna(band, reference_patch, normal_result):
    result = run(load_model(reference_patch, band=band))
    (mode,), (usual,) = result.modes, normal_result.modes
    assert mode.f0_mhz == pytest.approx(1574.1, abs=mode.errors["f0_mhz"])
    assert mode.q0 == pytest.approx(usual.q0, rel=0.01)
    assert result.efficiency(1575.42) == pytest.approx(normal_result.efficiency(1575.42), abs=0.005)


def test_a_mode_broader_than_the_band_is_found(reference_patch):
    (mode,) = run(load_model(reference_patch, tan_delta=0.3), "draft").modes
    assert 1 / 0.3 < mode.q0 < 1.15 / 0.3


def test_a_filament_on_the_very_edge_sees_the_full_voltage(reference_patch, draft_result):
    (mode,) = run(load_model(reference_patch, feed_offset=14.85), "draft").modes
    # The cavity model's R·sin²(πx/L), in which the fringe makes L about a tenth longer.
    expected = draft_result.modes[0].r_ohm / np.sin(np.pi * 2.6 / (1.1 * 29.7)) ** 2
    assert mode.r_ohm == pytest.approx(expected, rel=0.15)


def test_an_antenna_far_below_its_resonance_is_a_capacitor(reference_patch):
    result = run(load_model(reference_patch, band=[150, 250], frequencies=200), "draft")
    plates = 8.854e-15 * 10 * 29.7 * 16 / 4
    capacitance = -1 / (2 * np.pi * 200e6 * result.impedance(200).imag)
    assert plates < capacitance < 1.6 * plates
    assert any("accepts almost no power" in warning for warning in result.warnings)


def test_a_lossless_cavity_rings_at_its_exact_frequency():
    model = cavity_model(length=48, width=38, height=8, eps_r=10).replace(band=[1350, 1850])
    (mode,) = run(model).modes
    assert mode.f0_mhz == pytest.approx(1590.98, abs=mode.errors["f0_mhz"])
    assert mode.q0 > 1e5


def test_a_verdict_within_the_error_bar_is_not_called_certain(normal_result):
    low, _ = normal_result.bandwidths()["s11_10db_mhz"][0]
    on_the_edge, far_off = (replace(normal_result, design_mhz=(f,)).summary() for f in (low, 1450))
    assert on_the_edge["goal_certain"] is False
    assert (far_off["goal_met"], far_off["goal_certain"]) == (False, True)


def test_a_thick_patch_on_a_wide_ground_has_one_mode_near_its_measured_frequency():
    """The ground's echoes are fitted with poles too, which must not pass for modes."""
    (mode,) = run(chang_model(17, 11, 6800), "draft").modes
    assert mode.f0_mhz == pytest.approx(6800, rel=0.04)
