"""Quoted values are for Bankov 2014, §6.1, §6.2 and §6.5, from a separate evaluation."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import simpson
from scipy.special import jnp_zeros, jv, modfresnelm

from fdtdgnss.conventions import ETA0, wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory import round_ground, soft_surface, strip_ground
from fdtdgnss.theory.plane_sources import LinePair, MagneticRing

F = 1600
WAVE = wavelength_mm(F)
K = 2 * math.pi / WAVE
RING, PAIR = MagneticRing(0.147 * WAVE), LinePair(60, 45)
RADII = WAVE * np.array([0.5, 1, 1.5, 2, 2.5, 3])


def db(field):
    return 20 * np.log10(np.abs(field))


@pytest.mark.parametrize("source", [RING, PAIR])
def test_sources_against_a_sum_of_their_currents(source):
    steps = (np.arange(400) + 0.5) / 400
    if source is RING:
        c, s = np.cos(2 * np.pi * steps), np.sin(2 * np.pi * steps)
        places, currents = RING.radius * np.array([c, s, 0 * c]), np.array([-s, c, 0 * c]) * c
    else:
        places = np.array([np.tile([-30, 30], 400), np.repeat(45 * (steps - 0.5), 2), [0] * 800])
        currents = np.outer([0, 1, 0], np.ones(800))
    t, p = math.radians(55), math.radians(130)
    out = np.array([math.sin(t) * math.cos(p), math.sin(t) * math.sin(p), math.cos(t)])
    unit_phi = np.array([-math.sin(p), math.cos(p), 0])
    e = np.cross(currents @ np.exp(1j * K * out @ places), out) / currents[1].sum()
    expected = e @ np.cross(unit_phi, out), e @ unit_phi
    assert source.pattern(F, 55, 130) == approx(expected, abs=1e-5)
    assert source.pattern(F, 100, 30) == (0, 0)


@pytest.mark.parametrize(("book", "span"), [(False, (9.7, 14.1)), (True, (13.5, 16.6))])
def test_front_to_back_swings_with_the_radius(book, span):
    ratios = [round_ground.front_to_back_db(RING, radius, F, book) for radius in RADII]
    assert ratios == approx(span[::-1] * 3, abs=0.05)


def test_quoted_discs():
    zenith = [db(round_ground.zenith_field(RING, radius, F)) for radius in RADII[:2]]
    assert zenith == approx([1.9, -2.5], abs=0.05)
    assert db(round_ground.back_field(RING, 13 * WAVE, F)) == approx(-12.1, abs=0.05)
    small, low, near_null, high, null = (
        round_ground.front_to_back_db(MagneticRing(ring * WAVE), radius * WAVE, F)
        for ring, radius in [
            (0.133, 1),
            (0.267, 3),
            (0.3, 3),
            (1 / 3, 3),
            (jnp_zeros(1, 1)[0] / (2 * math.pi), 3),
        ]
    )
    assert small == approx(8.8, abs=0.05)
    assert (low, high) == approx((26, 23), abs=0.5)
    assert near_null > 30 and null == 100


@pytest.mark.parametrize("source", [RING, PAIR])
def test_disc_pattern_on_the_axis(source):
    phi = np.array([0, 40, 90])
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    back = round_ground.back_field(source, 250, F)
    e_theta, e_phi = round_ground.pattern(source, 250, F, np.array([[0], [180], [90]]), phi)
    assert e_theta[:2] == approx(np.array([(1 - back) * cos, back * cos]))
    assert e_phi[:2] == approx(np.array([(back - 1) * sin, back * sin]))
    assert np.isnan(e_theta[2]).all()


@pytest.mark.parametrize("theta", [40, 125])
def test_disc_pattern_against_the_missing_currents(theta):
    """On the plane they are radial: J = Eθ(horizon)·exp(−jkr)/(η·r), inwards."""
    t, p, radius = math.radians(theta), math.radians(35), 1.3 * WAVE
    r = np.linspace(radius, 40 * WAVE, 1601)
    taper = np.exp(-((2.5 * (r - radius) / r[-1]) ** 4))
    turn = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    waves = np.exp(-1j * K * np.outer(1 - math.sin(t) * np.cos(turn - p), r))
    horizon, _ = PAIR.pattern(F, 90, np.degrees(turn))
    radial = -horizon * simpson(waves * taper, x=r) * 2 * np.pi / len(turn)
    missing = np.array([math.cos(t) * np.cos(turn - p), np.sin(turn - p)]) @ radial
    expected = np.array(PAIR.pattern(F, theta, 35)) + 1j * K / (4 * np.pi) * missing
    assert round_ground.pattern(PAIR, radius, F, theta, 35, book=True) == approx(expected, abs=1e-4)


def test_grooves():
    assert soft_surface.soft_depth(F) == approx(46.8, abs=0.05)
    assert abs(soft_surface.surface_impedance(soft_surface.soft_depth(F, 4), 5, 8, F, 4)) > 1e12
    # A shallow groove is an inductance μ0·depth, whatever fills it.
    assert soft_surface.surface_impedance(0.01, 5, 10, F, 9) == approx(0.005j * K * ETA0)


def test_soft_disc():
    theta = np.array([0, 30, 60, 80, 100, 120, 150, 180])
    e_plane, _ = soft_surface.pattern(0.66 * WAVE, F, theta, 0)
    assert db(e_plane[:-1]) == approx([0.7, -1.4, -6.6, -11.5, -17.2, -20.8, -26.6], abs=0.05)
    assert abs(e_plane[-1]) < 1e-12
    assert soft_surface.pattern(0.66 * WAVE, F, theta, 90)[1] == approx(-e_plane)
    assert soft_surface.pattern(20 * WAVE, F, 60, 0)[0] == approx(0.5, abs=0.005)


def test_soft_disc_against_its_bessel_integrals():
    kr = np.linspace(2 * math.pi, 700, 14001)
    wave = np.exp(-1j * kr - (kr / 400) ** 8) / kr
    j0, j2 = (simpson(jv(n, kr * math.sin(math.radians(120))) * wave, x=kr) for n in (0, 2))
    assert soft_surface.pattern(WAVE, F, 120, 0)[0] == approx((j0 - 3 * j2) / 8, abs=1e-6)


def test_quoted_strips():
    def each(figure, distances, book):
        return np.array([figure(30, d, d, F, book) for d in distances])

    ke, ratio = strip_ground.ellipticity_db, strip_ground.front_to_back_db
    assert each(ke, (270, 600), True) == approx([-0.96, -0.66], abs=0.005)
    assert each(ratio, (50, 100, 600), True) == approx([13.1, 15.3, 22.5], abs=0.05)
    assert each(ke, (100, 270, 600), False) == approx([-2.2, -1.3, -0.9], abs=0.05)
    assert each(ratio, (100, 270, 600), False) == approx([12.7, 16.9, 19.6], abs=0.05)
    distances = np.arange(200, 601)
    assert distances[each(ke, distances, True) < -1].max() == approx(246, abs=1)


def test_strip_edge_against_sommerfelds_half_plane():
    """By reciprocity: H on the lit face, far from the edge, under a wave from the zenith."""
    far = 200.3 * WAVE
    fresnel_tail, _ = modfresnelm(math.sqrt(K * far))
    exact = -np.exp(0.25j * np.pi) / math.sqrt(math.pi) * fresnel_tail
    assert strip_ground.edge_field(1e-6, far, 1e30, F) == approx(exact, rel=1e-3)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: MagneticRing(0), "radius"),
        (lambda: LinePair(30, math.nan), "length"),
        (lambda: round_ground.front_to_back_db(RING, -1, F), "radius"),
        (lambda: soft_surface.surface_impedance(47, 15, 14, F), "period"),
        (lambda: soft_surface.surface_impedance(23, 50, 60, F, 4), "second mode"),
        (lambda: strip_ground.ellipticity_db(30, 0, 100, F), "left"),
    ],
)
def test_refusals(call, named):
    with pytest.raises(InputError, match=named):
        call()
