"""Check values are those of Bankov 2014, §1.4 to §1.8, evaluated apart from this code."""

import math

import numpy as np
import pytest
from pytest import approx

from fdtdgnss.conventions import EPS0, ETA0, wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory import centre_pin, pins, rectangle
from fdtdgnss.theory.pins import Pin
from fdtdgnss.theory.polarisation import split_sides

F0 = rectangle.cavity_mhz(30, 30, 10)
PROBE = Pin(2.2, 0, 0.5)


def test_slowly_the_patch_is_a_capacitor():
    farads = EPS0 * 10 * 30 * 20 / 4 * 1e-3
    z = pins.impedance_matrix(30, 20, 4, 10, 1, [PROBE, Pin(-9, 7, 1)])
    assert z == approx(np.full((2, 2), 1 / (2j * math.pi * 1e6 * farads)), rel=1e-5)


@pytest.mark.parametrize("other", [Pin(-9, 3, 0.01), Pin(5, -8, 0.01)])
def test_mutual_impedance_against_the_sum_over_modes(other):
    first, k = Pin(5, 4, 0.01), 2 * math.pi / wavelength_mm(1900)
    order = np.arange(400)
    along, across = (
        np.where(order, 2, 1)
        * np.cos(order * np.pi * (a / side + 0.5))
        * np.cos(order * np.pi * (b / side + 0.5))
        * np.exp(-((order / 150) ** 4))
        / side
        for a, b, side in ((first.x, other.x, 30), (first.y, other.y, 20))
    )
    poles = np.add.outer((order * np.pi / 30) ** 2, (order * np.pi / 20) ** 2)
    expected = 1j * k * ETA0 * 4 * along @ (1 / (poles - 10 * k**2 * (1 - 1j / 50))) @ across
    z = pins.impedance_matrix(30, 20, 4, 10, 1900, [first, other], q0=50)
    assert z[0, 1] == z[1, 0] == approx(expected, rel=1e-4)


def test_resistance_is_the_line_circuits():
    z = pins.input_impedance(30, 20, 4, 10, F0, [Pin(4, 0, 0.1)], q0=200)
    edge_ohm = rectangle.edge_resistance(30, 20, 4, 10, 200)
    assert z.real == approx(rectangle.input_resistance(30, edge_ohm, 4), rel=1e-3)


def test_probe_reactance():
    assert pins.probe_reactance(30, 30, 4, 10, 2.2, 0.5) == approx(4 * 4.8, rel=0.02)
    # Halving the radius adds the inductance of a coaxial line between the two radii.
    thin, thick = (pins.probe_reactance(30, 30, 4, 10, 2.2, radius) for radius in (0.05, 0.1))
    assert thin - thick == approx(ETA0 * 4 / wavelength_mm(F0) * math.log(2), rel=1e-3)


def test_series_parts():
    omega = 2 * math.pi * F0 * 1e6
    loaded = Pin(2.2, 0, 0.5, ohm=3, inductor_nh=2, capacitor_pf=5)
    bare, z = (pins.input_impedance(30, 30, 4, 10, F0, [pin], 80) for pin in (PROBE, loaded))
    assert z - bare == approx(3 + 1j * omega * 2e-9 + 1 / (1j * omega * 5e-12))


def test_a_centre_pin_leaves_the_working_mode_alone():
    bare, pinned = (
        pins.input_impedance(30, 30, 4, 10, F0, [PROBE, *more], 80).real
        for more in ([], [Pin(0, 0, 0.5)])
    )
    assert pinned == approx(bare, rel=0.005)


@pytest.mark.parametrize(
    ("height", "bare", "pinned"), [(2, 0.45, 0.17), (4, 0.82, 0.31), (8, 1.5, 0.57)]
)
def test_two_feeds(height, bare, pinned):
    radiation = rectangle.radiation_q(30, 30, height, 10, F0)
    q0 = 1 / (1 / radiation + 1 / rectangle.loss_q(height, F0, 0.001, 5.8e7))
    found = [
        centre_pin.dual_feed_axial_ratio_db(30, height, 10, q0, 2.2, 0.5, centre)
        for centre in (None, 0.5)
    ]
    assert found == approx([bare, pinned], rel=0.03)


