"""The figures of a band-pass curve, against exact ones and the book's."""

import numpy as np
import pytest

from fdtdgnss.analysis.passband import pass_band
from fdtdgnss.theory import two_pole

F0 = 1590.0
F = np.linspace(1200, 2000, 4001)


def one_pole_db(f0, width):
    return -10 * np.log10(1 + (2 * (F - f0) / width) ** 2)


def test_one_pole_has_its_exact_widths():
    band = pass_band(F, one_pole_db(F0, 30) - 2, 1575)
    passed, stopped = 30 * np.sqrt(10**0.1 - 1), 30 * np.sqrt(99)
    assert (band.humps_mhz, band.peak_db, band.ripple_db) == ((F0,), -2, 0)
    assert band.dip_edges is None
    assert (np.ptp(band.pass_edges), np.ptp(band.stop_edges)) == pytest.approx(
        (passed, stopped), 1e-3
    )
    assert band.skirt_db_per_ghz == pytest.approx(40e3 / (stopped - passed), 1e-3)


def test_two_poles_have_the_books_figures():
    own = [two_pole.centred_mhz(F0, rho, -0.01) for rho in (2.5, 5)]
    kp = two_pole.lumped_kp(F, *own, 2.5, 5, -0.01, 40, 250, 60, 900)
    band = pass_band(F, 20 * np.log10(kp), F0)
    assert len(band.humps_mhz) == 2
    assert (band.ripple_db, band.peak_db) == pytest.approx((0.67, -1.08), abs=0.01)
    assert np.ptp(band.dip_edges) == pytest.approx(57.0, abs=0.2)


def test_a_deep_dip_sets_the_level_of_the_pass_band():
    model = two_pole.design(F0, 50, 3, 1e4, 200, 1e4)
    band = pass_band(F, 20 * np.log10(model.kp(F)), F0)
    assert (np.ptp(band.pass_edges), band.ripple_db) == pytest.approx((50, 3), abs=0.02)


def test_each_band_of_two_has_its_own_figures():
    level = np.maximum(one_pole_db(1250, 20), one_pole_db(F0, 10) - 3)
    assert pass_band(F, level, 1227).peak_mhz == 1250
    assert pass_band(F, level, 1575).peak_db == -3


def test_what_lies_beyond_the_sweep_is_not_guessed():
    wide, rising = pass_band(F, one_pole_db(F0, 100), F0), pass_band(F, F / 100, F0)
    assert wide.pass_edges
    assert (wide.stop_edges, wide.skirt_db_per_ghz, rising.pass_edges) == (None, None, None)
