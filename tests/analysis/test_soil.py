import math

import numpy as np
import pytest
from pytest import approx

from fdtdgnss.analysis import soil
from fdtdgnss.analysis.soil import Soil, Surface
from fdtdgnss.conventions import ETA0, MU0, wavelength_mm

F = 1600
WAVE = wavelength_mm(F)
THETA = np.linspace(0, 90, 19)


def dipole(moment, place, theta, phi=35):
    t, p = np.radians(theta), math.radians(phi)
    out = np.stack([np.sin(t) * math.cos(p), np.sin(t) * math.sin(p), np.cos(t)], axis=-1)
    unit_phi = np.broadcast_to([-math.sin(p), math.cos(p), 0], out.shape)
    units = np.stack([np.cross(unit_phi, out), unit_phi], axis=-2)
    return units @ moment * np.exp(2j * np.pi / WAVE * out @ place)[:, None]


def test_metal_gives_the_image():
    moment, place = np.array([1, 0.4j, -0.7]), np.array([20, -35, 12])
    up, down = (dipole(moment, place, way) for way in (THETA, 180 - THETA))
    image = dipole(moment * [-1, -1, 1], [20, -35, -612], THETA)
    assert soil.field_over(Surface(0), 300, F, THETA, up, down) == approx(up + image)


def test_fresnel_at_the_zenith_at_brewsters_angle_and_at_the_horizon():
    theta = np.array([0, math.degrees(math.atan(3)), 90])
    vertical, horizontal = Soil(9).reflection(theta, F)
    assert vertical == approx([-0.5, 0, 1])
    assert horizontal == approx([-0.5, -0.8, -1])
    assert np.abs(Soil(1).reflection(THETA, F)).max() < 1e-12


def test_a_good_conductor_is_its_surface_impedance():
    ohm = math.sqrt(math.pi * F * 1e6 * MU0 / 1000)
    expected = np.array(Surface(ohm * (1 + 1j)).reflection(THETA, F))
    assert np.array(Soil(1, 1000).reflection(THETA, F)) == approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("share", "xi", "degrees", "mm"),
    [(0.5, 0.141, 8.1, 4.2), (0.1, 0.259, 15.0, 7.8), (0.01, 0.310, 18.1, 9.4)],
)
def test_zenith_ripple_for_a_back_lobe_of_10_db(share, xi, degrees, mm):
    """Bankov 2014, eqs. 6.3.6 and 6.3.9, over half a wavelength of height."""
    ground, up = Surface(share * ETA0 * (1 + 1j)), np.array([0, 1])
    heights = 300 + np.linspace(0, WAVE / 2, 200)
    fields = np.array([soil.field_over(ground, h, F, 0.0, up, up / 10**0.5) for h in heights])
    amplitude_db, phase_deg, range_mm = soil.change(fields[:, 1], np.ones(200), F)
    swing = 10 ** (amplitude_db / 20)
    assert (swing.min(), swing.max()) == approx((1 - xi, 1 + xi), abs=0.0005)
    assert (phase_deg.max(), range_mm.max()) == approx((degrees, mm), abs=0.05)


def test_a_lag_is_a_longer_range_and_a_null_has_no_ratio():
    found = soil.change(np.array([-2j, 1]), np.array([1, 0]), F)
    assert np.array(found)[:, 0] == approx([6.0206, -90, WAVE / 4], abs=1e-4)
    assert np.isnan(np.array(found)[:, 1]).all()
