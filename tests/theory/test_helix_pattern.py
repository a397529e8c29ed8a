"""The figures were computed apart from this code, for the cases of Bankov 2014, §5.1 and §5.2."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx

from fdtdgnss.conventions import DB_LIMIT, ETA0, wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory import helix_pattern
from fdtdgnss.theory.helix_pattern import Elements, assumed_currents, far_field

WAVELENGTH = wavelength_mm(1600)
K = 2 * math.pi / WAVELENGTH


def pattern(radius, height, twist_deg, **options):
    return helix_pattern.pattern(assumed_currents(radius, height, twist_deg / 360, **options), 1600)


@pytest.mark.parametrize(
    ("half_wave", "sizes", "corrected", "book"),
    [
        (False, (7, 35.2, 150), (4.55, 14.0, 132, 2.21), (4.65, 13.8)),
        (False, (7, 35.2, 170), (4.85, 16.9, 126, 2.05), (5.02, 17.7)),
        (False, (7, 35.2, 190), (5.12, 19.7, 122, 1.88), (5.38, 23.0)),
        (False, (7, 42.2, 170), (4.90, 23.6, 128, 2.39), (5.02, 22.2)),
        (True, (12, 75.49, 180), (3.70, 15.5, 160, 21.8), (4.04, 12.3)),
        (True, (12, 64.84, 180), (4.25, 23.3, 148, 20.5), (4.66, 15.6)),
        (True, (12, 53.72, 180), (4.60, 27.2, 138, 19.2), (5.14, 21.0)),
        (True, (14, 54.8, 180), (4.65, 29.9, 136, 25.8), (5.30, 17.6)),
    ],
)
def test_patterns(half_wave, sizes, corrected, book):
    for weighting, (dbi, front_to_back, *_) in ((True, book), (False, corrected)):
        found = pattern(*sizes, half_wave=half_wave, book=weighting)
        assert found.directivity_dbi == approx(dbi, abs=0.006)
        assert found.front_to_back_db == approx(front_to_back, abs=0.06)
    # The reference is in steps of 2°, and agrees with rounding up at 3 dB, just before half power.
    assert -2 < found.beamwidth_deg - corrected[2] < 0.25
    assert found.arm_ohm == approx(corrected[3], rel=0.003)


@pytest.mark.parametrize("half_wave", [False, True])
@pytest.mark.parametrize(
    ("hand", "step_deg", "expected"),
    [
        ("left", -90, (True, "RHCP", "LHCP")),
        ("left", 90, (False, "RHCP", "LHCP")),
        ("right", 90, (True, "LHCP", "RHCP")),
        ("right", -90, (False, "LHCP", "RHCP")),
    ],
)
def test_the_winding_sets_the_sense_and_the_phases_the_way(hand, step_deg, expected, half_wave):
    found = pattern(10, 45, 180, half_wave=half_wave, hand=hand, step_deg=step_deg)
    assert (found.upward, found.sense, found.back_sense) == expected
    assert found[:4] == approx(pattern(10, 45, 180, half_wave=half_wave)[:4])


def test_a1_directivity_against_twist():
    def zenith_dbi(twist_deg, book):
        height = math.sqrt((0.9 * WAVELENGTH / 4) ** 2 - (7 * math.radians(twist_deg)) ** 2)
        found = pattern(7, height, twist_deg, book=book)
        return found.directivity_dbi - (0 if found.upward else found.front_to_back_db)

    book = {twist: zenith_dbi(twist, True) for twist in range(200, 301, 20)}
    assert max(book, key=book.get) == 240
    assert book[240] == approx(6.08, abs=0.005)
    assert book[280] < 0
    corrected = {twist: zenith_dbi(twist, False) for twist in book}
    assert max(corrected, key=corrected.get) == 260
    assert corrected[260] == approx(5.6, abs=0.05)


@pytest.mark.parametrize(("height", "dbi"), [(40, (6, 4.9)), (60, (5.3, 4.6)), (80, (4, 3.5))])
def test_a2_directivity_against_height(height, dbi):
    found = [pattern(16, height, 180, half_wave=True, book=book) for book in (True, False)]
    assert [one.directivity_dbi for one in found] == approx(dbi, abs=0.05)


def test_a4_a5_resistance_of_a_pair():
    assert 2 * pattern(14, 54.8, 180, half_wave=True).arm_ohm == approx(51.6, abs=0.05)
    assert 2 * pattern(7, 42.2, 170, book=True).arm_ohm == approx(3.8, abs=0.05)
    assert 2 * pattern(7, 42.2, 170).arm_ohm == approx(4.8, abs=0.05)


@pytest.mark.parametrize("half_wave", [False, True])
@pytest.mark.parametrize("book", [False, True])
def test_the_poles_against_their_closed_form(half_wave, book):
    radius, height, twist = 9, 50, 4.0
    weight = radius * twist / (math.hypot(height, radius * twist) if book else height)

    def pole(sign):  # eqs. 5.1.41 to 5.1.43
        xi = sign * K * height - twist
        turn = cmath.exp(1j * xi)
        if half_wave:
            return (weight * height * xi / (xi**2 - math.pi**2) + radius) * (1 + turn)
        wound = (2 * xi + 1j * math.pi * turn) / (xi**2 - math.pi**2 / 4)
        return weight * height / 2 * wound + radius

    found = pattern(radius, height, math.degrees(twist), half_wave=half_wave, book=book)
    assert found.front_to_back_db == approx(20 * math.log10(abs(pole(1) / pole(-1))))


def test_short_dipoles_in_quadrature():
    """Four of moment ½ are two crossed ones of moment 1, each with η·k²/6π ohms."""
    crossed = helix_pattern.four_arms(Elements(np.zeros((1, 3)), np.array([[0.5, 0, 0]])))
    assert helix_pattern.radiated_watts(crossed, 1600) == approx(ETA0 * K**2 / (6 * math.pi))
    e_theta, e_phi = far_field(crossed, 1600, 0, 0)
    assert (e_theta, e_phi) == approx(-1j * K * ETA0 / (4 * math.pi) * np.array([1, -1j]))


@pytest.mark.parametrize(("half_wave", "wavelengths"), [(False, 0.25), (True, 0.309)])
def test_back_nulls(half_wave, wavelengths):
    height = helix_pattern.back_null_height(1600, half_wave=half_wave)
    assert height == approx(wavelengths * WAVELENGTH, rel=1e-4)
    for radius in (4, 15):
        assert pattern(radius, height, 180, half_wave=half_wave).front_to_back_db == DB_LIMIT
    radius, turns = helix_pattern.book_back_null(1600, 40, half_wave=half_wave)
    found = pattern(radius, 40, 360 * turns, half_wave=half_wave, book=True)
    assert found.front_to_back_db == DB_LIMIT
    with pytest.raises(InputError, match="height is 60, but a back null needs less than"):
        helix_pattern.book_back_null(1600, 60, half_wave=half_wave)


def test_an_unknown_hand_is_named():
    with pytest.raises(InputError, match="hand is 'up'"):
        assumed_currents(7, 35, 0.5, hand="up")
