"""An arm of a quadrifilar helix as a line with a resistor at each end (Bankov 2014, §5.2).

The line runs between the arm and the plane midway to the opposite arm, so its impedance is half
that of the pair. The band of a matched arm is `polarisation.linear_band_mhz`.
"""

import math

from fdtdgnss.conventions import ETA0
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.waves import wavenumber

OHM_PER_NEPER = ETA0 / (2 * math.pi)  # the 60 Ω before a line's logarithm


def _check_thin(name: str, size: float, radius: float) -> None:
    if size >= 2 * radius:
        raise InputError(f"{name} is {size:g}, but must be below twice the radius, {2 * radius:g}")


@checked
def wire_ohm(radius: float, diameter: float) -> float:
    """The line impedance of an arm of round wire (eq. 5.2.6)."""
    _check_thin("diameter", diameter, radius)
    return OHM_PER_NEPER * math.acosh(2 * radius / diameter)


@checked
def strip_ohm(radius: float, width: float) -> float:
    """The line impedance of an arm of flat strip (eq. 5.2.7)."""
    _check_thin("width", width, radius)
    return OHM_PER_NEPER * (math.log(8 * radius / width) + (width / (2 * radius)) ** 2 / 8)


def _angle(half_wave: bool) -> float:
    return math.pi if half_wave else math.pi / 2


@checked
def radiation_q(line_ohm: float, arm_ohm: float, *, half_wave: bool = False) -> float:
    """Eq. 5.2.5 gives half of this, since it takes the arm's line impedance for the pair's."""
    return _angle(half_wave) * line_ohm / (2 * arm_ohm)


@checked
def end_ohm(line_ohm: float, q0: float, *, half_wave: bool = False) -> float:
    """The resistor at a shorted end that stands for half of the loss (eq. 5.2.8, for a high Q)."""
    return _angle(half_wave) * line_ohm / (4 * q0)


@checked
def open_end_ohm(line_ohm: float, shorted_ohm: float) -> float:
    """The resistor at an open end that takes as much power (eq. 5.2.11)."""
    return line_ohm**2 / shorted_ohm


@checked
def loop_impedance(f_mhz: float, length: float, line_ohm: float, shorted_ohm: float) -> complex:
    """A half-wave line with that resistor at its input and at its far end (eq. 5.2.10)."""
    angle = wavenumber(f_mhz) * length
    volts = complex(shorted_ohm * math.cos(angle), line_ohm * math.sin(angle))
    amperes = complex(math.cos(angle), shorted_ohm / line_ohm * math.sin(angle))
    return shorted_ohm + volts / amperes


@checked
def self_phased_impedance(
    f_mhz: float, long: float, short: float, line_ohm: float, shorted_ohm: float
) -> complex:
    """Two loops of these lengths in parallel. For a source across the loops, double both ohms."""
    return 1 / sum(1 / loop_impedance(f_mhz, one, line_ohm, shorted_ohm) for one in (long, short))
