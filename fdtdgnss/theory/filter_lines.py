"""An antenna-filter as two open half-wave lines (Bankov 2014, §4.2 and §4.4).

One line is the resonator, tapped by the feed, and the other the patch. Each loss is a resistor at
both ends of its line, and Kp² is the share of the incident power that reaches those for radiation.
A pin is an inductor between two points of the lines. An aperture is a series reactance that both
lines share at their centres. Places are in degrees from a line's centre, at f0.

The circuits are solved from the open ends towards the feed. Voltage and current stay a pair of
unknown scale and are never divided, so a line without loss has no singular frequency.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fdtdgnss.errors import InputError
from fdtdgnss.theory import rectangle
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.filter_synthesis import CircularResponse
from fdtdgnss.theory.two_pole import check_positive, check_qs, frequencies, loaded_q
from fdtdgnss.theory.waves import inductor_ohm

_State = tuple[np.ndarray, np.ndarray]  # volts and amperes


@dataclass(frozen=True)
class Line:
    """A resonator or a patch mode. Alone it resonates at f0·90°/half_deg."""

    ohm: float
    half_deg: float = 90.0
    q_loss: float = math.inf  # heat alone

    def __post_init__(self) -> None:
        check_positive(ohm=self.ohm, half_deg=self.half_deg)
        check_qs(q_loss=self.q_loss)


class Response(NamedTuple):
    """The reflection at the tap, and the root of the radiated over the incident power."""

    s11: np.ndarray
    kp: np.ndarray


@checked
def end_ohm(line_ohm: float, q0: float) -> float:
    """The resistor at each end that gives a half-wave line that Q (eq. 4.2.1)."""
    return 4 * line_ohm * q0 / math.pi


def patch_ohm(width: float, height: float, eps_r: float) -> float:
    """The patch's impedance as a line, without its fringe (eq. 4.2.2)."""
    return rectangle.line_ohm(width, height, eps_r)


def _sine_squared(name: str, place_deg: float) -> float:
    if not 0 < abs(place_deg) <= 90:
        raise InputError(f"{name} is {place_deg:g}, but must be within ±90 and not 0")
    return math.sin(math.radians(place_deg)) ** 2


def external_q(tap_deg: float, resonator_ohm: float, port_ohm: float = 50.0) -> float:
    """Qc of a tap, to first order."""
    check_positive(resonator_ohm=resonator_ohm, port_ohm=port_ohm)
    return math.pi * port_ohm / (2 * resonator_ohm * _sine_squared("tap_deg", tap_deg))


@checked
def tap_for_q(q_external: float, resonator_ohm: float, port_ohm: float = 50.0) -> float:
    """The tap's place in degrees for that Qc."""
    least = external_q(90, resonator_ohm, port_ohm)
    if q_external < least:
        raise InputError(
            f"q_external is {q_external:g}, but even a tap at the end gives {least:.3g}: "
            "raise resonator_ohm"
        )
    return math.degrees(math.asin(math.sqrt(least / q_external)))


def pin_coupling(
    f0_mhz: float, resonator_ohm: float, patch_ohm: float, pin_deg: float, pin_nh: float
) -> float:
    """k of a pin, to first order: too high unless ωL is well above the lines' impedances."""
    check_positive(f0_mhz=f0_mhz, resonator_ohm=resonator_ohm, patch_ohm=patch_ohm, pin_nh=pin_nh)
    mean_ohm = math.sqrt(resonator_ohm * patch_ohm) * _sine_squared("pin_deg", pin_deg)
    return 2 * mean_ohm / (math.pi * inductor_ohm(pin_nh, f0_mhz))


@checked
def aperture_coupling(resonator_ohm: float, patch_ohm: float, reactance: float) -> float:
    """k of an aperture, to first order. `reactance` is Xs, in units of `resonator_ohm`."""
    return 2 / math.pi * reactance * math.sqrt(resonator_ohm / patch_ohm)


def _check_stub(stub_deg: float) -> None:
    if not 0 <= stub_deg < 90:
        raise InputError(f"stub_deg is {stub_deg:g}, but must be at least 0 and below 90")


def aperture_reactance(stub_ohm: float, stub_deg: float, resonator_ohm: float) -> float:
    """Xs of a slot that is two shorted stubs in parallel (eq. 4.2.4)."""
    check_positive(stub_ohm=stub_ohm, resonator_ohm=resonator_ohm)
    _check_stub(stub_deg)
    return stub_ohm * math.tan(math.radians(stub_deg)) / (2 * resonator_ohm)


def _relative(f_mhz: ArrayLike, f0_mhz: float, q_radiation: float, port_ohm: float) -> np.ndarray:
    """f/f0, after the checks that every circuit needs."""
    check_positive(f0_mhz=f0_mhz, port_ohm=port_ohm)
    check_qs(q_radiation=q_radiation)
    return frequencies(f_mhz) / f0_mhz


def _check_place(name: str, place_deg: float, *lines: Line) -> None:
    half = min(line.half_deg for line in lines)
    if not abs(place_deg) <= half:
        raise InputError(f"{name} is {place_deg:g}, but must be on the line, within ±{half:g}")


