"""The cross-section of an arm made of parallel strips (Bankov 2014, §5.3).

The book lays the strips flat, one radius above the plane midway to the opposite arm. On a tube they
are curved, and the opposite arm bears the opposite charge. There the harmonic cos(nψ) of the charge
meets the permittivity (εr + 1)/2·(1 − K²x)/(1 + Kx), with K = (εr − 1)/(εr + 1) and
x = (inner/outer radius)^2n. The powers of x in its inverse are a row of images.
"""

import math
from collections.abc import Sequence

import numpy as np

from fdtdgnss.conventions import ETA0
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.helix_line import OHM_PER_NEPER

_CHARGES = 24  # on each strip
_FAINTEST_IMAGE = 1e-6


@checked
def even_odd_ohm(radius: float, width: float, gap: float) -> tuple[float, float]:
    """Of each of two equal strips, narrow beside the radius. Between them there is twice Z_odd."""
    from scipy.special import ellipk, ellipkm1

    m = (gap / (gap + 2 * width)) ** 2
    even = 2 * OHM_PER_NEPER * math.log(4 * radius / math.sqrt(width * (width + gap)))
    if even <= 0:
        raise InputError(f"width {width:g} and gap {gap:g} are too much for radius {radius:g}")
    return even, float(ETA0 / 2 * ellipk(m) / ellipkm1(m))


@checked
def pair_admittance(radius: float, width: float, gap: float) -> np.ndarray:
    """The admittance matrix of two equal strips, in siemens (eq. 5.3.11)."""
    even, odd = (1 / ohm for ohm in even_odd_ohm(radius, width, gap))
    return np.array([[even + odd, even - odd], [even - odd, even + odd]]) / 2


def _distances(widths: Sequence[float], gap: float) -> np.ndarray:
    """Between line charges on Chebyshev's nodes, which crowd at the edges as the charge does."""
    if not len(widths) or not all(0 < width < math.inf for width in widths):
        raise InputError(f"widths is {tuple(widths)}, but must be one or more positive numbers")
    half = np.array(widths)[:, None] / 2
    middles = np.cumsum(2 * half + gap, axis=0) - half
    angles = (np.arange(_CHARGES) + 0.5) * math.pi / _CHARGES
    x = (middles - half * np.cos(angles)).ravel()
    # A charge's distance from itself, its spacing over 2π, makes a lone strip exact.
    return abs(x[:, None] - x) + np.diag((half * np.sin(angles)).ravel() / (2 * _CHARGES))


def _solved(potentials: np.ndarray) -> np.ndarray:
    on_strip = np.repeat(np.eye(len(potentials) // _CHARGES), _CHARGES, axis=0)
    return on_strip.T @ np.linalg.solve(OHM_PER_NEPER * potentials, on_strip)


@checked
def flat_admittance(radius: float, widths: Sequence[float], gap: float) -> np.ndarray:
    """The admittance matrix of any row of flat strips in air, in siemens."""
    x = _distances(widths, gap)
    return _solved(np.log(np.hypot(x, 2 * radius) / x))


@checked
def tube_admittance(
    radius: float,
    widths: Sequence[float],
    gap: float,
    wall: float = 0.0,
    eps_r: float = 1.0,
    tan_delta: float = 0.0,
) -> np.ndarray:
    """The capacitance matrix of strips on a tube, times the speed of light.

    Without a wall that is their admittance matrix. It is complex if the wall has losses.
    """
    x = _distances(widths, gap)
    if (span := sum(widths) + gap * (len(widths) - 1)) >= math.pi * radius:
        raise InputError(
            f"the strips are {span:.3g} mm across, and meet the opposite arm at "
            f"{math.pi * radius:.3g} mm; use narrower strips or gaps"
        )
    sine, cosine = np.sin(x / (2 * radius)) ** 2, np.cos(x / (2 * radius)) ** 2

    def images(depth: float) -> np.ndarray:
        """The sum of 2·depthⁿ·cos(nψ)/n over the odd n."""
        below = (1 - depth) ** 2
        return np.log((below + 4 * depth * cosine) / (below + 4 * depth * sine)) / 2

    if not wall:
        return _solved(images(1.0))
    eps = eps_r * complex(1, -tan_delta) if tan_delta else eps_r
    k, ratio = (eps - 1) / (eps + 1), max(1 - wall / radius, 0.0) ** 2
    potentials, weight, depth = images(1.0), k * (1 + k), ratio
    while abs(weight) * depth > _FAINTEST_IMAGE:
        potentials = potentials + weight * images(depth)
        weight, depth = weight * k**2, depth * ratio
    return _solved(potentials * 2 / (eps + 1))


@checked
def dipole_permittivity(radius: float, wall: float, eps_r: float) -> float:
    """That of the first harmonic: by so much a tube weakens the far field of the charges on it."""
    k, x = (eps_r - 1) / (eps_r + 1), max(1 - wall / radius, 0.0) ** 2
    return (eps_r + 1) / 2 * (1 - k**2 * x) / (1 + k * x)


@checked
def step_up(admittance: np.ndarray, fed: int = 0) -> float:
    """By how much joined strips raise the resistance: the fed one's share of the current, to −2."""
    return float(abs(admittance.sum() / admittance[fed].sum()) ** 2)
