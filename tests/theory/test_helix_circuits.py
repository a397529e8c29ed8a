"""The circuits of Bankov 2014, §5.2 to §5.4. The figures were computed apart from this code."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

from fdtdgnss.circuits import FeedNetwork
from fdtdgnss.circuits.parts import Input
from fdtdgnss.conventions import ETA0, wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory import helix_line, helix_pattern, helix_strips
from fdtdgnss.theory.helix_circuit import Arm, arm_in_air, quarter_wave_ohm
from fdtdgnss.theory.helix_strips import flat_admittance, pair_admittance, tube_admittance
from fdtdgnss.theory.polarisation import linear_band_mhz

QUARTER_MHZ = wavelength_mm(1) / 200  # for 50 mm


def width(f_mhz, excess):
    """Between the two frequencies at which it passes through 0."""
    n = np.flatnonzero(np.diff(np.sign(excess)))
    low, high = f_mhz[n] - excess[n] * np.diff(f_mhz)[n] / np.diff(excess)[n]
    return high - low


def test_a_strip_is_a_wire_of_half_its_width():
    assert helix_line.wire_ohm(10, 0.5) == approx(60 * math.log(80), rel=1e-3)
    assert helix_line.strip_ohm(10, 1) == approx(helix_line.wire_ohm(10, 0.5), rel=2e-4)
    assert 1 / flat_admittance(6.5, [2], 1).item() == approx(helix_line.strip_ohm(6.5, 2), rel=1e-5)


def test_q_and_the_end_resistors():
    assert helix_line.radiation_q(helix_line.wire_ohm(14, 1), 25.7, half_wave=True) == approx(
        14.7, abs=0.06
    )
    # A line with the two resistors must show the Q that they were made for.
    line_ohm, q0, step = 250, 200, 1e-6
    for half_wave, length in ((False, 50), (True, 100)):
        end = helix_line.end_ohm(line_ohm, q0, half_wave=half_wave)
        top = end if half_wave else helix_line.open_end_ohm(line_ohm, end)
        arm = arm_in_air(np.array([[1 / line_ohm]]), length, end, top)
        z, above = arm.impedance(QUARTER_MHZ * np.array([1, 1 + step]))
        assert abs(above - z) / step / (2 * z.real) == approx(q0, rel=1e-4)
        assert helix_line.radiation_q(line_ohm, z.real, half_wave=half_wave) == approx(q0)


def test_a3_self_phased():
    f = np.arange(1500, 1700, 0.25)
    line_ohm = helix_line.wire_ohm(10, 0.5)
    z = np.array([helix_line.self_phased_impedance(one, 100, 88.2, line_ohm, 16) for one in f])
    real = np.flatnonzero(np.diff(np.sign(z.imag)))
    assert f[real] == approx([1519, 1592, 1680], abs=1.1)
    assert z[real].real == approx([31.7, 58, 31.7], rel=0.004)


@pytest.mark.parametrize(("radius", "ohm"), [(10, 32), (5, 8.4)])
def test_a3_resistance_of_the_mean_loop(radius, ohm):
    height = math.sqrt(94.1**2 - (math.pi * radius) ** 2)
    currents = helix_pattern.assumed_currents(radius, height, 0.5, half_wave=True)
    assert 2 * helix_pattern.pattern(currents, 1600).arm_ohm == approx(ohm, rel=0.02)


@pytest.mark.parametrize(("foot_ohm", "top_ohm", "ohm"), [(5, 7000, 10.5), (1, 40000, 1.96)])
def test_a6_one_strip(foot_ohm, top_ohm, ohm):
    arm = arm_in_air(flat_admittance(6.5, [2], 1), 50, foot_ohm, top_ohm)
    assert arm.impedance(QUARTER_MHZ) == approx(ohm, rel=0.004)
    assert arm.impedance(np.array([1e-9, 2 * QUARTER_MHZ])) == approx(foot_ohm + top_ohm)


@pytest.mark.parametrize(("strip", "gap", "ohm"), [(2, 2, 30.4), (0.5, 0.1, 50.6)])
def test_a7_two_strips_at_exactly_a_quarter_wave(strip, gap, ohm):
    admittance = flat_admittance(6.5, [strip, strip], gap)
    assert arm_in_air(admittance, 50, 5, 7000).impedance(QUARTER_MHZ) == approx(ohm, abs=0.05)
    assert quarter_wave_ohm(admittance, 5, 7000) == approx(ohm, abs=0.05)


def test_a8_half_wave():
    arm = arm_in_air(flat_admittance(15, [1], 1), 100, 2.5, 2.5)
    z = arm.impedance(QUARTER_MHZ * np.array([0.5, 1, 1.5]))
    peak = 2.5 + helix_line.strip_ohm(15, 1) ** 2 / 2.5
    assert z == approx([peak, 5, peak], rel=1e-5)


def short_strip(length, f_mhz):
    tail = {"tail": 100 - length, "tail_ohm": helix_line.strip_ohm(15, 1)}
    arm = arm_in_air(pair_admittance(15, 1, 1.5), length, 2.5, 2.5, open_ohm=8000, **tail)
    return arm.impedance(f_mhz)


@pytest.mark.parametrize(
    ("length", "f_mhz", "ohm"), [(45.5, 1583, 50.4 + 9.8j), (55, 1417, 49.8 - 11.5j)]
)
def test_a9_both_lengths_of_the_short_strip(length, f_mhz, ohm):
    f = f_mhz + np.linspace(-2, 2, 81)
    z = short_strip(length, f)
    assert f[z.real.argmax()] == approx(f_mhz, abs=0.5)
    assert z[z.real.argmax()] == approx(ohm, abs=0.15)


def test_a9_band():
    f = np.arange(1530, 1660.0)
    z = short_strip(45.5, f)
    assert width(f, abs((z - 50) / (z + 50)) - 0.5) == approx(106.0, abs=0.15)


@pytest.mark.parametrize(
    ("gap", "strip", "even", "odd"), [(0.1, 2.3, 389, 57), (1, 2, 384, 99), (3, 1.3, 389, 153)]
)
def test_a10_even_and_odd_waves(gap, strip, even, odd):
    # The reference takes η/2π as 60, which is 0.07 % more.
    scale = 120 * math.pi / ETA0
    closed = np.array(helix_strips.even_odd_ohm(15, strip, gap))
    assert scale * closed == approx((even, odd), abs=1)
    (own, mutual), _ = flat_admittance(15, [strip, strip], gap)
    assert (1 / (own + mutual), 1 / (own - mutual)) == approx(closed, rel=0.004)


@pytest.mark.parametrize(
    ("radius", "side", "ratio"), [(9, 0.5, 6.4), (9, 1.2, 12.5), (10, 2, 21.0)]
)
def test_step_up_of_three_strips(radius, side, ratio):
    admittance = flat_admittance(radius, [side, 1.6, side], 0.9)
    assert helix_strips.step_up(admittance, 1) == approx(ratio, rel=0.007)
    z = arm_in_air(admittance, 50, 1, 1e12, fed=1).impedance(QUARTER_MHZ)
    assert z == approx(ratio, rel=0.007)


@pytest.mark.parametrize("open_ohm", [None, 8000])
def test_against_the_telegraph_equations(open_ohm):
    """Three unequal strips on a tube, so that each wave has its own speed."""
    strips = 9, [0.7, 1.6, 1.2], 0.5
    series, shunt = np.linalg.inv(tube_admittance(*strips)), tube_admittance(*strips, 1, 4)
    k, zero = 2 * math.pi / wavelength_mm(1300), np.zeros((3, 3))
    up = expm(-1j * k * 35 * np.block([[zero, series], [shunt, zero]]))
    load = np.diag([open_ohm, 900, open_ohm]) if open_ohm else np.full((3, 3), 900)
    top = up[:3] - load @ up[3:]
    z = 3 - np.linalg.solve(top[:, :3], top[:, 3:])
    arm = Arm(series, shunt, 35, 3, 900, open_ohm=open_ohm, fed=1)
    assert arm.impedance(1300) == approx(1 / np.linalg.inv(z)[1, 1])


def test_a_tail_is_more_of_the_same_line():
    one = flat_admittance(6.5, [2], 1)
    whole, cut = arm_in_air(one, 50, 5, 7000), arm_in_air(one, 20, 5, 7000, tail=30)
    assert cut.impedance(1400) == approx(whole.impedance(1400))


def test_curved_strips_against_their_conformal_map():
    """Two opposite arcs of a quarter circle each are self-dual, so they are η/2 apart."""
    assert 2 / tube_admittance(10, [5 * math.pi], 1).item() == approx(ETA0 / 2)


def test_a_tube_against_the_sum_of_its_harmonics():
    """The charge of a narrow strip has the harmonics J0(n·w/2R)."""
    from scipy.special import j0

    radius, strip, wall, eps_r = 10, 0.5, 2, 4.5
    n = np.arange(1, 400, 2)
    tanh = np.tanh(n * math.log(radius / (radius - wall)))
    eps = (1 + eps_r * (1 + eps_r * tanh) / (eps_r + tanh)) / 2
    beyond = np.sum(2 * j0(n * strip / (2 * radius)) ** 2 / n * (1 / eps - 2 / (eps_r + 1)))
    ohm = ETA0 / (2 * math.pi) * (2 * math.log(8 * radius / strip) / (eps_r + 1) + beyond)
    assert 1 / tube_admittance(radius, [strip], 1, wall, eps_r).item() == approx(ohm, rel=1e-4)
    assert helix_strips.dipole_permittivity(radius, wall, eps_r) == approx(eps[0])


def four_tanks(divider):
    """Four parallel resonators of 50 Ω and Q = 30, behind the product's own feed circuits."""
    f = np.linspace(1530, 1670, 141)
    phases, ones = (0, -90, -180, -270), (0,) * 4
    feed = Input(divider, (1, 2, 3, 4), 1600, phases, ones, transformer_ohm=25)
    z = 50 / (1 + 30j * (f / 1600 - 1600 / f))
    drive = FeedNetwork((feed,)).circuit(f, 50, 4).drive(z[:, None, None] * np.eye(4))
    right, left = (abs(drive.currents @ turn ** np.arange(4)) for turn in (1j, -1j))
    return f, abs(drive.s11), abs(right - left) / (right + left)


