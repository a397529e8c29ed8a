"""Check values are those of Bankov 2014, §4.1 and §4.2, evaluated apart from this code."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fdtdgnss.errors import InputError
from fdtdgnss.theory.two_pole import (
    TwoPole,
    centred_mhz,
    design,
    lumped_coupling,
    lumped_kp,
    rough_loss_db,
)

F0, INF = 1590, math.inf
F = np.linspace(F0 - 200, F0 + 200, 40001)
UNLOADED = (250, 60, 900)
L1 = TwoPole(F0, 0.034, 30, *UNLOADED)


def measure(kp):
    """Loss, ripple, pass band and −20 dB width of a curve that is symmetric about F0."""
    db = 20 * np.log10(kp)
    peak, centre = db.max(), db[len(F) // 2]
    level = centre if peak > centre else peak - 1
    return -peak, peak - centre, np.ptp(F[db >= level]), np.ptp(F[db >= peak - 20])


def circuit(siemens, q_external):
    tanks = [centred_mhz(F0, rho, siemens) for rho in (2.5, 5)]
    return lumped_kp(F, *tanks, 2.5, 5, siemens, q_external, *UNLOADED)


def closed_form(siemens, q_external):
    """The same circuit: each Q there is reckoned at its own tank's resonance, not at F0."""
    first, second = (1 - siemens * rho / 2 for rho in (2.5, 5))
    coupling = lumped_coupling(2.5, 5, siemens)
    return TwoPole(F0, coupling, q_external * first, 250 * first, 60 * second, 900 * second)


def test_the_worked_circuit():
    model = closed_form(-0.01, 40)
    for loss, ripple, band in (
        measure(circuit(-0.01, 40))[:3],
        (model.loss_db, model.ripple_db, model.pass_band_mhz),
    ):
        assert (loss, ripple) == approx((1.08, 0.67), abs=0.005)
        assert band == approx(57.0, abs=0.1)
    # Eq. 4.2.27 as printed has f0 for f', and gives 5 GHz.
    assert model.pass_band_mhz * F0 / model.damping_mhz == approx(5000, abs=100)


@pytest.mark.parametrize("siemens", [-0.01, -0.001, 0.02])
def test_the_closed_form_is_the_centred_circuit(siemens):
    assert np.allclose(closed_form(siemens, 40).kp(F), circuit(siemens, 40), rtol=1e-10, atol=0)


def test_the_design_for_l1():
    """The coupling is known to two digits, which leaves the ripple and the skirt this open."""
    assert L1.pass_band_mhz == approx(39, abs=0.5)
    assert L1.loss_db == approx(1.0, abs=0.05)
    assert replace(L1, coupling=0.0335).ripple_db < 0.13 < replace(L1, coupling=0.0345).ripple_db
    assert 40_000 / (L1.width_mhz(20) - L1.pass_band_mhz) == approx(225, rel=0.02)  # measured


def test_the_design_for_l1_as_a_circuit():
    assert lumped_coupling(2.5, 5, -0.0097) == approx(0.034, abs=0.0005)
    loss, ripple, band, stop = measure(circuit(-0.0097, 30))
    assert loss == approx(1.0, abs=0.05)
    assert ripple == approx(0.13, abs=0.005)
    assert band == approx(39, abs=0.5)
    assert 40_000 / (stop - band) == approx(233, rel=0.005)


@pytest.mark.parametrize("q_external", [100, 30, 22, 8])
def test_the_figures_are_those_of_the_curve(q_external):
    """From two humps to one, and on to merged poles."""
    model = replace(L1, q_external=q_external)
    kp = model.kp(F)
    loss, ripple, band, stop = measure(kp)
    assert (model.loss_db, model.ripple_db) == approx((loss, ripple), abs=1e-5)
    assert (model.pass_band_mhz, model.width_mhz(20)) == approx((band, stop), abs=0.02)
    humps = F[1:-1][(kp[1:-1] > kp[:-2]) & (kp[1:-1] > kp[2:])]
    assert model.humps_mhz == approx(tuple(humps), abs=0.01)
    assert (model.q > 1) == (len(humps) == 2)


@pytest.mark.parametrize("q_external", [100, 30, 8])
def test_the_poles_are_the_eigenvalues(q_external):
    model = replace(L1, q_external=q_external)
    matrix = [[1j * (1 / q_external + 1 / 250), 0.034], [0.034, 1j * (1 / 60 + 1 / 900)]]
    poles = np.linalg.eigvals(matrix) / 2
    assert model.pole_spacing == approx(np.ptp(poles.real), abs=1e-12)
    assert model.damping_mhz == approx(F0 * poles.imag.mean())


