"""Nulls, coupling and direction finding, against the values of Bankov 2014, §7.3 and §7.4."""

import math

import numpy as np
import pytest

from fdtdgnss import InputError
from fdtdgnss.theory import array_factor, lens, patch_pair, rectangle
from fdtdgnss.theory.waves import wavenumber

STAR = [(0, 0), (80, 0), (0, 80), (-80, 0), (0, -80)]
NULLS = [(60, 0), (30, 120), (90, 257), (45, 90)]
PRINTED = np.array([-0.088, 0.104 - 0.047j, 0.065 + 0.048j, 0.104 + 0.047j, 0.065 - 0.048j])


def test_the_books_weights():
    weights = array_factor.weights(STAR, 1500, NULLS)
    assert weights.sum() == pytest.approx(1)
    assert np.abs(weights * PRINTED.sum() - PRINTED).max() < 0.001


def test_the_books_directivity_with_those_weights():
    theta, phi = np.arange(0.25, 90, 0.5)[:, None], np.arange(360.0)
    along_x, along_y = (rectangle.pattern(43, 43, 1500, theta, phi - turn) for turn in (0, 90))
    element = sum(np.abs(x - 1j * y) ** 2 for x, y in zip(along_x, along_y, strict=True))
    factor = array_factor.steering(STAR, 1500, theta, phi) @ PRINTED
    power = element * np.abs(factor) ** 2
    mean = (power * np.sin(np.radians(theta))).mean() * np.pi / 4
    assert 10 * np.log10(power[0].mean() / mean) == pytest.approx(9.8, abs=0.3)


def test_with_no_null_the_weights_are_uniform():
    assert array_factor.weights(STAR, 1500, []) == pytest.approx([0.2] * 5)


@pytest.mark.parametrize(
    ("nulls", "cause"), [([*NULLS, (20, 20)], "4 nulls at most"), ([(0, 0)], "cannot tell")]
)
def test_impossible_nulls_are_refused(nulls, cause):
    with pytest.raises(InputError, match=cause):
        array_factor.weights(STAR, 1500, nulls)


def test_edges_that_meet_have_the_conductance_of_one_slot():
    theta = np.linspace(0, np.pi, 20001)
    half = wavenumber(1600) * 30 / 2
    shape = (half * np.sinc(half * np.cos(theta) / np.pi)) ** 2 * np.sin(theta) ** 3
    slot = shape.mean() / 376.73
    assert patch_pair.edge_admittance(0.01, 30, 1600).real == pytest.approx(slot, rel=1e-3)


@pytest.mark.parametrize(
    ("eps_r", "expected"),
    [
        (4, [0.0212, 0.0162, 0.0123, 0.0004, 0.0054]),
        (10, [0.0091, 0.0083, 0.0063, 0.0005, 0.0032]),
        (25, [0.0038, 0.0036, 0.0028, 0.0003, 0.0015]),
    ],
)
def test_the_splitting_of_a_pair(eps_r, expected):
    found = [patch_pair.splitting(spacing, 6, eps_r, 1600) for spacing in (60, 70, 94, 140, 187)]
    assert found == pytest.approx(expected, abs=6e-5)


def test_where_the_splitting_vanishes_the_modes_differ_in_q():
    coupling = patch_pair.coupling(140, 6, 10, 1600)
    assert abs(coupling.imag) > 5 * abs(coupling.real)


@pytest.mark.parametrize("direction", [(20, 10), (70, 200), (45, 300)])
def test_three_patches_give_the_direction_back(direction):
    phases = np.angle(array_factor.steering([(90, 0), (0, 90)], 1600, *direction), deg=True)
    assert array_factor.three_patch_direction(90, 1600, *phases) == pytest.approx(direction)


@pytest.mark.parametrize(
    ("eps_r", "slope", "at_30", "at_60"),
    [(1, 1.509, 43, 75), (2, 2.10, 61, 106), (4, 2.77, 81, 147), (6, 3.12, 92, 173)],
)
def test_the_lens(eps_r, slope, at_30, at_60):
    assert lens.slope(60, 45, eps_r, 1600) == pytest.approx(slope, abs=0.006)
    phases = [lens.phase_deg(60, 45, eps_r, 1600, theta) for theta in (30, 60)]
    assert phases == pytest.approx([at_30, at_60], abs=0.6)


def test_a_very_large_lens_is_a_filled_space():
    assert lens.slope(1e4, 45, 4, 1600) == pytest.approx(wavenumber(1600) * 45 * math.sqrt(4), 1e-3)
