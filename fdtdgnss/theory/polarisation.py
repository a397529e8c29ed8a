"""Circular polarisation from two modes, each a parallel resonator (Bankov 2014, §1.8).

With one feed the two are in series, and tuned f0/Q0 apart so that their phases are ±45° at f0. With
a reactive divider they are equal, and fed through lines that differ by a quarter wave.
"""

import math
from typing import NamedTuple

from fdtdgnss.conventions import DB_LIMIT
from fdtdgnss.theory.checks import checked


class Response(NamedTuple):
    """The input impedance, and the field towards +z up to a common factor."""

    impedance: complex
    ex: complex
    ey: complex


def axial_ratio_db(ex: complex, ey: complex) -> float:
    """The major over the minor axis. The book's ellipticity in dB is its negative."""
    right, left = abs(ex + 1j * ey), abs(ex - 1j * ey)
    if right == left:
        return DB_LIMIT
    return min(20 * math.log10((right + left) / abs(right - left)), DB_LIMIT)


@checked
def mode_impedance(f_mhz: float, f0_mhz: float, q0: float, mode_ohm: float) -> complex:
    """One mode near its resonance (eq. 1.8.6)."""
    return mode_ohm / complex(1, 2 * q0 * (f_mhz - f0_mhz) / f0_mhz)


@checked
def split_mhz(f0_mhz: float, q0: float) -> float:
    """How far apart one feed needs the two modes (eq. 1.8.9)."""
    return f0_mhz / q0


@checked
def split_sides(side: float, q0: float) -> tuple[float, float]:
    """Length and width that split a square so; a probe at x = y then gives RHCP."""
    return side * (1 - 1 / (2 * q0)), side * (1 + 1 / (2 * q0))


@checked
def corner_cut(side: float, q0: float) -> float:
    """The leg of the two opposite corner cuts that split a square so: ΔS/S = 1/(2·Q0)."""
    return side / math.sqrt(2 * q0)


@checked
def single_feed(
    f_mhz: float, f0_mhz: float, q0: float, mode_ohm: float = 50.0, split: float = 1.0
) -> Response:
    """One probe, with the mode along x above f0 (RHCP). `split` is in units of f0/Q0."""
    shift = split * split_mhz(f0_mhz, q0) / 2
    along_x = mode_impedance(f_mhz, f0_mhz + shift, q0, mode_ohm)
    along_y = mode_impedance(f_mhz, f0_mhz - shift, q0, mode_ohm)
    return Response(along_x + along_y, along_x, along_y)


@checked
def reactive_dual_feed(
    f_mhz: float, f0_mhz: float, q0: float, mode_ohm: float = 100.0, line_ohm: float = 100.0
) -> Response:
    """Two uncoupled probes on a T-junction: x directly, y through a quarter wave at f0 (RHCP)."""
    z = mode_impedance(f_mhz, f0_mhz, q0, mode_ohm)
    angle = math.pi / 2 * f_mhz / f0_mhz
    # The voltage and the current at the junction for one volt on the far probe.
    volts = math.cos(angle) + 1j * line_ohm / z * math.sin(angle)
    amperes = math.cos(angle) / z + 1j * math.sin(angle) / line_ohm
    return Response(1 / (1 / z + amperes / volts), 1, 1 / volts)


@checked
def linear_band_mhz(f0_mhz: float, q0: float, vswr: float = 3.0) -> float:
    """The band within that VSWR of one matched mode."""
    return split_mhz(f0_mhz, q0) * (vswr - 1) / math.sqrt(vswr)


@checked
def circular_band_mhz(f0_mhz: float, q0: float, vswr: float = 3.0) -> float:
    """The band within that VSWR of a matched single feed or reactive dual feed."""
    return split_mhz(f0_mhz, q0) * math.sqrt(2 * (vswr - 1))


@checked
def axial_ratio_band_mhz(f0_mhz: float, q0: float, limit_db: float = 3.0) -> float:
    """The band within that axial ratio of the same two feeds."""
    ratio = 10 ** (limit_db / 20)
    return split_mhz(f0_mhz, q0) * (ratio - 1) / math.sqrt(ratio)
