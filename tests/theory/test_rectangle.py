"""Check values are those of Bankov 2014, chapter 1, evaluated apart from this code."""

import math
from itertools import product

import numpy as np
import pytest
import skrf
from pytest import approx
from skrf.media import MLine

from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory import edge, microstrip, rectangle

K = 2 * math.pi / wavelength_mm(1600)
COPPER = 5.8e7


def test_edge_admittance():
    def siemens(along):
        return edge.edge_admittance(8, 10, 1600, along, singular=True)

    assert siemens(0) == approx(0.356e-3 + 1.190e-3j, abs=1e-6)
    assert siemens(1).real == siemens(1.2).real == 0
    assert siemens(1.475).imag > 0 > siemens(1.485).imag


@pytest.mark.parametrize(("eps_r", "index"), [(1, 1), (6, 2.339), (8, 2.707), (10, 3.034)])
def test_flush_line(eps_r, index):
    assert edge.line_index(40, 4, eps_r, 1600, singular=True) == approx(index, abs=6e-4)


@pytest.mark.parametrize(
    ("eps_r", "side", "cavity", "singular", "uniform"),
    [
        (10, 30, 1580, (1618, 1631, 1621), (1643, 1683, 1722)),
        (6, 39, 1569, (1585, 1586, 1572), (1603, 1622, 1644)),
        (2, 59, 1796, (1753, 1723, 1679), (1763, 1744, 1718)),
    ],
)
def test_flush_squares(eps_r, side, cavity, singular, uniform):
    assert rectangle.cavity_mhz(side, side, eps_r) == approx(cavity, abs=0.6)
    for kind, expected in ((True, singular), (False, uniform)):
        found = [rectangle.resonance_mhz(side, side, h, eps_r, singular=kind) for h in (2, 4, 8)]
        assert found == approx(expected, abs=0.6)


def test_a_narrow_flush_patch_is_longer():
    found = [rectangle.resonant_length(1600, w, 4, 6, singular=True) for w in (10, 20, 30, 40, 60)]
    assert found == approx([45.6, 41.1, 39.4, 38.6, 37.7], abs=0.05)


@pytest.mark.parametrize(
    ("length", "width", "height", "eps_r", "overhang", "full_wave", "allowed"),
    [
        (25.2, 25.2, 2, 16, 0, 1585, 0.013),
        (26.4, 26.4, 8, 16, 0, 1595, 0.013),
        (28, 10, 2, 16, 0, 1572, 0.013),
        (80.5, 30, 8, 1, 0, 1624, 0.013),
        (82, 82, 8, 1, 0, 1551, 0.04),
        (29.7, 16, 4, 10, 5.15, 1574, 0.013),
    ],
)
def test_resonance_against_openems(length, width, height, eps_r, overhang, full_wave, allowed):
    found = rectangle.resonance_mhz(length, width, height, eps_r, overhang)
    assert found == approx(full_wave, rel=allowed)


@pytest.mark.parametrize(("width", "height", "eps_r"), [(1, 1.6, 4.4), (16, 4, 10), (20, 4, 20)])
def test_microstrip_against_scikit_rf(width, height, eps_r):
    line = MLine(
        skrf.Frequency(1600, 1600, 1, "MHz"),
        w=width * 1e-3,
        h=height * 1e-3,
        t=None,
        ep_r=eps_r,
        tand=0,
        diel="frequencyinvariant",
    )
    found = microstrip.effective_permittivity(width, height, eps_r, 1600)
    assert found == approx(line.ep_reff_f[0].real, rel=1e-6)


def test_air_patch_by_hammerstad():
    assert rectangle.resonant_length(1600, None, 8, 1, math.inf) == approx(82.7, abs=0.05)


def test_overhang_lowers_the_resonance_steadily():
    reaches = (0, 1e-6, 0.5, 2, 8, 100, math.inf)
    found = [rectangle.resonance_mhz(30, 30, 4, 10, overhang) for overhang in reaches]
    assert found == sorted(found, reverse=True)
    assert (found[1], found[-2]) == approx((found[0], found[-1]))


@pytest.mark.parametrize("overhang", [0, math.inf])
def test_a_thin_patch_is_its_cavity(overhang):
    half_wave = wavelength_mm(1600) / (2 * math.sqrt(10))
    assert rectangle.resonant_length(1600, None, 1e-4, 10, overhang) == approx(half_wave, rel=1e-4)


