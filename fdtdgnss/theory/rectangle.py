"""The rectangular patch on an infinite ground (Bankov 2014, §1.3 to §1.5).

The working mode has half a wave along `length`, which lies along x. Each half of the patch is a
line, shorted at the centre and open at the edge, and resonates when it is π/2 long. `overhang` is
how far the substrate reaches beyond the metal: 0 is the book's flush line and inf is microstrip.
"""

import math

import numpy as np

from fdtdgnss.conventions import ETA0, MHZ, MU0
from fdtdgnss.errors import InputError
from fdtdgnss.theory.edge import flush_phase
from fdtdgnss.theory.microstrip import microstrip_phase
from fdtdgnss.theory.waves import frequency_mhz, gauss, root, wavenumber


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
    # Between the plates, the fringe dies away as exp(−πx/h).
    flush = math.exp(-math.pi * overhang / height)
    line = (length / 2, width, height, eps_r, f_mhz)
    phase = flush * flush_phase(*line, singular) + (1 - flush) * microstrip_phase(*line)
    return phase - math.pi / 2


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


def resonant_length(
    f_mhz: float,
    width: float | None,
    height: float,
    eps_r: float,
    overhang: float = 0.0,
    *,
    singular: bool = False,
) -> float:
    """The length that resonates at f. A width of None means a square."""

    def excess(length: float) -> float:
        across = length if width is None else width
        return _excess_phase(length, across, height, eps_r, f_mhz, overhang, singular)

    longest = 2 * math.pi / wavenumber(f_mhz)
    if excess(1e-4 * longest) >= 0:
        return longest / (2 * math.sqrt(eps_r))
    return root(excess, 1e-4 * longest, longest)


def _field(
    length: float, width: float, k: float, theta: np.ndarray, phi: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    u = k * length / 2 * np.sin(theta) * np.cos(phi)
    v = k * width / 2 * np.sin(theta) * np.sin(phi)
    ends = np.cos(u) * np.sinc(v / np.pi)
    sides = length / (2 * width) * np.sin(v) * (np.sinc(0.5 - u / np.pi) - np.sinc(0.5 + u / np.pi))
    return (
        ends * np.cos(phi) - sides * np.sin(phi),
        -np.cos(theta) * (sides * np.cos(phi) + ends * np.sin(phi)),
    )


def directivity(length: float, width: float, f_mhz: float) -> float:
    """Towards the zenith, as a ratio."""
    angles, weights = gauss(math.pi / 2)
    e_theta, e_phi = _field(length, width, wavenumber(f_mhz), angles[:, None], angles)
    return math.pi / float(weights * np.sin(angles) @ (e_theta**2 + e_phi**2) @ weights)


def radiation_q(length: float, width: float, height: float, eps_r: float, f_mhz: float) -> float:
    """The cavity's energy over what its four edges radiate (eq. 1.8.2)."""
    kh = wavenumber(f_mhz) * height
    return eps_r * math.pi * length * directivity(length, width, f_mhz) / (8 * kh * width)


def loss_q(height: float, f_mhz: float, tan_delta: float, conductivity: float) -> float:
    """The Q of the heat in the dielectric and in both plates (eq. 1.4.22); σ is in S/m."""
    surface_ohm = math.sqrt(math.pi * f_mhz * MHZ * MU0 / conductivity)
    loss = tan_delta + 2 * surface_ohm / (wavenumber(f_mhz) * height * ETA0)
    return 1 / loss if loss else math.inf


def edge_resistance(length: float, width: float, height: float, eps_r: float, q0: float) -> float:
    """The resistance at resonance for a probe on a radiating edge: 2·Zc·Q0/π (§1.5)."""
    return 2 * ETA0 * height * q0 / (math.pi * math.sqrt(eps_r) * width)


def feed_offset(length: float, edge_ohm: float, wanted_ohm: float) -> float:
    """The probe's distance from the centre; the edge itself if even that gives too little."""
    if not (edge_ohm > 0 and wanted_ohm >= 0):
        raise InputError("the resistances must be positive")
    return length / math.pi * math.asin(math.sqrt(min(wanted_ohm / edge_ohm, 1.0)))
