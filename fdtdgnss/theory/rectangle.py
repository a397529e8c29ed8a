"""The rectangular patch on an infinite ground (Bankov 2014, §1.3 to §1.5).

The working mode has half a wave along `length`, which lies along x. Each half of the patch is a
line, shorted at the centre and open at the edge, and resonates when it is π/2 long. `overhang` is
how far the substrate reaches beyond the metal: 0 is the book's flush line and inf is microstrip.
"""

import math
from functools import partial

import numpy as np

from fdtdgnss.conventions import ETA0, MHZ, MU0
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.edge import flush_phase, flush_share
from fdtdgnss.theory.microstrip import microstrip_phase
from fdtdgnss.theory.radiation import (
    Angles,
    Field,
    above_ground,
    field_of,
    half_phases,
    power,
    sinc,
)
from fdtdgnss.theory.waves import frequency_mhz, root, wavenumber


@checked
def cavity_mhz(length: float, width: float, eps_r: float, m: int = 1, n: int = 0) -> float:
    """Magnetic walls and no fringe: m half-waves along the length, n along the width."""
    return frequency_mhz(math.pi * math.hypot(m / length, n / width) / math.sqrt(eps_r))


def _excess_phase(
    length: float,
    width: float,
    height: float,
    eps_r: float,
    f_mhz: float,
    overhang: float,
    singular: bool,
) -> float:
    flush = flush_share(overhang, height)
    line = (length / 2, width, height, eps_r, f_mhz)
    phase = flush * flush_phase(*line, singular) + (1 - flush) * microstrip_phase(*line)
    return phase - math.pi / 2


@checked
def resonance_mhz(
    length: float,
    width: float,
    height: float,
    eps_r: float,
    overhang: float = 0.0,
    *,
    singular: bool = False,
) -> float:
    """The resonance of the mode along `length`. `singular` selects the book's own edge."""
    highest = 2 * cavity_mhz(length, width, 1.0)
    return root(
        lambda f: _excess_phase(length, width, height, eps_r, f, overhang, singular),
        1e-6 * highest,
        highest,
    )


@checked
def resonant_length(
    f_mhz: float,
    width: float | None,
    height: float,
    eps_r: float,
    overhang: float = 0.0,
    *,
    singular: bool = False,
) -> float:
    """The length that resonates at f. A width of None means a square.

    On a substrate so thick that the edges alone would resonate, it is the cavity's length.
    """

    def excess(length: float) -> float:
        across = length if width is None else width
        return _excess_phase(length, across, height, eps_r, f_mhz, overhang, singular)

    longest = 2 * math.pi / wavenumber(f_mhz)
    if excess(1e-4 * longest) >= 0:
        return longest / (2 * math.sqrt(eps_r))
    return root(excess, 1e-4 * longest, longest)


def _field(length: float, width: float, k: float, theta: Angles, phi: Angles) -> Field:
    u, v = half_phases(length, width, k, theta, phi)
    sides = length / (2 * width) * np.sin(v) * (sinc(np.pi / 2 - u) - sinc(np.pi / 2 + u))
    return field_of(sides, np.cos(u) * sinc(v), theta, phi)


@checked
def pattern(length: float, width: float, f_mhz: float, theta: Angles, phi: Angles) -> Field:
    """Eθ and Eφ of all four edges, relative to the zenith (eqs. 1.4.7 to 1.4.12)."""
    return above_ground(partial(_field, length, width, wavenumber(f_mhz)), theta, phi)


@checked
def directivity(length: float, width: float, f_mhz: float) -> float:
    """Towards the zenith, as a ratio."""
    return 4 * math.pi / power(partial(_field, length, width, wavenumber(f_mhz)))


@checked
def radiation_q(length: float, width: float, height: float, eps_r: float, f_mhz: float) -> float:
    """The cavity's energy over what its four edges radiate (eq. 1.8.2)."""
    kh = wavenumber(f_mhz) * height
    return eps_r * math.pi * length * directivity(length, width, f_mhz) / (8 * kh * width)


@checked
def loss_q(height: float, f_mhz: float, tan_delta: float, conductivity: float) -> float:
    """The Q of the heat in the dielectric and in both plates (eq. 1.4.22); σ is in S/m."""
    surface_ohm = math.sqrt(math.pi * f_mhz * MHZ * MU0 / conductivity)
    loss = tan_delta + 2 * surface_ohm / (wavenumber(f_mhz) * height * ETA0)
    return 1 / loss if loss else math.inf


@checked
def line_ohm(width: float, height: float, eps_r: float) -> float:
    """The impedance Zc of the line between the plates, without its fringe (eq. 1.5.3)."""
    return ETA0 * height / (math.sqrt(eps_r) * width)


@checked
def edge_resistance(length: float, width: float, height: float, eps_r: float, q0: float) -> float:
    """The resistance at resonance for a probe on a radiating edge: 2·Zc·Q0/π (§1.5)."""
    return 2 * line_ohm(width, height, eps_r) * q0 / math.pi


@checked
def input_resistance(length: float, edge_ohm: float, offset: float) -> float:
    """The resistance at resonance for a probe at `offset` from the centre."""
    return edge_ohm * math.sin(math.pi * offset / length) ** 2


@checked
def feed_offset(length: float, edge_ohm: float, wanted_ohm: float) -> float:
    """The probe's distance from the centre; the edge itself if even that gives too little."""
    return length / math.pi * math.asin(math.sqrt(min(wanted_ohm / edge_ohm, 1.0)))
