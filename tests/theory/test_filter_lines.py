"""Check values are those of Bankov 2014, §4.2 to §4.5, evaluated apart from this code."""

import math

import numpy as np
import pytest
from pytest import approx

from fdtdgnss.errors import InputError
from fdtdgnss.theory import filter_lines as lines
from fdtdgnss.theory.filter_lines import Line
from fdtdgnss.theory.two_pole import TwoPole, rough_loss_db

F0, INF = 1590, math.inf
F = np.linspace(F0 - 160, F0 + 160, 1601)
PIN_OHM = 2 * math.pi * 1.59 * 9.7


def db(ratio):
    return 20 * np.log10(abs(ratio))


def peaks(curve):
    return np.flatnonzero((curve[1:-1] > curve[:-2]) & (curve[1:-1] >= curve[2:])) + 1


def measure(kp):
    """Loss, ripple, pass band and −20 dB width."""
    level, humps = db(kp), peaks(kp)
    top, dip = level.max(), level[humps[0] : humps[-1] + 1].min()
    band = np.ptp(F[level >= (dip if len(humps) > 1 else top - 1)])
    return -top, top - dip, band, np.ptp(F[level >= top - 20])


def asymmetry(kp):
    """No curve is exactly symmetric. This judges ±40 MHz about the middle of the −3 dB band."""
    top, level = kp.argmax(), kp.max() / math.sqrt(2)
    low = np.interp(level, kp[:top], F[:top])
    high = np.interp(-level, -kp[top:], F[top:])
    around = np.interp((low + high) / 2 + np.linspace(-40, 40, 81), F, kp)
    return abs(around - around[::-1]).max()


def pinned(tap_deg, pin_deg, trim_deg=0.0):
    """The example of §4.2, each line lengthened by the first-order pull of the pin."""
    pull = math.sin(math.radians(pin_deg)) ** 2 / (math.pi * PIN_OHM)
    resonator = Line(25, 90 * (1 + 25 * pull), 122)
    patch = Line(50, 90 * (1 + 50 * pull) + trim_deg, 122)
    return lines.pin_filter(F, F0, resonator, patch, 46, tap_deg, pin_deg, 9.7)


def shortened(ohm, reactance, q_loss, scale=1.0):
    """A line that still resonates at F0 (over `scale`) with the aperture in it."""
    return Line(ohm, scale * math.degrees(math.atan2(2 * ohm, 25 * reactance)), q_loss)


def test_end_resistors():
    assert [lines.end_ohm(50, 122), lines.end_ohm(50, 46)] == approx([7767, 2928], abs=0.5)
    assert [lines.end_ohm(50, 122), lines.end_ohm(50, 46)] == approx([7950, 3000], rel=0.025)
    # The book's one resistor cannot give both lines the same Q.
    assert lines.end_ohm(25, 122) == approx(3883, abs=0.5)
    assert [7950 / lines.end_ohm(ohm, 1) for ohm in (25, 50)] == approx([250, 125], abs=0.5)


def test_patch_impedance():
    assert lines.patch_ohm(16, 4, 9) == approx(120 * math.pi * 4 / (16 * 3), rel=1e-3)


def test_taps_on_a_line_of_50_ohm():
    found = [lines.external_q(180 * offset / 36.4, 50) for offset in (0.3, 1.2, 2.7)]
    assert found == approx([2300, 150, 30], rel=0.025)
    assert lines.tap_for_q(30, 50) * 36.4 / 180 == approx(2.7, abs=0.05)
    assert lines.tap_for_q(lines.external_q(20, 25, 75), 25, 75) == approx(20)


@pytest.mark.parametrize(("tap_deg", "pin_deg"), [(26, 24), (10, 30), (-20, 24), (30, 30), (90, 0)])
def test_the_pin_circuit_against_nodal_analysis(tap_deg, pin_deg):
    def green(line, q, a, b, x):
        """The transfer impedance between two points of a line."""
        g, whole = math.pi / (4 * q), math.radians(2 * line.half_deg) * x
        arms = np.radians([line.half_deg + min(a, b), line.half_deg - max(a, b)]) * x
        volts = np.prod(np.cos(arms) + 1j * g * np.sin(arms))
        return line.ohm * volts / (2 * g * math.cos(whole) + 1j * (1 + g**2) * math.sin(whole))

    resonator, patch, x = Line(25, 91, 250), Line(50, 92, 900), 1.01
    q = 1 / (1 / 900 + 1 / 60)
    mutual = green(resonator, 250, tap_deg, pin_deg, x)
    loop = green(resonator, 250, pin_deg, pin_deg, x) + green(patch, q, pin_deg, pin_deg, x)
    loop += 1j * x * PIN_OHM
    z = green(resonator, 250, tap_deg, tap_deg, x) - mutual**2 / loop
    current = 2 * math.sqrt(50) / (z + 50) * mutual / loop
    power = sum(abs(current * green(patch, q, pin_deg, end, x)) ** 2 for end in (-92, 92))
    found = lines.pin_filter(x * F0, F0, resonator, patch, 60, tap_deg, pin_deg, 9.7)
    assert found.s11 == approx((z - 50) / (z + 50))
    assert found.kp**2 == approx(power * math.pi / (4 * 50 * 60))