def test_four_feeds_are_purely_right_handed():
    turns = [1j**n for n in range(4)]
    feeds = [Pin(3 * t.real, 3 * t.imag, 0.5, 50, volts=1 / t) for t in turns]
    ex, ey = pins.zenith_field(30, 30, 8, 10, 1.02 * F0, feeds, 40)
    assert ey / ex == approx(-1j)


def test_one_feed_on_a_split_patch_is_right_handed():
    length, width = split_sides(30, 200)
    feed = [Pin(2, 2, 0.5, 50, volts=1)]
    ex, ey = pins.zenith_field(length, width, 4, 10, F0, feed, 200)
    assert ey / ex == approx(-1j, abs=0.01)


@pytest.mark.parametrize(
    ("radius", "capacitor_pf", "ratio"),
    [
        (0.5, 1, 1.005),
        (0.5, 5, 0.594),
        (0.5, 10, 0.515),
        (0.5, math.inf, 0.420),
        (1, math.inf, 0.466),
        (2, math.inf, 0.531),
        (4, math.inf, 0.632),
    ],
)
def test_capacitor_mode(radius, capacitor_pf, ratio):
    f = centre_pin.capacitor_mode_mhz(66, 66, 15, 2, radius, capacitor_pf)
    assert f / rectangle.cavity_mhz(66, 66, 2) == approx(ratio, abs=5e-4)


@pytest.mark.parametrize(("stretch", "f"), [(1, 1574), (1.3, 1526), (1 / 1.3, 1526)])
def test_capacitor_mode_of_a_rectangle(stretch, f):
    found = centre_pin.capacitor_mode_mhz(66 * stretch, 66 / stretch, 16, 2, 0.5, 1)
    assert found == approx(f, abs=0.5)


@pytest.mark.parametrize(("eps_r", "pf", "q"), [(2, 1.72, 50), (6, 2.08, 313), (10, 2.31, 772)])
def test_capacitor_mode_tuned_to_the_working_mode(eps_r, pf, q):
    side = wavelength_mm(1700) / (2 * math.sqrt(eps_r))
    found = centre_pin.tuning_capacitor_pf(side, side, 8, eps_r, 0.5, 1700)
    assert found == approx(pf, abs=0.006)
    assert centre_pin.capacitor_mode_q(side, side, 8, eps_r, 0.5, found) == approx(q, abs=0.5)


def test_slowly_the_capacitor_mode_is_a_short_monopole():
    """The dielectric carries all but 1/ε of the pin's current back."""
    monopole = 4 * math.pi / 3 * ETA0 * (4 / 10 / wavelength_mm(10)) ** 2
    assert centre_pin.capacitor_mode_ohm(30, 20, 4, 10, 0.5, 10) == approx(monopole, rel=1e-3)


def test_line_with_a_centre_inductor():
    found = [centre_pin.line_mode_mhz(2000, 20.1, nh) for nh in (10, 5, 1, 0.5)]
    assert found == approx([440, 610, 1190, 1460], abs=5)
    below, at, above = (
        centre_pin.line_impedance(found[2] * share, 2000, 20.1, 500, 0.2, pin_nh=1).real
        for share in (0.999, 1, 1.001)
    )
    assert at > 1.1 * max(below, above)


@pytest.mark.parametrize("pin_nh", [0.5, 10, math.inf])
def test_line_at_the_working_mode(pin_nh):
    z = centre_pin.line_impedance(1600, 1600, 16.085, 40, 2 * 0.1137, pin_nh)
    assert z.real == approx(50, rel=0.01)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ([], "empty"),
        ([Pin(15, 0, 0.5)], "beyond the patch"),
        ([Pin(2, 0, 0)], "radius 0"),
        ([Pin(2, 0, 0.5, capacitor_pf=0)], "capacitor_pf > 0"),
        ([PROBE, Pin(2, 0.5, 0.5)], "overlap"),
    ],
)
def test_bad_pins_are_named(given, named):
    with pytest.raises(InputError, match=named):
        pins.input_impedance(30, 30, 4, 10, F0, given)


def test_a_frequency_that_no_capacitor_reaches():
    with pytest.raises(InputError, match="only from 674 to 3212 MHz"):
        centre_pin.tuning_capacitor_pf(66, 66, 15, 2, 0.5, 500)