@pytest.mark.parametrize("eps_r", [1, 1.001, 4.4, 200])
def test_length_and_resonance_are_inverse(eps_r):
    for width, height, overhang in product((1, 20, 200), (0.05, 4), (0, 1, math.inf)):
        f = rectangle.resonance_mhz(20, width, height, eps_r, overhang)
        assert rectangle.resonant_length(f, width, height, eps_r, overhang) == approx(20)


@pytest.mark.parametrize("eps_r", [1, 10, 200])
def test_far_too_thick_a_patch_still_gets_a_number(eps_r):
    for width, height in product((None, 1, 300), (40, 500)):
        assert 0 < rectangle.resonant_length(1600, width, height, eps_r) < math.inf
        assert 0 < rectangle.resonance_mhz(20, width or 20, height, eps_r) < math.inf


def test_pattern_against_a_sum_of_edge_currents():
    length, width, theta, phi = 80, 50, math.radians(55), math.radians(25)
    ray = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    corners = np.array([(1, -1, 0), (1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)])
    corners = corners * (length / 2, width / 2, 0)
    path = np.concatenate([np.linspace(*corners[i : i + 2], 500) for i in range(4)])
    middles, steps = (path[1:] + path[:-1]) / 2, np.diff(path, axis=0)
    moment = (np.sin(np.pi * middles[:, 0] / length) * np.exp(1j * K * middles @ ray)) @ steps
    field = np.cross(moment, ray) / (2 * width)
    unit_phi = np.array([-np.sin(phi), np.cos(phi), 0])
    expected = (field @ np.cross(unit_phi, ray), field @ unit_phi)
    assert rectangle.pattern(length, width, 1600, 55, 25) == approx(expected, abs=1e-5)


def test_an_air_patch_has_horizon_nulls_and_nothing_below():
    side = wavelength_mm(1600) / 2
    e_theta, _ = rectangle.pattern(side, side, 1600, np.array([0, 90, 120]), 0)
    assert e_theta == approx([1, 0, 0], abs=1e-12)


def test_directivity():
    side = wavelength_mm(1600) / 2
    assert 10 * math.log10(rectangle.directivity(side, side, 1600)) == approx(9.8, abs=0.05)
    assert rectangle.directivity(0.1, 0.1, 1600) == approx(3, rel=1e-4)  # a dipole on a ground


def test_radiation_q():
    assert rectangle.radiation_q(30, 30, 4, 10, 1600) == approx(100.9, abs=0.05)
    assert rectangle.radiation_q(29.7, 16, 4, 10, 1640) == approx(181, abs=0.5)


def test_loss_q():
    assert rectangle.loss_q(4, 1600, 0, COPPER) == approx(2420, abs=2)
    assert rectangle.loss_q(4, 1600, 0.001, COPPER) == approx(1 / (1 / 2420 + 0.001), abs=1)
    assert rectangle.loss_q(4, 1600, 0.002, math.inf) == approx(500)
    assert rectangle.loss_q(4, 1600, 0, math.inf) == math.inf


def test_resistance_against_the_probe_place():
    side = wavelength_mm(1600) / (2 * math.sqrt(10))
    edge_ohm = rectangle.edge_resistance(side, side, 4, 10, 40)
    places = (0.056, 0.083, 0.111, 0.139, 0.167)
    found = [rectangle.input_resistance(side, edge_ohm, side * place) for place in places]
    assert found == approx([12.7, 27.4, 48.0, 73.4, 102.9], rel=0.015)
    assert rectangle.feed_offset(side, edge_ohm, 50) / side == approx(0.1137, abs=1e-4)
    assert rectangle.feed_offset(side, edge_ohm, 1e4) == approx(side / 2)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ((0, 30, 4, 10), "length is 0"),
        ((30, math.nan, 4, 10), "width is nan"),
        ((30, 30, math.inf, 10), "height is inf"),
        ((30, 30, 4, 0.5), "eps_r is 0.5, but must be at least 1"),
        ((30, 30, 4, 10, -1), "overhang is -1"),
    ],
)
def test_bad_numbers_are_named(arguments, named):
    with pytest.raises(InputError, match=named):
        rectangle.resonance_mhz(*arguments)