def test_equal_damping_is_symmetric_in_any_tuning():
    low, high = F0 - 20, F0 + 20
    kp = lumped_kp(F, low, high, 3, 3, 1e-7, 50 * low / F0, INF, 50 * high / F0, INF)
    assert np.allclose(kp, kp[::-1], rtol=1e-4, atol=0)


def test_without_heat_all_power_is_reflected_or_radiated():
    model = TwoPole(F0, 0.034, 30, INF, 60, INF)
    assert np.allclose(abs(model.s11(F)) ** 2 + model.kp(F) ** 2, 1, rtol=1e-12)


def test_butterworth():
    model = TwoPole(F0, 1 / 50, 50, INF, 50, INF)
    band = math.sqrt(2) * F0 / 50
    assert np.allclose(model.kp(F) ** -2, 1 + (2 * (F - F0) / band) ** 4)
    assert (model.q, model.width_mhz(10 * math.log10(2))) == approx((1, band))


def test_chebyshev():
    """The prototype for 0.5 dB has g1 = 1.4029 and g2 = 0.7071."""
    q = 1.4029 * F0 / 40
    model = design(F0, 40, 0.5, INF, q, INF)
    assert model.q_external == approx(q, rel=1e-3)
    assert model.coupling == approx(40 / F0 / math.sqrt(1.4029 * 0.7071), rel=1e-4)


@pytest.mark.parametrize(("band", "ripple"), [(40, 0.01), (40, 0.2), (70, 1), (100, 3)])
def test_design_gives_what_was_asked(band, ripple):
    _, found_ripple, found_band, _ = measure(design(F0, band, ripple, *UNLOADED).kp(F))
    assert found_ripple == approx(ripple, rel=1e-4)
    assert found_band == approx(band, abs=0.02)


def test_design_undoes_the_model():
    found = design(F0, L1.pass_band_mhz, L1.ripple_db, *UNLOADED)
    assert (found.coupling, found.q_external) == approx((0.034, 30))


def test_a_band_that_the_unloaded_qs_forbid():
    # For q = 2 the band is 2·f'·√6, and without a feed f' is 1590·(1/250 + 1/60 + 1/900)/4.
    ripple = 20 * math.log10(5 / 4)
    with pytest.raises(InputError, match=r"pass_band_mhz is 42, .* narrowest .* 42\.41 MHz"):
        design(F0, 42, ripple, *UNLOADED)
    assert design(F0, 42.5, ripple, *UNLOADED).q == approx(2)


def test_a_stronger_feed_merges_the_humps_and_flattens_the_skirts():
    models = [replace(L1, q_external=q) for q in (80, 60, 40, 30, 26)]  # all with two humps
    assert all(np.diff([m.ripple_db for m in models]) < 0)
    assert all(np.diff([m.pass_band_mhz for m in models]) < 0)
    assert all(np.diff([m.width_mhz(20) for m in models]) > 0)


def test_stronger_coupling_lowers_the_least_loss_which_has_one_hump():
    best = [
        min(
            (TwoPole(F0, k, q, *UNLOADED) for q in np.geomspace(5, 60, 60)), key=lambda m: m.loss_db
        )
        for k in (0.025, 0.034, 0.045)
    ]
    assert all(len(m.humps_mhz) == 1 and 5 < m.q_external < 60 for m in best)
    assert all(np.diff([m.loss_db for m in best]) < 0)
    assert all(np.diff([m.q_external for m in best]) < 0)


def test_rough_loss():
    assert rough_loss_db(1600, 40, 344) == approx(1)
    assert rough_loss_db(1600, 40, 344, resonators=3) == approx(1.5)
    assert rough_loss_db(1600, 40, INF) == 0


def test_no_loss_of_any_kind():
    model = TwoPole(1600, 0.25, INF, INF, INF, INF)
    assert model.humps_mhz == (1400, 1800)
    assert (model.kp(1400), model.s11(1400)) == (0, -1)
    assert model.q == model.ripple_db == model.loss_db == INF


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: replace(L1, coupling=0), "coupling is 0"),
        (lambda: replace(L1, q_radiation=math.nan), "q_radiation is nan"),
        (lambda: L1.kp([1590, -1]), "f_mhz is -1"),
        (lambda: L1.width_mhz(-20), "drop_db is -20"),
        (lambda: design(F0, 40, 0, *UNLOADED), "ripple_db is 0"),
        (lambda: design(F0, 40, 0.1, 0, 60, 900), "q_resonator is 0"),
        (lambda: centred_mhz(F0, 5, 0.5), "below 2/rho_ohm = 0.4"),
        (lambda: lumped_kp(F0, F0, F0, 2, 5, INF, 30, *UNLOADED), "coupling_siemens is inf"),
    ],
)
def test_bad_input_is_named(call, named):
    with pytest.raises(InputError, match=named):
        call()
