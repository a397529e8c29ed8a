"""The fit of coupled resonators, and the design from a pass band, against the book's circuits."""

import numpy as np
import pytest

from fdtdgnss import InputError
from fdtdgnss.analysis.ladder import Ladder, fit_ladder
from fdtdgnss.studies.tuning.filter_design import RIPPLE_AIM, Specification, target_ladder
from fdtdgnss.theory import filter_lines, filter_synthesis, two_pole
from fdtdgnss.theory.filter_lines import Line

F0 = 1590.0
F = np.linspace(1470, 1710, 241)
L1_DESIGN = two_pole.TwoPole(F0, 0.034, 30, 250, 60, 900)
FREE = ("coupling", "q_external", "resonator_mhz", "patch_mhz")


def behind_a_cable(s11, nanoseconds, loss_db, noise=0.0):
    rng = np.random.default_rng(0)
    turned = s11 * 10 ** (-loss_db / 20) * np.exp(-2j * np.pi * F * nanoseconds * 1e-3)
    return turned + noise * (rng.normal(size=len(F)) + 1j * rng.normal(size=len(F)))


@pytest.mark.parametrize(("nanoseconds", "loss_db", "noise"), [(0, 0, 0), (23, 1.5, 0.003)])
def test_the_two_pole_model_is_found_again_behind_a_cable(nanoseconds, loss_db, noise):
    ladder = fit_ladder(F, behind_a_cable(L1_DESIGN.s11(F), nanoseconds, loss_db, noise))
    # That model is linear in the detuning, which is 0.5 MHz off the tank's law at its skirts.
    assert (ladder.resonator_mhz, ladder.patch_mhz) == pytest.approx((F0, F0), abs=1)
    assert (ladder.coupling, ladder.q_external) == pytest.approx((0.034, 30), rel=0.02)
    assert ladder.q_patch == pytest.approx(1 / (1 / 60 + 1 / 900), rel=0.02)
    assert ladder.q_resonator == pytest.approx(250, rel=0.06)
    assert ladder.line_loss_db == pytest.approx(loss_db, abs=0.05)
    assert not ladder.warnings()


def test_a_circuit_of_lines_gives_its_first_order_values():
    def ladder(half_deg):
        resonator, patch = Line(50, 89, 250), Line(25, half_deg, 900)
        circuit = filter_lines.aperture_filter(F, F0, resonator, patch, 60, 10, 0.03)
        return fit_ladder(F, circuit.s11)

    tuned, longer = ladder(88.5), ladder(91.5)
    assert tuned.coupling == pytest.approx(filter_lines.aperture_coupling(50, 25, 0.03), rel=0.05)
    assert (tuned.q_resonator, tuned.q_patch) == pytest.approx((250, 56), rel=0.06)
    assert longer.patch_mhz / tuned.patch_mhz == pytest.approx(88.5 / 91.5, rel=0.003)


def test_both_modes_of_a_circular_patch_are_found():
    tanks = (two_pole.centred_mhz(F0, 10, -0.003), F0, 10, 2, -0.003, 60, 250, 60, 900)
    response = filter_synthesis.three_tank(F, *tanks)
    ladder = fit_ladder(F, behind_a_cable(response.s11, 3, 0), poles=3)
    assert ladder.split == pytest.approx(1 / 60 + 1 / 900, rel=0.02)
    assert ladder.second_mhz == pytest.approx(F0, abs=0.5)
    near = np.abs(F - F0) <= 20
    heat_db = 10 * np.log10(1 + 60 / 900)
    kpe_db = ladder.transmission(F[near], polarised=True) - heat_db
    assert kpe_db == pytest.approx(20 * np.log10(response.kpe[near]), abs=0.1)


@pytest.mark.parametrize("noise", [0, 0.002])
def test_a_plain_resonance_is_not_passed_off_as_a_filter(noise):
    z = 1 / (1 + 1j * 80 * (F / F0 - F0 / F))
    assert fit_ladder(F, behind_a_cable((z - 1) / (z + 1), 1, 0, noise)).warnings()


def test_a_fit_refuses_too_little():
    with pytest.raises(InputError, match="15 points"):
        fit_ladder(F[:9], L1_DESIGN.s11(F[:9]))
    with pytest.raises(InputError, match="poles is 4"):
        fit_ladder(F, L1_DESIGN.s11(F), poles=4)


def target(reflection):
    band = F0 + np.linspace(-25, 25, 41)
    wanted = Specification(band, 0.6 / RIPPLE_AIM, np.array([F0]), reflection)
    return target_ladder(Ladder(1500, 250, 5, 0.1, 1650, 1 / (1 / 60 + 1 / 900)), wanted, FREE)


def test_with_a_lax_match_the_target_is_the_closed_form():
    ladder, exact = target(1.0), two_pole.design(F0, 50, 0.6, 250, 60, 900)
    assert ladder.coupling == pytest.approx(exact.coupling, rel=0.03)
    assert ladder.q_external == pytest.approx(exact.q_external, rel=0.08)
    assert (ladder.resonator_mhz, ladder.patch_mhz) == pytest.approx((F0, F0), abs=2)


def test_a_tight_match_costs_selectivity():
    lax, tight = target(1.0), target(0.35)
    assert abs(tight.s11(F0)) < 0.36 < abs(lax.s11(F0))
    assert tight.transmission(1700) > lax.transmission(1700)