def test_a11_a12_ideal_feed():
    f, reflection, ellipticity = four_tanks("ideal")
    assert width(f, reflection - 0.5) == approx(61.4, abs=0.25)
    assert linear_band_mhz(1600, 30) == approx(61.4, abs=0.25)
    assert ellipticity == approx(1)


def test_a11_a12_reactive_feed():
    f, reflection, ellipticity = four_tanks("reactive")
    # The reference gives whole MHz, over several lengths of the lines. The book has 110 and 36.
    assert 104 <= round(width(f, reflection - 0.5)) <= 112
    assert 37 <= round(width(f, ellipticity - 0.5)) <= 39
    assert 18 <= round(width(f, ellipticity - 10 ** (-3 / 20))) <= 19


@pytest.mark.parametrize(
    ("function", "arguments", "named"),
    [
        (helix_line.wire_ohm, (1, 2), "diameter is 2"),
        (helix_strips.even_odd_ohm, (1, 5, 5), "too much for radius 1"),
        (flat_admittance, (9, [1, 0], 1), r"widths is \(1, 0\)"),
        (tube_admittance, (1, [2, 2], 1), "meet the opposite arm"),
        (quarter_wave_ohm, (np.eye(2), 5, 7000, 2), "fed is 2"),
    ],
)
def test_bad_numbers_are_named(function, arguments, named):
    with pytest.raises(InputError, match=named):
        function(*arguments)