@pytest.mark.parametrize("tap_deg", [-30, 0, 15, 40, 90])
@pytest.mark.parametrize("q_radiation", [60, INF])
def test_without_heat_all_power_is_reflected_or_radiated(tap_deg, q_radiation):
    common = (F, F0, Line(25), Line(50, 91))
    for found in (
        lines.pin_filter(*common, q_radiation, tap_deg, 24, 9.7, port_ohm=75),
        lines.aperture_filter(*common, q_radiation, tap_deg, 0.08, stub_deg=40),
        lines.circular_filter(*common, Line(45, 88), q_radiation, tap_deg, 0.08),
    ):
        assert np.allclose(abs(found.s11) ** 2 + found.kp**2, 1, rtol=1e-9)


def test_weak_coupling_is_the_two_pole_model():
    """The first-order values err as 1/√Q, so every Q is 10 000 times its usual size."""
    f = F0 + (F - F0) / 1e4
    expected = TwoPole(F0, 3.4e-6, 30e4, 250e4, 60e4, 900e4).kp(f)
    tap = lines.tap_for_q(30e4, 25)
    reactance = 3.4e-6 / lines.aperture_coupling(25, 50, 1)
    pair = shortened(25, reactance, 250e4), shortened(50, reactance, 900e4)
    found = lines.aperture_filter(f, F0, *pair, 60e4, tap, reactance)
    assert np.allclose(found.kp, expected, rtol=0.01, atol=0)
    pin_nh = lines.pin_coupling(F0, 25, 50, 30, 1) / 3.4e-6
    pull = 3.4e-6 / (2 * math.sqrt(25 * 50))
    pair = Line(25, 90 * (1 + 25 * pull), 250e4), Line(50, 90 * (1 + 50 * pull), 900e4)
    found = lines.pin_filter(f, F0, *pair, 60e4, tap, 30, pin_nh)
    assert np.allclose(found.kp, expected, rtol=0.01, atol=0)


@pytest.mark.parametrize(
    ("pin_deg", "tap_deg", "half_deg", "coupling"),
    [(24.3, 26.1, 91.2, 0.039), (20.9, 24.9, 90.8, 0.030), (18.3, 24.9, 90.5, 0.023)],
)
def test_symmetric_tunings(pin_deg, tap_deg, half_deg, coupling):
    """One channel of Table 4.5.1."""

    def kp(half):
        pair = Line(25, 90, 250), Line(50, half, 900)
        return lines.pin_filter(F, F0, *pair, 60, tap_deg, pin_deg, 9.7).kp

    assert min(np.arange(90.2, 91.65, 0.1), key=lambda h: asymmetry(kp(h))) == approx(half_deg)
    assert lines.pin_coupling(F0, 25, 50, pin_deg, 9.7) == approx(coupling, abs=0.0005)


@pytest.mark.parametrize("pin_deg", [25, 27.5, 30])
def test_the_rough_loss_is_right_at_a_small_ripple(pin_deg):
    trims = np.arange(-1.5, 0.5, 0.1)
    curves = [
        measure(min((pinned(tap_deg, pin_deg, trim).kp for trim in trims), key=asymmetry))
        for tap_deg in np.arange(16, 30, 0.5)
    ]
    excess, ripples = np.transpose(
        [
            (rough_loss_db(F0, band, 122) - loss, ripple)
            for loss, ripple, band, _ in curves
            if ripple
        ]
    )
    assert excess[0] < 0 < excess[-1]
    assert 0.07 <= np.interp(0, excess, ripples) <= 0.3


def test_moving_the_tap_outwards():
    _, ripple, band, stop = np.transpose([measure(pinned(t, 27.5).kp) for t in (14, 17, 20, 23)])
    assert all(np.diff(ripple) < 0) and all(np.diff(band) < 0)
    assert all(np.diff(stop) > 0) and all(np.diff(40 / (stop - band)) < 0)
    assert len(peaks(pinned(35, 27.5).kp)) == 1


