"""The disc and the ring on an infinite ground (Bankov 2014, §1.3 and §1.4).

The working mode is Ez = Z(x·r/radius)·cos φ, with x = k·√ε·radius and Z a sum of J1 and Y1. `hole`
is the inner radius over the outer one. Both rims are open, and without overhang the substrate has
the metal's outline, hole included.
"""

import math
from functools import cache, partial

import numpy as np
from scipy.special import jv, jvp, yv, yvp

from fdtdgnss.conventions import ETA0
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.edge import edge_admittance, flush_share
from fdtdgnss.theory.radiation import Angles, Field, above_ground, power
from fdtdgnss.theory.waves import frequency_mhz, root, wavenumber


def _mismatch(x: float, hole: float, inner: float = 0.0, outer: float = 0.0) -> float:
    """Eq. 1.3.15, for rims with these susceptances in units of the dielectric's admittance."""
    j_outer = jvp(1, x) - outer * jv(1, x)
    if not hole:
        return float(j_outer)
    t = hole * x
    j_inner, y_inner = jvp(1, t) + inner * jv(1, t), yvp(1, t) + inner * yv(1, t)
    return float(j_outer * y_inner - j_inner * (yvp(1, x) - outer * yv(1, x)))


@checked
@cache
def cavity_root(hole: float = 0.0) -> float:
    """x between magnetic walls: from 1.8412 for a disc down to 1 for a narrow ring."""
    return root(partial(_mismatch, hole=hole), 0.9, 1.9)


@checked
def cavity_mhz(radius: float, eps_r: float, hole: float = 0.0) -> float:
    """The resonance without a fringe."""
    return frequency_mhz(cavity_root(hole) / (radius * math.sqrt(eps_r)))


def _flush_mhz(radius: float, height: float, eps_r: float, hole: float, singular: bool) -> float:
    index = math.sqrt(eps_r)

    def mismatch(x: float) -> float:
        f = frequency_mhz(x / (radius * index))

        def rim(share: float) -> float:
            along = index / (x * share)
            return ETA0 / index * edge_admittance(height, eps_r, f, along, singular).imag

        return _mismatch(x, hole, rim(hole) if hole else 0.0, rim(1.0))

    # The edges can move the root either way, so walk up to the first change of sign.
    low = 0.5
    sign = mismatch(low)
    for high in np.arange(0.75, 4.0, 0.25).tolist():
        if mismatch(high) * sign <= 0:
            return frequency_mhz(root(mismatch, low, high) / (radius * index))
        low = high
    return cavity_mhz(radius, eps_r, hole)


def _wide_mhz(radius: float, height: float, eps_r: float, hole: float) -> float:
    """The cavity that is as much larger as a disc's capacitance asks (Shen and others, 1977)."""
    fringe = max(math.log(math.pi * radius / (2 * height)) + 1.7726, 0.0)
    outer = radius * math.sqrt(1 + 2 * height / (math.pi * radius * eps_r) * fringe)
    return cavity_mhz(outer, eps_r, max(hole * radius - (outer - radius), 0.0) / outer)


@checked
def resonance_mhz(
    radius: float,
    height: float,
    eps_r: float,
    overhang: float = 0.0,
    *,
    hole: float = 0.0,
    singular: bool = False,
) -> float:
    """The resonance with the edges. `overhang` and `singular` are as for the rectangle."""
    flush = flush_share(overhang, height)
    wide = _wide_mhz(radius, height, eps_r, hole)
    return flush * _flush_mhz(radius, height, eps_r, hole, singular) + (1 - flush) * wide


@checked
def resonant_radius(
    f_mhz: float,
    height: float,
    eps_r: float,
    overhang: float = 0.0,
    *,
    hole: float = 0.0,
    singular: bool = False,
) -> float:
    """The outer radius that resonates at f; the cavity's, if the substrate is too thick."""

    def excess(radius: float) -> float:
        return resonance_mhz(radius, height, eps_r, overhang, hole=hole, singular=singular) - f_mhz

    cavity = cavity_mhz(1.0, eps_r, hole) / f_mhz
    if not excess(cavity / 2) > 0 > excess(4 * cavity):
        return cavity
    return root(excess, cavity / 2, 4 * cavity)


def _shape(hole: float, share: float) -> float:
    """Z at that share of the outer radius."""
    x = cavity_root(hole)
    second = yv(1, share * x) * jvp(1, x) / yvp(1, x) if hole else 0.0
    return float(jv(1, share * x) - second)


def _energy(hole: float) -> float:
    """The integral of Z²·r over the metal of a patch of radius 1, by Lommel's formula."""
    x = cavity_root(hole)
    inner = (hole**2 - x**-2) * _shape(hole, hole) ** 2
    return ((1 - x**-2) * _shape(hole, 1.0) ** 2 - inner) / 2


def _field(k_radius: float, hole: float, theta: Angles, phi: Angles) -> Field:
    """The book's eq. 1.4.51 uses J1(s)/s for both components, which holds for small s only."""
    s = k_radius * np.sin(theta)
    outer, inner = _shape(hole, 1.0), hole * _shape(hole, hole)
    j0, j2 = (outer * jv(n, s) - inner * jv(n, hole * s) for n in (0, 2))
    return (j0 - j2) / 2 * np.cos(phi), -(j0 + j2) / 2 * np.cos(theta) * np.sin(phi)


@checked
def pattern(radius: float, f_mhz: float, theta: Angles, phi: Angles, hole: float = 0.0) -> Field:
    """Eθ and Eφ relative to the zenith, for a probe on the x axis."""
    field = partial(_field, wavenumber(f_mhz) * radius, hole)
    e_theta, e_phi = above_ground(field, theta, phi)
    zenith, _ = field(0.0, 0.0)
    return e_theta / zenith, e_phi / zenith


@checked
def directivity(radius: float, f_mhz: float, hole: float = 0.0) -> float:
    """Towards the zenith, as a ratio."""
    field = partial(_field, wavenumber(f_mhz) * radius, hole)
    return 4 * math.pi * float(field(0.0, 0.0)[0]) ** 2 / power(field)


@checked
def radiation_q(
    radius: float, height: float, eps_r: float, f_mhz: float, hole: float = 0.0
) -> float:
    """The cavity's energy over what its rims radiate (eq. 1.4.52, with the full pattern)."""
    k = wavenumber(f_mhz)
    return math.pi * eps_r * _energy(hole) / (k * height * power(partial(_field, k * radius, hole)))


@checked
def input_resistance(
    radius: float, height: float, eps_r: float, q0: float, offset: float, hole: float = 0.0
) -> float:
    """The resistance at resonance for a probe at `offset` from the centre."""
    share = abs(offset) / radius
    if not hole - 1e-12 <= share <= 1 + 1e-12:
        raise InputError(
            f"offset is {offset:g} mm, but the metal reaches from {hole * radius:g} to {radius:g}"
        )
    stored = math.pi * math.sqrt(eps_r) * cavity_root(hole) * radius * _energy(hole)
    return q0 * ETA0 * height * _shape(hole, share) ** 2 / stored


@checked
def feed_offset(
    radius: float, height: float, eps_r: float, q0: float, wanted_ohm: float, hole: float = 0.0
) -> float:
    """The probe's distance from the centre; the better rim if no place gives that resistance."""

    def excess(offset: float) -> float:
        return input_resistance(radius, height, eps_r, q0, offset, hole) - wanted_ohm

    if excess(hole * radius) >= 0:
        return hole * radius
    return root(excess, hole * radius, radius) if excess(radius) > 0 else radius