def _along(state: _State, line: Line, deg: np.ndarray) -> _State:
    volts, amperes = state
    cos, sin = np.cos(np.radians(deg)), 1j * np.sin(np.radians(deg))
    return volts * cos + amperes * line.ohm * sin, amperes * cos + volts / line.ohm * sin


def _arm(line: Line, deg: np.ndarray, q_radiation: float = math.inf) -> _State:
    """The state that far from an end that has 1 V."""
    volts = np.ones_like(deg)
    return _along((volts, volts / end_ohm(line.ohm, loaded_q(line.q_loss, q_radiation))), line, deg)


def _in_parallel(first: _State, second: _State) -> _State:
    """Each side is scaled by the other's voltage."""
    return first[0] * second[0], first[1] * second[0] + second[1] * first[0]


def _at_port(towards: _State, away: _State, port_ohm: float) -> tuple[np.ndarray, np.ndarray]:
    """S11, and the scale of `towards` for an incident wave of 1."""
    volts, amperes = _in_parallel(towards, away)
    forward = volts + port_ohm * amperes
    return (volts - port_ohm * amperes) / forward, 2 * math.sqrt(port_ohm) * away[0] / forward


def pin_filter(
    f_mhz: ArrayLike,
    f0_mhz: float,
    resonator: Line,
    patch: Line,
    q_radiation: float,
    tap_deg: float,
    pin_deg: float,
    pin_nh: float,
    port_ohm: float = 50.0,
) -> Response:
    """A pin at `pin_deg` on both lines. A tap of the same sign is on the pin's side."""
    x = _relative(f_mhz, f0_mhz, q_radiation, port_ohm)
    check_positive(pin_nh=pin_nh)
    _check_place("tap_deg", tap_deg, resonator)
    _check_place("pin_deg", pin_deg, resonator, patch)
    if tap_deg > pin_deg:  # mirrored, so that the walk from the positive end meets the pin first
        tap_deg, pin_deg = -tap_deg, -pin_deg
    near, far = (_arm(patch, x * (patch.half_deg + s * pin_deg), q_radiation) for s in (-1, 1))
    volts, amperes = _in_parallel(near, far)
    pin = volts + 1j * x * inductor_ohm(pin_nh, f0_mhz) * amperes, amperes
    beyond = _arm(resonator, x * (resonator.half_deg - pin_deg))
    towards = _along(_in_parallel(pin, beyond), resonator, x * (pin_deg - tap_deg))
    s11, scale = _at_port(towards, _arm(resonator, x * (resonator.half_deg + tap_deg)), port_ohm)
    ends = np.hypot(abs(near[0]), abs(far[0])) * abs(beyond[0] * scale)
    return Response(s11, ends / math.sqrt(end_ohm(patch.ohm, q_radiation)))


def circular_filter(
    f_mhz: ArrayLike,
    f0_mhz: float,
    resonator: Line,
    along_x: Line,
    along_y: Line,
    q_radiation: float,
    tap_deg: float,
    reactance: float,
    stub_deg: float = 0.0,
    port_ohm: float = 50.0,
) -> CircularResponse:
    """Two patch modes over a round hole, which the resonator crosses at 45° to both.

    A shorter line along x gives RHCP. The hole is as in `aperture_filter`.
    """
    x = _relative(f_mhz, f0_mhz, q_radiation, port_ohm)
    check_positive(reactance=reactance)
    _check_stub(stub_deg)
    _check_place("tap_deg", tap_deg, resonator)
    stub = math.radians(stub_deg)
    hole = 1j * reactance * resonator.ohm * (np.tan(stub * x) / math.tan(stub) if stub else x)
    # The hole has a reactance for each mode, and 1/√2 of the resonator's current crosses each.
    modes = [_arm(line, x * line.half_deg, q_radiation) for line in (along_x, along_y)]
    first, second = (2 * line_volts + hole * line_amperes for line_volts, line_amperes in modes)
    volts, amperes = _arm(resonator, x * resonator.half_deg)
    drop = hole * (modes[0][0] * second + modes[1][0] * first)
    centre = volts * first * second + drop * amperes, amperes * first * second
    towards = _along(centre, resonator, x * abs(tap_deg))
    away = _arm(resonator, x * (resonator.half_deg - abs(tap_deg)))
    s11, scale = _at_port(towards, away, port_ohm)
    drive = hole * amperes * scale
    return CircularResponse(
        s11,
        drive * second / math.sqrt(end_ohm(along_x.ohm, q_radiation)),
        drive * first / math.sqrt(end_ohm(along_y.ohm, q_radiation)),
    )


def aperture_filter(
    f_mhz: ArrayLike,
    f0_mhz: float,
    resonator: Line,
    patch: Line,
    q_radiation: float,
    tap_deg: float,
    reactance: float,
    stub_deg: float = 0.0,
    port_ohm: float = 50.0,
) -> Response:
    """An aperture whose `reactance` at f0 is Xs, in units of the resonator's impedance.

    It grows with frequency as that of a shorted stub `stub_deg` long, or of an inductor for 0.
    """
    # Two equal modes at ±45° are one mode along the resonator.
    both = circular_filter(
        f_mhz, f0_mhz, resonator, patch, patch, q_radiation, tap_deg, reactance, stub_deg, port_ohm
    )
    return Response(both.s11, both.kp)
