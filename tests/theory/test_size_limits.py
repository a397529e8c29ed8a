"""Chu's limit against the circuit of a dipole mode, and the values of Bankov 2014, chapter 3."""

import math

import numpy as np
import pytest
from pytest import approx

from fdtdgnss.errors import InputError
from fdtdgnss.theory import dominance, feed_schemes, size_limits

K = 0.0335335  # at 1600 MHz


@pytest.mark.parametrize("kr", [0.05, 0.4, 1.0, 3.0])
def test_the_limit_is_the_q_of_chus_ladder(kr):
    """A capacitor in series with a coil across 1 Ω; the electric energy is the larger."""
    impedance = 1 / (1j * kr) + 1 / (1 + 1 / (1j * kr))
    q = 1 / kr / impedance.real
    assert size_limits.chu_q(kr / K, 1600) == approx(q, rel=1e-5)
    assert size_limits.chu_radius(q, 1600) == approx(kr / K, rel=1e-5)


def test_the_limit_by_volume():
    found = [size_limits.chu_q_of_volume(volume, 1600) for volume in (572, 1600, 5000)]
    assert found == approx([102, 38, 13.3], rel=0.004)
    assert size_limits.chu_volume(38, 800) == approx(8 * 1600, rel=0.002)
    with pytest.raises(InputError, match="radius_mm is 0"):
        size_limits.chu_q(0, 1600)


@pytest.mark.parametrize("vswr", [1.5, 3])
def test_the_q_for_a_band_gives_that_vswr_at_its_edge(vswr):
    admittance = 1 + 1j * size_limits.q0_for_band(1600, 40, vswr) * 40 / 1600
    assert abs((1 - admittance) / (1 + admittance)) == approx((vswr - 1) / (vswr + 1))


def test_no_network_more_than_quadruples_the_band_at_a_vswr_of_two():
    gain = size_limits.fano_q0_for_band(1600, 40, 2) / size_limits.q0_for_band(1600, 40, 2)
    assert gain == approx(4.04, abs=0.01)


def test_the_front_is_what_the_definition_leaves():
    points = np.random.default_rng(1).integers(0, 6, (80, 3))
    points[:, 2] = 10 - points[:, 0] - points[:, 1] + points[:, 2] // 2
    beaten = [any(all(a <= b) and any(a < b) for a in points) for b in points]
    assert (~dominance.on_front(points)).tolist() == beaten


def test_doubt_needs_bars_that_overlap():
    points = np.array([[1, 50.0], [2, 49], [3, 20], [4, 21], [5, 30], [6, 10]])
    bars = np.array([[0, 1.0]] * 6)
    assert dominance.on_front(points).tolist() == [1, 1, 1, 0, 0, 1]
    assert dominance.in_doubt(points, bars).tolist() == [0, 1, 0, 1, 0, 0]
    assert not dominance.in_doubt(points, 0 * bars).any()


@pytest.mark.parametrize(
    ("k1", "split_mhz", "single", "reactive"),
    [
        (160, 41, (0.07, 2.3), (0.07, 2.2)),
        (40, 56, (0.71, 7.8), (1.00, 8.5)),
        (10, 144, (2.87, 18.6), (7.12, 25.4)),
    ],
)
def test_feed_schemes_at_a_q_of_40(k1, split_mhz, single, reactive):
    request = 1600, 1600 / k1, 40
    best = feed_schemes.compare(*request)
    assert best["single"][:2] == approx(single, rel=0.02, abs=0.005)
    assert best["single"].settings["split"] * 40 == approx(split_mhz, rel=0.02)
    assert feed_schemes.fitted_single_feed(*request)[:2] == approx(single, rel=0.04)
    assert feed_schemes.reactive(*request)[:2] == approx(reactive, rel=0.005)
    assert best["reactive"][:2] == approx(best["single"][:2], rel=0.07)

    detuning = 40 / k1
    assert feed_schemes.hybrid(*request)[:2] == approx((10 * math.log10(1 + detuning**2 / 4), 0))
    least = 10 * math.log10((1 + math.hypot(1, detuning)) / 2)
    assert best["hybrid"].loss_db == approx(least)
