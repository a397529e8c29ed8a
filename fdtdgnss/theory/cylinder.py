"""Magnetic currents on an infinite metal cylinder round the z axis (Bankov 2014, §6.4). Exact.

A current M fixes the tangential field on the surface, M = E × n. Each of its harmonics exp(−jnφ)
leaves as a Hankel wave, so with x = kR·sin θ and w = jⁿ·exp(−jnφ):

    Eθ = −j/(2π²R·sin θ) · Σ w·Mφ / Hn(x)
    Eφ = −1/(2π²R) · Σ w·(Mz − Mφ·n·cos θ/(x·sin θ)) / Hn′(x)

Mφ and Mz are the integrals of the current times exp(jnφ′ + jkz′·cos θ). The field is r·exp(jkr)·E
in volts, with its phase referred to the origin, which lies on the axis.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fdtdgnss.analysis.polarisation import axial_ratio_db
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import check, checked
from fdtdgnss.theory.radiation import Angles, Field, sinc
from fdtdgnss.theory.waves import wavenumber

_ON_AXIS = 1e-9  # sin θ
_SECTOR_STEP = 0.25  # degrees


@dataclass(frozen=True)
class Element:
    """A patch as two filaments, each with a uniform magnetic current of `weight` volts.

    An "axial" patch has E along the axis: two arcs at z0 ± axial_size/2, whose current flows
    towards +φ. An "azimuthal" one has two lines at ± arc_size/2 along the surface from φ0, whose
    current flows towards +z. So a positive weight is a gap with E towards +z, or towards −φ. On a
    large cylinder, equal filaments of the two kinds give Eθ = Eφ straight above them.
    """

    kind: Literal["axial", "azimuthal"]
    axial_size: float
    arc_size: float
    phi0: float = 0.0
    z0: float = 0.0
    weight: complex = 1.0

    def __post_init__(self) -> None:
        if self.kind not in ("axial", "azimuthal"):
            raise InputError(f'kind is "{self.kind}", but must be "axial" or "azimuthal"')
        if not cmath.isfinite(self.weight):
            raise InputError(f"weight is {self.weight}, but must be finite")
        check(axial_size=self.axial_size, arc_size=self.arc_size, phi0=self.phi0, z0=self.z0)

    def spectrum(self, radius: float, kz: np.ndarray, n: np.ndarray) -> np.ndarray:
        """Mφ of an axial patch or Mz of an azimuthal one, in V·mm."""
        along, around = kz * self.axial_size / 2, n * self.arc_size / (2 * radius)
        if self.kind == "axial":
            shape = self.arc_size * sinc(around) * np.cos(along)
        else:
            shape = self.axial_size * sinc(along) * np.cos(around)
        return 2 * self.weight * shape * np.exp(1j * (n * math.radians(self.phi0) + kz * self.z0))


@checked
def pattern(
    elements: Sequence[Element], radius: float, f_mhz: float, theta: Angles, phi: Angles
) -> Field:
    """Eθ and Eφ in volts. θ, from 0 to 180, and φ are broadcast against each other.

    Along the axis the field of an axial patch has no limit, and is NaN.
    """
    _check_fit(elements, radius)
    theta = np.asarray(theta, float)
    if not np.all((theta >= 0) & (theta <= 180)):
        raise InputError("theta must lie from 0 to 180; turn phi by 180 for the other side")
    k = wavenumber(f_mhz)
    # Beyond n = x the terms die within a few x^(1/3). The deep shadow needs all their digits.
    last = math.ceil(k * radius + 10 * (k * radius) ** (1 / 3) + 10)
    n = np.arange(-last, last + 1)
    rows, row_of = np.unique(np.radians(theta), return_inverse=True)
    sin, cos = np.sin(rows)[:, None], np.cos(rows)[:, None]
    on_axis = sin < _ON_AXIS
    sin = np.where(on_axis, 1, sin)
    x = k * radius * sin

    spectra = {kind: np.zeros((len(rows), len(n)), complex) for kind in ("axial", "azimuthal")}
    for element in elements:
        spectra[element.kind] += element.spectrum(radius, k * cos, n)
    m_phi, m_z = spectra.values()
    over_value, over_slope = _hankel_reciprocals(last, x)
    terms = np.array(
        [1j * m_phi * over_value / sin, (m_z - m_phi * n * cos / (x * sin)) * over_slope]
    )
    terms *= -1 / (2 * math.pi**2 * radius)
    terms[:, on_axis[:, 0]] = np.nan if any(one.kind == "axial" for one in elements) else 0

    waves = np.exp(-1j * np.radians(phi)[..., None] * n)
    e_theta, e_phi = np.einsum("c...n,...n->c...", terms[:, row_of.reshape(theta.shape)], waves)
    return e_theta, e_phi


@checked
def triplet_weight(
    radius: float, f_mhz: float, axial_size: float, arc_size: float, spacing: float
) -> complex:
    """The weight of the middle patch of `triplet` that gives RHCP at θ = 90, φ = 0."""
    if not axial_size or not arc_size:
        raise InputError("axial_size and arc_size must be positive, or a patch radiates nothing")
    elements = _triplet(axial_size, arc_size, spacing, 1)
    # In this plane the outer patches give only Eθ, and the middle one only Eφ.
    e_theta, e_phi = pattern(elements, radius, f_mhz, 90.0, 0.0)
    return complex(-1j * e_theta / e_phi)


@checked
def triplet(
    radius: float, f_mhz: float, axial_size: float, arc_size: float, spacing: float
) -> list[Element]:
    """Axial patches of weight 1 at z = ±spacing/2, and an azimuthal one between them, for RHCP."""
    weight = triplet_weight(radius, f_mhz, axial_size, arc_size, spacing)
    return _triplet(axial_size, arc_size, spacing, weight)


@checked
def circular_sector(
    elements: Sequence[Element], radius: float, f_mhz: float, level_db: float = -3.0
) -> tuple[float, float]:
    """How far from θ = 90, φ = 0 the ellipticity Ke stays above `level_db`, on the worse side.

    The first angle is in the plane of the axis, the second in the cross-section.
    """

    def reach(widest: float, theta_share: float, phi_share: float) -> float:
        off = np.arange(0, widest, _SECTOR_STEP)
        sides = np.array([off, -off])
        field = pattern(elements, radius, f_mhz, 90 + theta_share * sides, phi_share * sides)
        ke_db = -axial_ratio_db(np.stack(field, axis=-1)).max(axis=0)
        if ke_db.min() >= level_db:
            return widest
        first = int(np.argmax(ke_db < level_db))
        pair = [first, first - 1]
        return float(np.interp(level_db, ke_db[pair], off[pair])) if first else 0.0

    return reach(90.0, 1, 0), reach(180.0, 0, 1)


@checked
def ring(elements: Sequence[Element], count: int) -> list[Element]:
    """`count` copies of the elements, evenly spaced round the cylinder and in phase."""
    turns = [360 * step / count for step in range(count)]
    return [replace(one, phi0=one.phi0 + turn) for turn in turns for one in elements]


@checked
def ring_variation(
    elements: Sequence[Element], count: int, radius: float, f_mhz: float
) -> tuple[float, float]:
    """The `ring`'s swing in dB and in degrees, peak to peak round θ = 90.

    With both kinds of patch, each figure is that of the worse of Eθ and Eφ.
    """
    period = np.linspace(0, 360 / count, 721)
    e_theta, e_phi = pattern(ring(elements, count), radius, f_mhz, 90.0, period)
    fields = np.array([e_theta if one.kind == "axial" else e_phi for one in elements if one.weight])
    if not fields.size or not fields.all():
        raise InputError("the ring radiates nothing at theta = 90, so it has no variation")
    swing_db = np.ptp(20 * np.log10(np.abs(fields)), axis=1).max()
    return float(swing_db), math.degrees(np.ptp(np.unwrap(np.angle(fields)), axis=1).max())


@checked
def smallest_ring(
    elements: Sequence[Element],
    radius: float,
    f_mhz: float,
    max_db: float = 2.0,
    max_deg: float = 20.0,
) -> int:
    """The least count whose `ring_variation` keeps within both limits, and whose patches fit."""
    _check_fit(elements, radius)
    # A floor on the width ends the search for mere filaments too.
    width = max(0.1 / wavenumber(f_mhz), *(one.arc_size for one in elements))
    most = max(1, math.floor(2 * math.pi * radius / width))
    for count in range(1, most + 1):
        swing_db, swing_deg = ring_variation(elements, count, radius, f_mhz)
        if swing_db <= max_db and swing_deg <= max_deg:
            return count
    raise InputError(
        f"no ring keeps within {max_db:g} dB and {max_deg:g}°, since only {most} patches fit "
        "round the cylinder; make them narrower, or widen the limits"
    )


def _triplet(axial_size: float, arc_size: float, spacing: float, weight: complex) -> list[Element]:
    outer = [Element("axial", axial_size, arc_size, z0=side * spacing / 2) for side in (-1, 1)]
    return [outer[0], Element("azimuthal", axial_size, arc_size, weight=weight), outer[1]]


def _check_fit(elements: Sequence[Element], radius: float) -> None:
    if not elements:
        raise InputError("elements is empty, but must hold at least one patch")
    widest, girth = max(one.arc_size for one in elements), 2 * math.pi * radius
    if widest > girth * (1 + 1e-9):
        raise InputError(f"arc_size is {widest:g}, but the cylinder is only {girth:g} mm round")


def _hankel_reciprocals(last: int, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """jⁿ/Hn(x) and jⁿ/Hn′(x) for n from −last to last. Both are even in n."""
    from scipy.special import hankel2

    orders = np.arange(last + 1)
    # A high order overflows near the axis, where its term is nothing.
    with np.errstate(all="ignore"):
        h = hankel2(np.arange(-1, last + 2), x)
        both = 1j ** (orders % 4) / np.array([h[:, 1:-1], (h[:, :-2] - h[:, 2:]) / 2])
    both = np.where(np.isfinite(both), both, 0)[..., np.abs(np.arange(-last, last + 1))]
    return both[0], both[1]
