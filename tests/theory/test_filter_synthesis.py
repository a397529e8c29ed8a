"""Check values are those of Bankov 2014, §4.4, evaluated apart from this code."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fdtdgnss.errors import InputError
from fdtdgnss.theory.filter_synthesis import (
    best_parallel,
    best_series,
    ellipticity,
    parallel_for_skirt,
    polarisation_loss,
    series_for_skirt,
    three_tank,
)

F0, INF = 1590, math.inf
F = np.linspace(F0 - 150, F0 + 150, 6001)
UNLOADED = (200, 50, 600)
Q = 1 / (1 / 50 + 1 / 600)
STOP = F0 / (2 * Q) + 100  # where the asymptotic formulas take the skirt


def db(ratio):
    return 20 * np.log10(ratio)


@pytest.mark.parametrize(("axial_db", "printed_db"), [(3, 2.4), (5, 4.2), (10, 9.2)])
def test_the_exact_ellipticity(axial_db, printed_db):
    minor = 10 ** (-axial_db / 20)
    right, left = polarisation_loss(1, -1j * minor), polarisation_loss(1, 1j * minor)
    assert right**2 + left**2 == approx(1)
    assert ellipticity([right, left]) == approx([minor, minor])
    # Eq. 4.4.2 as printed is too kind.
    assert -db(1 - math.sqrt(2 * (1 - right**2))) == approx(printed_db, abs=0.05)


def test_pure_polarisations():
    loss = polarisation_loss([1, 1, 1, 0], [-1j, 1j, 1, 0])
    assert loss == approx([1, 0, math.sqrt(0.5), 0])
    assert ellipticity(loss[:3]) == approx([1, 1, 0], abs=1e-7)


@pytest.mark.parametrize("siemens", [-0.01, 0.3, INF])
def test_three_tanks_conserve_power_and_keep_the_patchs_polarisation(siemens):
    found = three_tank(F, 1570, F0, 2.5, 5, siemens, 30, INF, 50, INF)
    assert np.allclose(abs(found.s11) ** 2 + found.kp**2, 1, rtol=1e-12)
    x = 2 * 50 * (F - F0) / F0
    cross = abs(x) / np.sqrt(x**2 + 4)
    assert np.allclose(found.ellipticity, (1 - cross) / (1 + cross), atol=1e-7)


def test_three_tanks_against_the_determinant():
    """Eqs. 4.4.8 and 4.4.10, with the roots of the printed factors."""
    y1 = (1 / 30 + 1 / 200 + 2j * (F - 1570) / 1570) / 2.5
    y2, y3 = ((1 / Q + 2j * (F - F0 - sign * F0 / (2 * Q)) / F0) / 5 for sign in (1, -1))
    n = abs(y1 * y2 * y3 - 0.01j * (y1 * y2 + y1 * y3 + y2 * y3))
    loads = 1 / (2.5 * 30 * 5 * 50)
    found = three_tank(F, 1570, F0, 2.5, 5, -0.01, 30, *UNLOADED)
    assert np.allclose(found.kp, 0.02 * math.sqrt(loads) * np.hypot(abs(y2), abs(y3)) / n)
    assert np.allclose(found.kpe, 0.01 * math.sqrt(2 * loads) * abs(y3 + 1j * y2) / n)


@pytest.mark.parametrize(("split", "share"), [(1, 1), (0, math.sqrt(0.5)), (-1, 0)])
def test_the_split_sets_the_sense(split, share):
    found = three_tank(F0, F0, F0, 2.5, 5, -0.01, 30, *UNLOADED, split=split)
    assert found.kpe / found.kp == approx(share)


@pytest.mark.parametrize(("q_radiation", "q_loss", "lost_db"), [(60, 900, 1.25), (50, 600, 0.97)])
def test_polarisation_loss_at_the_edges_of_l1(q_radiation, q_loss, lost_db):
    found = three_tank([1570, 1610], F0, F0, 2.5, 5, -0.01, 30, 250, q_radiation, q_loss)
    assert db(found.kp / found.kpe) == approx([lost_db] * 2, abs=0.01)


def test_axial_ratio_band():
    band = best_parallel(F0, 2.4, *UNLOADED).axial_ratio_band_mhz()
    assert band * Q / F0 == approx(0.347, abs=0.0005)
    edges = three_tank([F0 - band / 2, F0 + band / 2], F0, F0, 12, 5, INF, 17.5, *UNLOADED)
    assert db(edges.ellipticity) == approx([-3, -3])


@pytest.mark.parametrize(
    ("ratio", "q_external", "kp0", "band", "skirt"),
    [
        (0.9, 40.8, 0.857, 18.7, 15.4),
        (1.34, 29.4, 0.887, 22.9, 13.8),
        (2.4, 17.5, 0.918, 29.1, 11.8),
        (3.4, 12.7, 0.930, 32.6, 10.8),
        (4.4, 10.0, 0.937, 34.9, 10.2),
    ],
)
def test_parallel_tank(ratio, q_external, kp0, band, skirt):
    tank = best_parallel(F0, ratio, *UNLOADED)
    assert tank.kp0 == approx(kp0, abs=0.0005)
    assert (tank.q_external, tank.pass_band_mhz()) == approx((q_external, band), abs=0.05)
    reached = db(0.95 * tank.kp0 / tank.kp(F0 + STOP))  # eq. 4.4.20
    assert reached == approx(skirt, abs=0.05)
    asymptote = db((2 + ratio) * 0.95 * STOP / (math.sqrt(2) * F0 * (ratio / Q + 1 / 200)))
    assert asymptote == approx(reached, abs=0.25)
    assert parallel_for_skirt(F0, asymptote, *UNLOADED).ratio == approx(ratio)
    circuit = three_tank(F, F0, F0, 5 * ratio, 5, INF, tank.q_external, *UNLOADED)
    assert np.allclose(tank.kp(F), circuit.kp, rtol=1e-10)


def test_a_parallel_tanks_band_saturates():
    tank = best_parallel(F0, 3.4, *UNLOADED)
    low, *high = (replace(tank, q_external=q).pass_band_mhz() for q in (5, 20, 50, 200))
    assert high == approx([high[0]] * 3, rel=0.05)
    assert low < 0.8 * high[0]


@pytest.mark.parametrize(
    ("asked", "ratio", "q_external", "kp0", "band", "skirt"),
    [
        (10, 431, 8.9, 0.939, 62.9, 11.0),
        (15, 795, 15.9, 0.922, 68.6, 14.9),
        (20, 1514, 28.2, 0.891, 60.3, 19.7),
    ],
)
def test_series_tank(asked, ratio, q_external, kp0, band, skirt):
    tank = series_for_skirt(F0, asked, *UNLOADED)
    assert tank.ratio == approx(ratio, abs=0.5)
    assert best_series(F0, ratio, *UNLOADED).kp0 == approx(kp0, abs=0.0005)
    assert (tank.q_external, tank.pass_band_mhz()) == approx((q_external, band), abs=0.05)
    assert db(tank.kp0 / tank.kp(F0 + STOP)) == approx(skirt, abs=0.05)  # eq. 4.4.32


def test_a_series_tanks_band_peaks_at_15_db():
    widest = max(range(8, 26), key=lambda s: series_for_skirt(F0, s, *UNLOADED).pass_band_mhz())
    assert widest == 15


def test_far_skirts():
    series, parallel = best_series(F0, 800, *UNLOADED), best_parallel(F0, 2, *UNLOADED)
    far = F0**2 / (math.sqrt(2 * 800 * series.q_external * 50) * 1e4**2)  # eq. 4.4.33
    assert series.kp(F0 + 1e4) == approx(far, rel=1e-4)
    assert parallel.kp(F0 + 1e4) / parallel.kp(F0 + 2e4) == approx(2, rel=1e-4)


@pytest.mark.parametrize(
    ("best", "ratio"), [(best_parallel, 0.9), (best_series, 50), (best_series, 1500)]
)
def test_the_best_tank(best, ratio):
    tank = best(F0, ratio, *UNLOADED)
    assert all(replace(tank, q_external=tank.q_external * s).kp0 < tank.kp0 for s in (0.99, 1.01))
    assert best(F0, ratio, INF, 50, INF).kp0 == approx(1)
    inside = F[tank.kp(F) >= 0.9 * tank.kp0]
    assert tank.pass_band_mhz(droop=0.1) == approx(np.ptp(inside), abs=0.1)
    fall = db(tank.kp(inside[-1]) / tank.kp(inside[-1] + 50))
    assert tank.skirt_db(droop=0.1, beyond_mhz=50) == approx(fall, abs=0.02)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: parallel_for_skirt(F0, 30, *UNLOADED), r"skirt_db is 30, .* 7\.2 to 25\.9 dB"),
        (lambda: parallel_for_skirt(F0, 5, *UNLOADED), "skirt_db is 5"),
        (lambda: series_for_skirt(F0, 40, *UNLOADED), r"less than 37\.0 dB"),
        (lambda: parallel_for_skirt(F0, 12, *UNLOADED, droop=1), "droop is 1"),
        (lambda: best_series(F0, 0, *UNLOADED), "ratio is 0"),
        (lambda: best_parallel(F0, 1, 200, INF, 600), "q_radiation is inf"),
        (lambda: three_tank(F0, F0, F0, 2, 5, 0, 30, *UNLOADED), "coupling_siemens is 0"),
        (lambda: ellipticity(1.5), r"loss is 1\.5"),
    ],
)
def test_bad_input_is_named(call, named):
    with pytest.raises(InputError, match=named):
        call()