def test_moving_the_pin_outwards():
    taps = np.arange(12, 50)
    sweeps = np.array([[measure(pinned(t, pin).kp) for t in taps] for pin in (20, 25, 30)])
    loss, ripple, band, _ = np.moveaxis(sweeps, 2, 0)
    merged = (ripple == 0).argmax(axis=1)
    assert all(np.diff(band[:, 0]) > 0) and all(np.diff(merged) > 0)
    assert all(np.diff(loss.min(axis=1)) < 0) and all(np.diff(loss.argmin(axis=1)) > 0)
    assert all(loss.argmin(axis=1) >= merged)


@pytest.mark.parametrize("coupling", [0.01, 0.036, 0.068])
def test_an_aperture_lowers_one_resonance_and_leaves_the_other(coupling):
    reactance = coupling / lines.aperture_coupling(25, 25, 1)
    found = lines.aperture_filter(F, F0, Line(25, 90, 900), Line(25, 90, 900), INF, 2, reactance)
    low, high = F[peaks(-abs(found.s11))]
    assert high == approx(F0, abs=0.2)
    # The two lines in phase are one line with twice the reactance: cot(φ) = Xs·f/f0.
    assert 1 / math.tan(math.pi / 2 * low / F0) == approx(reactance * low / F0, abs=2e-4)
    assert (high - low) / low == approx(coupling, rel=0.01)


def test_a_pin_raises_one_resonance_and_leaves_the_other():
    found = lines.pin_filter(F, F0, Line(25, 90, 900), Line(50, 90, 900), INF, 3, 20, 9.7)
    low, high = F[peaks(-abs(found.s11))]
    assert low == approx(F0, abs=0.2)
    assert high > F0 + 30


def test_stubs():
    assert lines.aperture_reactance(5, 45, 25) == approx(0.1)
    common = (1.02 * F0, F0, Line(25, 88, 250), Line(50, 89, 900), 60, 20)
    stubs = lines.aperture_filter(*common, 0.1, stub_deg=45)
    inductor = lines.aperture_filter(*common, lines.aperture_reactance(5, 45.9, 25) / 1.02)
    assert stubs == approx(inductor)


@pytest.mark.parametrize(("q_radiation", "q_loss", "lost_db"), [(60, 900, 1.25), (50, 600, 0.97)])
def test_the_circular_filter_for_l1(q_radiation, q_loss, lost_db):
    shift = (1 / q_radiation + 1 / q_loss) / 2
    reactance = 0.034 / lines.aperture_coupling(25, 50, 1)
    modes = [shortened(50, reactance, q_loss, 1 + sign * shift) for sign in (-1, 1)]
    right, left = (
        lines.circular_filter(
            [1470, 1570, 1590, 1610, 1710],
            F0,
            shortened(25, reactance, 250),
            *pair,
            q_radiation,
            lines.tap_for_q(30, 25),
            reactance,
        )
        for pair in (modes, modes[::-1])
    )
    # The check values are for lumped modes; lines differ by about the relative offset, 1.3 %.
    assert db(right.kp / right.kpe)[1:4] == approx([lost_db, 0, lost_db], abs=0.025)
    assert right.ellipticity[2] == approx(1, abs=0.02)
    assert right.kpe[0] > right.kpe[-1]  # the lower skirt is the shallower
    assert right.kpe**2 + left.kpe**2 == approx(right.kp**2)


def test_the_resonator_does_not_change_the_ellipticity():
    first, second = (
        lines.circular_filter(F, F0, resonator, Line(50, 88), Line(50, 89.5), 60, tap, 0.08)
        for resonator, tap in ((Line(25, 88, 250), 20), (Line(25, 70, 40), 50))
    )
    assert np.allclose(first.ellipticity, second.ellipticity, atol=1e-7)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: Line(0), "ohm is 0"),
        (lambda: Line(50, q_loss=-1), "q_loss is -1"),
        (lambda: lines.external_q(0, 25), "tap_deg is 0"),
        (lambda: lines.tap_for_q(2, 25), r"q_external is 2, .* gives 3\.14"),
        (lambda: lines.aperture_reactance(5, 90, 25), "stub_deg is 90"),
        (lambda: lines.pin_filter(F, F0, Line(25), Line(50, 80), 60, 20, 85, 9), "pin_deg is 85"),
        (lambda: lines.aperture_filter(F, F0, Line(25), Line(50), 60, 95, 0.1), "tap_deg is 95"),
        (lambda: lines.aperture_filter(0, F0, Line(25), Line(50), 60, 20, 0.1), "f_mhz is 0"),
    ],
)
def test_bad_input_is_named(call, named):
    with pytest.raises(InputError, match=named):
        call()
