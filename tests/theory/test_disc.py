"""Check values are those of Bankov 2014, §1.3 and §1.4, evaluated apart from this code."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import jnp_zeros

from fdtdgnss.conventions import ETA0, wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory import disc

K = 2 * math.pi / wavelength_mm(1600)


def test_cavity_roots():
    assert disc.cavity_root() == approx(jnp_zeros(1, 1)[0])
    found = [disc.cavity_root(hole) for hole in (0.2, 0.25, 0.4, 0.5, 0.58)]
    assert found == approx([1.705, 1.6445, 1.462, 1.3547, 1.279], abs=5e-4)


def test_a_narrow_ring_is_one_wavelength_round():
    radius = wavelength_mm(1600) / (2 * math.pi * 2)
    assert disc.cavity_mhz(radius, 4, hole=0.9999) == approx(1600, rel=1e-4)


@pytest.mark.parametrize(("hole", "x"), [(0, 1.886), (0.25, 1.796), (0.5, 1.628)])
def test_flush_rims(hole, x):
    f = disc.resonance_mhz(17.4, 4, 10, hole=hole, singular=True)
    assert 2 * math.pi / wavelength_mm(f) * math.sqrt(10) * 17.4 == approx(x, abs=5e-4)


def test_disc_on_a_wide_substrate():
    assert disc.resonance_mhz(16, 1.6, 4.4, math.inf) == approx(2536, abs=0.5)


@pytest.mark.parametrize("overhang", [0, math.inf])
@pytest.mark.parametrize("hole", [0, 0.5])
def test_a_thin_patch_is_its_cavity(hole, overhang):
    found = disc.resonance_mhz(20, 1e-4, 10, overhang, hole=hole)
    assert found == approx(disc.cavity_mhz(20, 10, hole), rel=1e-4)


@pytest.mark.parametrize(
    ("eps_r", "overhang", "hole"), [(1, 0, 0), (10, 1, 0.5), (200, 0, 0.9), (4.4, math.inf, 0.01)]
)
def test_radius_and_resonance_are_inverse(eps_r, overhang, hole):
    f = disc.resonance_mhz(20, 3, eps_r, overhang, hole=hole)
    assert disc.resonant_radius(f, 3, eps_r, overhang, hole=hole) == approx(20)


@pytest.mark.parametrize(
    ("eps_r", "hole", "q"),
    [(10, 0, 90.3), (2, 0, 30.6), (1, 0, 25.5), (10, 0.25, 145), (10, 0.5, 329)],
)
def test_radiation_q(eps_r, hole, q):
    radius = disc.cavity_root(hole) / (K * math.sqrt(eps_r))
    assert disc.radiation_q(radius, 4, eps_r, 1600, hole) == approx(q, rel=4e-3)


def test_pattern_against_a_sum_of_rim_currents():
    theta, phi = math.radians(55), math.radians(25)
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    rim = np.cos(angles) * np.exp(1j * K * 50 * np.sin(theta) * np.cos(angles - phi)) / 30
    expected = (rim @ np.cos(angles - phi), np.cos(theta) * rim @ np.sin(angles - phi))
    assert disc.pattern(50, 1600, 55, 25) == approx(expected)


def test_directivity():
    assert disc.directivity(0.1, 1600, hole=0.5) == approx(3, rel=1e-4)  # a dipole on a ground
    in_air = disc.directivity(disc.cavity_root() / K, 1600)
    assert in_air == approx(math.pi / 0.324, rel=2e-3)


def test_rim_resistance_is_that_of_the_radiated_power():
    radius = disc.cavity_root() / (K * math.sqrt(10))
    siemens = math.pi * (K * radius) ** 2 / (ETA0 * disc.directivity(radius, 1600))
    q = disc.radiation_q(radius, 4, 10, 1600)
    assert disc.input_resistance(radius, 4, 10, q, radius) == approx(1 / siemens)


@pytest.mark.parametrize("hole", [0, 0.4])
def test_mean_resistance_is_that_of_the_plate_capacitance(hole):
    """A mode's R/Q, averaged over the metal, is 1/(ωC) whatever its shape."""
    radius = disc.cavity_root(hole) / (K * math.sqrt(10))
    over_metal, _ = quad(
        lambda r: math.pi * r * disc.input_resistance(radius, 4, 10, 1, r, hole),
        hole * radius,
        radius,
    )
    assert over_metal == approx(ETA0 * 4 / (K * 10))


def test_feed_offset():
    offset = disc.feed_offset(17.4, 4, 10, 80, 50)
    assert disc.input_resistance(17.4, 4, 10, 80, offset) == approx(50)
    assert disc.feed_offset(17.4, 4, 10, 80, 1e5) == 17.4
    assert disc.feed_offset(17.4, 4, 10, 200, 50, hole=0.5) == 8.7


def test_refusals():
    with pytest.raises(InputError, match="hole is 1"):
        disc.resonance_mhz(20, 4, 10, hole=1)
    with pytest.raises(InputError, match="from 10 to 20"):
        disc.input_resistance(20, 4, 10, 80, 5, hole=0.5)
