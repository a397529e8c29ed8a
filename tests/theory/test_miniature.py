"""Check values are those of Bankov 2014, chapter 2, evaluated apart from this code."""

import math

import pytest
from pytest import approx

from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory import miniature


def test_first_sizes():
    assert miniature.half_wave_side(1600, 6) == approx(38.25, abs=0.005)
    assert [miniature.folded_side(1600, e) for e in (1, 16)] == approx([46.8, 11.7], abs=0.05)
    assert miniature.meander_length(1600, 5, 6, slits=3) == approx(38.25 - 4 * 5, abs=0.005)
    assert miniature.meander_length(1600, 5, 6, slits=0) == approx(38.25, abs=0.005)
    assert miniature.multilayer_length(1600, 2, 6, layers=3) == approx(38.25 / 3 - 2, abs=0.005)


def test_too_many_turns():
    with pytest.raises(InputError, match="fewer slits"):
        miniature.meander_length(1600, 10, 6, slits=3)
    with pytest.raises(InputError, match="thinner layers"):
        miniature.multilayer_length(1600, 8, 6, layers=5)


@pytest.mark.parametrize(
    ("f", "area", "printed"), [(1938, 997, 0.732), (1849, 900, 0.602), (1587, 804, 0.4)]
)
def test_compression_of_table_2_4_1(f, area, printed):
    assert miniature.compression(area, f, 4.4) == approx(printed, abs=0.004)


@pytest.mark.parametrize(
    ("eps_upper", "expected"),
    [
        (6, (1226, 1602, 2002, 2376, 2687)),
        (10, (972, 1290, 1646, 2002, 2320)),
        (14, (829, 1109, 1428, 1754, 2049)),
    ],
)
def test_two_layers(eps_upper, expected):
    for height, f in zip((0.25, 0.5, 1, 2, 4), expected, strict=True):
        assert miniature.two_layer_mhz(14.4, 1, height, 10, eps_upper) == approx(f, abs=0.5)
        assert miniature.two_layer_side(f, 1, height, 10, eps_upper) == approx(14.4, abs=0.01)


def test_layers_of_equal_impedance_are_one_quarter_wave_line():
    f = miniature.two_layer_mhz(20, 2, 1, 4, 4, side_upper=10)
    assert wavelength_mm(f) / 2 / 4 == approx((20 + 10) / 2)


@pytest.mark.parametrize(
    ("ratio", "section", "ks"),
    [(0.5, 0.1667, 0.444), (1, 0.1520, 0.370), (3, 0.1364, 0.298), (1e9, 0.125, 0.25)],
)
def test_ring_with_a_cross(ratio, section, ks):
    side = miniature.ring_cross_side(1600, 4, 50 * ratio, 50)
    assert side / 2 / (wavelength_mm(1600) / 2) == approx(section, abs=5e-5)
    assert miniature.compression(side**2, 1600, 4) == approx(ks, abs=5e-4)


def test_slotted_patch():
    found = [miniature.slotted_ratio(place) ** 2 for place in (0, 0.278, 0.611, 0.944)]
    assert found == approx([0.25, 0.30, 0.43, 0.84], abs=0.005)
    assert miniature.slotted_ratio(0, slot_tuning=0.8) ** 2 == approx(0.20, abs=0.005)


def test_slotted_patch_limits():
    exact = math.atan(1 / math.sqrt(2)) / (math.pi / 2)  # 2·tan u = cot u
    assert miniature.slotted_ratio(0, slot_impedance=2) == approx(exact)
    assert miniature.slotted_ratio(0.5, slot_tuning=1e9) == approx(1)
