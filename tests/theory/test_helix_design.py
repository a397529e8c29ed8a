"""The starting values against NEC-2 (nec2c 1.3, round wires) and against Bankov 2014, §5.4."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from fdtdgnss.errors import InputError
from fdtdgnss.theory import helix_design, helix_line
from fdtdgnss.theory.helix_design import Shape, estimate

# A strip is four wire radii wide.
N1 = Shape(14, 60, 0.5, 2, half_wave=True)
N2 = Shape(10, 28.5, 0.5, 1, post_height=3)
THREE_STRIPS = Shape(9, 33, 0.4, 1.6, post_height=1, strips=3, side_width=1.2, gap=0.9)
ON_A_TUBE = Shape(15, 44, 0.5, 3.9, half_wave=True, post_height=1, wall=2, eps_r=4.5)
SHORT_STRIP = replace(ON_A_TUBE, short_share=0.594, side_width=1.6, gap=0.37, tan_delta=0.002)


@pytest.mark.parametrize(
    ("shape", "f0_mhz", "q0", "r_ohm"),
    [
        (N1, 1573.4, 19.2, 17.99),
        (replace(N1, strip_width=1), 1556, 23, 17.9),
        (N2, 1575.8, 80, 2.44),
        (replace(N2, strip_width=2), 1559, 68, 2.36),
        (Shape(5, 32, 0.5, 1), 1840, 137, 1.25),
    ],
)
def test_against_nec(shape, f0_mhz, q0, r_ohm):
    mode = estimate(shape)
    assert mode.f0_mhz == approx(f0_mhz, rel=0.01)
    assert (mode.q0, mode.r_ohm) == approx((q0, r_ohm), rel=0.03)


@pytest.mark.parametrize(("shape", "f0_mhz"), [(N1, 1573.4), (N2, 1575.8)])
def test_height_against_nec(shape, f0_mhz):
    height = helix_design.resonant_height(replace(shape, height=1), f0_mhz)
    assert height == approx(shape.height, rel=0.015)
    assert estimate(replace(shape, height=height)).f0_mhz == approx(f0_mhz, rel=1e-5)


def test_three_strips_against_the_book():
    mode = estimate(THREE_STRIPS)
    assert mode.f0_mhz == approx(1600, rel=0.07)  # the book's ground and bridge are not known
    assert mode.q0 == approx(46, rel=0.15)


def test_two_equal_strips_are_a_folded_monopole():
    """With a hairline between them they are one strip, fed with half of its current."""
    pair = replace(N2, strip_width=0.5, strips=2, side_width=0.5, gap=0.001, bridge_width=1e-6)
    f0_mhz, q0, r_ohm = estimate(N2)
    assert estimate(pair) == approx((f0_mhz, q0, 4 * r_ohm), rel=1e-3)


def test_side_width():
    width = helix_design.side_width(THREE_STRIPS, 50)
    assert estimate(replace(THREE_STRIPS, side_width=width)).r_ohm == approx(50)
    assert helix_design.side_width(THREE_STRIPS, 1) == 0.1
    widest = replace(THREE_STRIPS, side_width=helix_design.side_width(THREE_STRIPS, 1000))
    assert widest.span == approx(2 / 3 * widest.room)


def test_the_book_s_best_short_strip_is_the_longer_match():
    """It tried 0.401, 0.498 and 0.594 of the arm."""
    longer, shorter = (helix_design.short_share(SHORT_STRIP, 50, longer=x) for x in (True, False))
    assert longer == approx(0.594, abs=0.02)
    assert shorter < 0.498
    low, high = (estimate(replace(SHORT_STRIP, short_share=x)) for x in (longer, shorter))
    assert (low.r_ohm, high.r_ohm) == approx((50, 50))
    assert low.f0_mhz < high.f0_mhz
    assert helix_design.short_share(SHORT_STRIP, 1e5) == 0.85


def test_design_meets_both_goals():
    mode = estimate(helix_design.design(SHORT_STRIP, 1500, 50))
    assert mode.f0_mhz == approx(1500, rel=1e-5)
    assert mode.r_ohm == approx(50, rel=0.01)


def test_permittivity_from_no_wall_to_a_rod():
    walls = [replace(ON_A_TUBE, wall=wall) for wall in (0, 1e-7, 15)]
    assert [*map(helix_design.effective_permittivity, walls)] == approx([1, 1, 2.75], rel=1e-4)


def test_a_tube_lowers_the_resonance_and_the_resistance():
    loaded, bare = estimate(ON_A_TUBE), estimate(replace(ON_A_TUBE, wall=0))
    assert 1 < bare.f0_mhz / loaded.f0_mhz < math.sqrt(2.75)
    assert loaded.r_ohm < bare.r_ohm


def test_losses():
    # A rod this small hardly radiates, and εr/(εr + 1) of the electric energy is inside it.
    rod = Shape(2, 12, 0.5, 0.5, wall=2, eps_r=99, tan_delta=0.01)
    assert estimate(rod).q0 == approx(1 / (0.01 * 0.99), rel=0.01)
    # Copper has 10.4 mΩ per square here, and cos² has the mean ½ along the 45.4 mm of wire.
    heat = estimate(replace(N2, conductivity=5.8e7)).r_ohm - estimate(N2).r_ohm
    assert heat == approx(10.4e-3 * 45.4 / (2 * math.pi * 0.25) / 2, rel=0.1)


def test_loop_lengths_give_quadrature():
    line_ohm, q0, f_mhz = 250, 50, 1498.96229  # 100 mm are half a wave
    end = helix_line.end_ohm(line_ohm, q0, half_wave=True)
    lengths = helix_design.loop_lengths(100, q0)
    loops = [helix_line.loop_impedance(f_mhz, one, line_ohm, end) / (2 * end) for one in lengths]
    assert loops == approx([1 + 1j, 1 - 1j], rel=1e-3)


def test_self_phased_loops_resonate_a_bandwidth_apart():
    height, share = helix_design.self_phased(N1, 1573.4)
    long = estimate(replace(N1, height=height))
    short = estimate(replace(N1, height=share * height, turns=share * N1.turns))
    assert short.f0_mhz - long.f0_mhz == approx(1573.4 / 19.2, rel=0.03)
    assert (short.f0_mhz + long.f0_mhz) / 2 == approx(1573.4, rel=1e-3)


def test_a_squat_helix_is_found_near_its_highest_frequency():
    squat = Shape(21, 17, 0.48, 3)
    f_mhz = estimate(squat).f0_mhz
    height = helix_design.resonant_height(squat, f_mhz)
    assert estimate(replace(squat, height=height)).f0_mhz == approx(f_mhz, rel=1e-5)
    with pytest.raises(InputError, match="no height makes radius 21"):
        helix_design.resonant_height(squat, 1.1 * f_mhz)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"height": 0}, "height is 0"),
        ({"wall": -1}, "wall is -1"),
        ({"strips": 4}, "strips is 4"),
        ({"short_share": 0.5}, "needs a half-wave helix"),
        ({"strips": 2, "post_height": 0}, "needs a ground"),
        ({"strip_width": 12}, "an arm is 12 mm across"),
    ],
)
def test_bad_numbers_are_named(changes, named):
    with pytest.raises(InputError, match=named):
        estimate(replace(N2, **changes))
