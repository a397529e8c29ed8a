import math

import numpy as np
import pytest
from pytest import approx

from fdtdgnss.theory import polarisation as cp


def vswr(z):
    reflection = abs((z - 50) / (z + 50))
    return (1 + reflection) / (1 - reflection)


def test_axial_ratio():
    assert cp.axial_ratio_db(1, -1j) == approx(0)
    assert cp.axial_ratio_db(1, 0.1j) == approx(20)
    assert cp.axial_ratio_db(1, 2) == cp.axial_ratio_db(0, 0) == 100


def test_bands_of_the_books_example():
    assert cp.split_mhz(1600, 40) == 40
    assert cp.linear_band_mhz(1600, 40) == approx(1.155 * 40, abs=0.02)
    assert cp.circular_band_mhz(1600, 40) == approx(80)
    assert cp.circular_band_mhz(1600, 40, vswr=2) == approx(1.414 * 40, abs=0.02)
    assert cp.axial_ratio_band_mhz(1600, 40) == approx(13.9, abs=0.05)


@pytest.mark.parametrize("feed", [cp.single_feed, cp.reactive_dual_feed])
def test_the_circuits_have_those_bands(feed):
    q0 = 4000  # the bands are exact for a large Q
    z, ex, ey = feed(1600, 1600, q0)
    assert (z, ey / ex) == approx((50, -1j), rel=1e-3)
    for side in (-0.5, 0.5):
        for limit in (1.5, 3):
            f = 1600 + side * cp.circular_band_mhz(1600, q0, limit)
            assert vswr(feed(f, 1600, q0).impedance) == approx(limit, rel=2e-3)
        for limit in (1, 6):
            _, ex, ey = feed(1600 + side * cp.axial_ratio_band_mhz(1600, q0, limit), 1600, q0)
            assert cp.axial_ratio_db(ex, ey) == approx(limit, rel=2e-3)


def test_one_mode_has_the_linear_band():
    f = 1600 + cp.linear_band_mhz(1600, 40, vswr=2) / 2
    assert vswr(cp.mode_impedance(f, 1600, 40, 50)) == approx(2)


def test_one_feed_against_the_books_full_wave_run():
    """Bankov 2014, §2.3, Table 1; it gives no Q, and 46 suits it."""
    found = [cp.axial_ratio_db(*cp.single_feed(f, 1575, 46)[1:]) for f in (1550, 1575, 1600)]
    assert found == approx([12.44, 0.62, 11.08], abs=0.7)


def test_one_feed_without_a_split_is_linear():
    assert cp.axial_ratio_db(*cp.single_feed(1590, 1600, 40, split=0)[1:]) == 100


@pytest.mark.parametrize("mode_ohm", [50, 200])
def test_a_reactive_divider_needs_matched_probes(mode_ohm):
    _, ex, ey = cp.reactive_dual_feed(1600, 1600, 40, mode_ohm, line_ohm=100)
    assert cp.axial_ratio_db(ex, ey) == approx(20 * math.log10(2))


def test_split_sides():
    assert cp.split_sides(30, 87) == approx((29.83, 30.17), abs=0.005)


def test_corner_cut_against_the_rayleigh_quotient():
    """The two diagonal modes of a unit square, over what the cuts leave of it."""
    q0, count = 200, 1000
    leg = cp.corner_cut(1, q0)
    x, y = np.meshgrid(*[(np.arange(count) + 0.5) / count - 0.5] * 2, sparse=True)
    metal = np.clip((1 - leg - abs(x + y)) * count + 0.5, 0, 1)
    slope = np.sum(metal * (np.cos(np.pi * x) ** 2 + np.cos(np.pi * y) ** 2))
    high, low = (
        math.sqrt(slope / np.sum(metal * (np.sin(np.pi * x) + sign * np.sin(np.pi * y)) ** 2))
        for sign in (1, -1)
    )
    assert high - low == approx(1 / q0, rel=0.02)
