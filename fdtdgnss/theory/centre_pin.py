"""A pin at the centre of a rectangular patch (Bankov 2014, §1.5 and §1.8).

The working modes have a node there and do not see it. The capacitor mode E00, whose field is
uniform, rises from zero frequency; a capacitor in series with the pin lifts it further.
"""

import cmath
import math

import numpy as np
from scipy.special import j0

from fdtdgnss.conventions import ETA0
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.pins import Pin, input_impedance, zenith_field
from fdtdgnss.theory.polarisation import axial_ratio_db
from fdtdgnss.theory.radiation import Field, field_of, half_phases, power, sinc
from fdtdgnss.theory.rectangle import cavity_mhz
from fdtdgnss.theory.waves import capacitor_ohm, inductor_ohm, root, wavenumber


def _next_even_mhz(length: float, width: float, eps_r: float) -> float:
    """Just below the next mode that has a field at the centre."""
    return (1 - 1e-6) * cavity_mhz(max(length, width), width, eps_r, m=2)


@checked
def capacitor_mode_mhz(
    length: float,
    width: float,
    height: float,
    eps_r: float,
    radius: float,
    capacitor_pf: float = math.inf,
) -> float:
    """The resonance of E00 with a pin of that radius; an infinite capacitor is a contact."""
    pin = [Pin(0.0, 0.0, radius, capacitor_pf=capacitor_pf)]
    highest = _next_even_mhz(length, width, eps_r)

    def reactance(f: float) -> float:
        return input_impedance(length, width, height, eps_r, f, pin).imag

    if reactance(highest) <= 0:
        raise InputError("the pin is too thick or its capacitor too small for the cavity model")
    return root(reactance, 1e-4 * highest, highest)


@checked
def tuning_capacitor_pf(
    length: float, width: float, height: float, eps_r: float, radius: float, f_mhz: float
) -> float:
    """The capacitor in series with the pin that puts E00 at f."""
    lowest = capacitor_mode_mhz(length, width, height, eps_r, radius)
    highest = _next_even_mhz(length, width, eps_r)
    if not lowest < f_mhz < highest:
        raise InputError(
            f"f_mhz is {f_mhz:g}, but a capacitor tunes this patch only from {lowest:.0f} to"
            f" {highest:.0f} MHz; change its size or the pin's radius"
        )
    reactance = input_impedance(length, width, height, eps_r, f_mhz, [Pin(0.0, 0.0, radius)]).imag
    return capacitor_ohm(1.0, f_mhz) / reactance


@checked
def capacitor_mode_ohm(
    length: float, width: float, height: float, eps_r: float, radius: float, f_mhz: float
) -> float:
    """The radiation resistance in series with the pin."""
    k = wavenumber(f_mhz)
    inside = k * math.sqrt(eps_r)

    def edge(distance: float, extent: float, phase: np.ndarray) -> np.ndarray:
        """The radiation integral of the cavity's Green function along an edge."""
        count = math.ceil(extent * (2 / distance + inside / math.pi))
        order = np.arange(-count, count + 1)
        decay = np.sqrt((2 * math.pi * order / extent) ** 2 - inside**2 + 1e-12j * inside**2)
        weights = np.exp(-decay * distance) / (decay * (1 - np.exp(-2 * decay * distance)))
        return sinc(phase[..., None] + math.pi * order) @ weights

    def field(theta: np.ndarray, phi: np.ndarray) -> Field:
        u, v = half_phases(length, width, k, theta, phi)
        along_x = -np.sin(v) * edge(width / 2, length, u)
        return field_of(along_x, np.sin(u) * edge(length / 2, width, v), theta, phi)

    return ETA0 * (k**2 * height * float(j0(inside * radius)) / math.pi) ** 2 * power(field)


@checked
def capacitor_mode_q(
    length: float,
    width: float,
    height: float,
    eps_r: float,
    radius: float,
    capacitor_pf: float = math.inf,
) -> float:
    """The radiation Q of E00, from the slope of the pin's reactance."""
    body = (length, width, height, eps_r)
    f, step = capacitor_mode_mhz(*body, radius, capacitor_pf), 1e-5
    pin = [Pin(0.0, 0.0, radius, capacitor_pf=capacitor_pf)]
    below, above = (input_impedance(*body, f * share, pin).imag for share in (1 - step, 1 + step))
    return (above - below) / (4 * step * capacitor_mode_ohm(*body, radius, f))


@checked
def dual_feed_axial_ratio_db(
    side: float,
    height: float,
    eps_r: float,
    q0: float,
    offset: float,
    radius: float,
    centre_radius: float | None = None,
) -> float:
    """At the resonance of a square patch with two probes behind an ideal 50 Ω hybrid.

    The probes couple through the field that does not resonate, and a centre pin shorts most of it.
    """
    pins = [Pin(offset, 0.0, radius, 50.0, volts=1), Pin(0.0, offset, radius, 50.0, volts=-1j)]
    if centre_radius is not None:
        pins.append(Pin(0.0, 0.0, centre_radius))
    f = cavity_mhz(side, side, eps_r)
    return axial_ratio_db(*zenith_field(side, side, height, eps_r, f, pins, q0))


@checked
def line_impedance(
    f_mhz: float, f0_mhz: float, line_ohm: float, q0: float, place: float, pin_nh: float = math.inf
) -> complex:
    """The patch as a line that is half a wave long at f0, with an inductor across its middle.

    The probe, without its own inductance, is at `place` of the way from the middle to an end. The
    losses are spread along the line.
    """
    half = math.pi / 2 * f_mhz / f0_mhz * complex(1 / (2 * q0), 1)
    middle = cmath.tanh(half) - 1j * line_ohm / inductor_ohm(pin_nh, f_mhz)
    between = cmath.tanh(place * half)
    inwards = (middle + between) / (1 + middle * between)
    return line_ohm / (inwards + cmath.tanh((1 - place) * half))


@checked
def line_mode_mhz(f0_mhz: float, line_ohm: float, pin_nh: float) -> float:
    """The resonance that the inductor adds to that line, below f0: 2ωL = Zc·cot(πf/2f0)."""
    ratio = line_ohm / (2 * inductor_ohm(pin_nh, f0_mhz))
    return f0_mhz * root(lambda s: math.pi / 2 * s - math.atan2(ratio, s), 0.0, 1.0)
