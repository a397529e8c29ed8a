"""Pins in a rectangular cavity with magnetic walls (Bankov 2014, eqs. 1.4.25 to 1.4.42).

Each pin is a tube of uniform current, and the cavity's Green function gives their impedance matrix.
All losses, radiation included, enter as ε·(1 − j/Q0). There is no fringe, so the resonances are the
cavity's. The origin is at the centre of the patch, and `length` lies along x.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import j0

from fdtdgnss.conventions import ETA0
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.rectangle import cavity_mhz
from fdtdgnss.theory.waves import capacitor_ohm, inductor_ohm, wavenumber

THINNEST = 1e-5  # radius over the longer side; the series grows as its inverse
LEAST_LOSS = 1e-9  # keeps a lossless cavity finite exactly at a resonance


@dataclass(frozen=True)
class Pin:
    """A pin from the ground to the patch: a short, unless it is given something in series."""

    x: float
    y: float
    radius: float
    ohm: float = 0.0
    inductor_nh: float = 0.0
    capacitor_pf: float = math.inf
    volts: complex = 0.0

    def load(self, f_mhz: float) -> complex:
        """The impedance in series with the pin."""
        reactance = inductor_ohm(self.inductor_nh, f_mhz) - capacitor_ohm(self.capacitor_pf, f_mhz)
        return complex(self.ohm, reactance)


def _check(length: float, width: float, pins: Sequence[Pin]) -> None:
    least = THINNEST * max(length, width)
    for pin in pins:
        where = f"the pin at ({pin.x:g}, {pin.y:g})"
        if not pin.radius >= least:
            raise InputError(f"{where} has radius {pin.radius:g} mm; give it at least {least:g}")
        if not (abs(pin.x) + pin.radius <= length / 2 and abs(pin.y) + pin.radius <= width / 2):
            raise InputError(f"{where} reaches beyond the patch; move it inwards")
        if not (pin.ohm >= 0 and pin.inductor_nh >= 0 and pin.capacitor_pf > 0):
            raise InputError(f"{where} needs ohm ≥ 0, inductor_nh ≥ 0 and capacitor_pf > 0")
    for a, b in combinations(pins, 2):
        if math.hypot(a.x - b.x, a.y - b.y) < a.radius + b.radius:
            raise InputError(
                f"the pins at ({a.x:g}, {a.y:g}) and ({b.x:g}, {b.y:g}) overlap; move them apart"
            )


def _green(
    length: float, width: float, k: complex, a: tuple[float, float], b: tuple[float, float]
) -> complex:
    """A cosine series across, closed form along: the terms fall with the distance along."""
    if abs(a[1] - b[1]) > abs(a[0] - b[0]):
        return _green(width, length, k, (a[1], a[0]), (b[1], b[0]))
    left, right = sorted((a[0] + length / 2, b[0] + length / 2))
    order = np.arange(math.ceil(width / math.pi * (16 / (right - left) + abs(k))) + 1)
    across = order * math.pi / width
    decay = np.sqrt(across**2 - k**2)
    along = (
        np.exp(-decay * (right - left))
        * (1 + np.exp(-2 * decay * left))
        * (1 + np.exp(-2 * decay * (length - right)))
        / (2 * decay * (1 - np.exp(-2 * decay * length)))
    )
    shapes = np.cos(across * (a[1] + width / 2)) * np.cos(across * (b[1] + width / 2))
    return complex(np.sum(np.where(order, 2, 1) * shapes * along)) / width


def _lossy_wavenumber(eps_r: float, f_mhz: float, q0: float) -> complex:
    return wavenumber(f_mhz) * cmath.sqrt(eps_r * complex(1, -max(1 / q0, LEAST_LOSS)))


def _tube_factors(eps_r: float, f_mhz: float, pins: Sequence[Pin]) -> np.ndarray:
    """The mean of a standing wave round each pin, over its value on the axis."""
    return j0(wavenumber(f_mhz) * math.sqrt(eps_r) * np.array([pin.radius for pin in pins]))


@checked
def impedance_matrix(
    length: float,
    width: float,
    height: float,
    eps_r: float,
    f_mhz: float,
    pins: Sequence[Pin],
    q0: float = math.inf,
) -> np.ndarray:
    """Z between the pins, without what is in series with them."""
    _check(length, width, pins)
    k, tube = _lossy_wavenumber(eps_r, f_mhz, q0), _tube_factors(eps_r, f_mhz, pins)
    green = np.empty((len(pins), len(pins)), complex)
    for i, pin in enumerate(pins):
        x, y, r = pin.x, pin.y, pin.radius
        rim = ((x + r, y), (x - r, y), (x, y + r), (x, y - r))
        green[i, i] = tube[i] * np.mean([_green(length, width, k, (x, y), at) for at in rim])
        for j, other in enumerate(pins[:i]):
            mutual = _green(length, width, k, (x, y), (other.x, other.y))
            green[i, j] = green[j, i] = tube[i] * tube[j] * mutual
    return 1j * wavenumber(f_mhz) * ETA0 * height * green


def _loaded(
    length: float,
    width: float,
    height: float,
    eps_r: float,
    f_mhz: float,
    pins: Sequence[Pin],
    q0: float,
) -> np.ndarray:
    z = impedance_matrix(length, width, height, eps_r, f_mhz, pins, q0)
    return z + np.diag([pin.load(f_mhz) for pin in pins])


def input_impedance(
    length: float,
    width: float,
    height: float,
    eps_r: float,
    f_mhz: float,
    pins: Sequence[Pin],
    q0: float = math.inf,
) -> complex:
    """What a source in the first pin sees, with every pin's series parts (eq. 1.4.29)."""
    if not pins:
        raise InputError("pins is empty; give at least the probe")
    z = _loaded(length, width, height, eps_r, f_mhz, pins, q0)
    return complex(1 / np.linalg.inv(z)[0, 0])


def zenith_field(
    length: float,
    width: float,
    height: float,
    eps_r: float,
    f_mhz: float,
    pins: Sequence[Pin],
    q0: float = math.inf,
) -> tuple[complex, complex]:
    """Ex and Ey towards +z, up to a common factor, from the `volts` in the pins.

    Sources of 50 Ω stand for an ideal isolated divider.
    """
    z = _loaded(length, width, height, eps_r, f_mhz, pins, q0)
    currents = np.linalg.solve(z, [pin.volts for pin in pins]) * _tube_factors(eps_r, f_mhz, pins)
    k = _lossy_wavenumber(eps_r, f_mhz, q0)

    def radiated(side: float, places: list[float]) -> complex:
        """The voltage summed along one edge, less that along the opposite one."""
        return complex(currents @ np.sin(k * np.array(places))) / cmath.cos(k * side / 2)

    return radiated(length, [pin.x for pin in pins]), radiated(width, [pin.y for pin in pins])


@checked
def probe_reactance(
    length: float, width: float, height: float, eps_r: float, offset: float, radius: float
) -> float:
    """The reactance of a probe at (offset, 0), at the resonance of the mode along the length."""
    # The resonant term is odd about its pole, and drops out of the mean.
    f, probe = cavity_mhz(length, width, eps_r), [Pin(offset, 0.0, radius)]
    either_side = [
        input_impedance(length, width, height, eps_r, f * share, probe)
        for share in (0.9999, 1.0001)
    ]
    return sum(either_side).imag / 2
