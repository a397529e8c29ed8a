"""Estimates for a source at the centre of a thin round ground (Bankov 2014, §6.1).

The disc is taken to carry the currents of an infinite ground. Those that are missing beyond its rim
radiate as a wave from the rim, whose strength is the source's field at the horizon. On the axis all
of the rim is in phase, so a larger disc has no smaller back lobe.

That is physical optics, which `book=True` gives. At right angles to a half-plane the exact edge
wave is √2 times as strong, and by default the rim's wave is raised by that factor at all angles.
"""

import cmath
import math

import numpy as np

from fdtdgnss.analysis.polarisation import decibels
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.plane_sources import Source
from fdtdgnss.theory.radiation import Angles, Field
from fdtdgnss.theory.waves import wavenumber

EXACT_EDGE = math.sqrt(2)  # over that of physical optics

_HARMONICS = 32  # of the field at the horizon: enough for a source several wavelengths across
_HORIZON = math.sin(math.radians(0.5))
_RIM_POINTS = 4096  # resolve the integrand's peak that near to the horizon


@checked
def back_field(source: Source, radius: float, f_mhz: float, book: bool = False) -> complex:
    """Eθ at θ = 180, φ = 0, over the zenith field on an infinite ground."""
    wave = _horizon_series(source, f_mhz)[1] * cmath.exp(-1j * wavenumber(f_mhz) * radius) / 4
    return complex(wave if book else EXACT_EDGE * wave)


@checked
def zenith_field(source: Source, radius: float, f_mhz: float, book: bool = False) -> complex:
    """Over that on an infinite ground (eq. 6.1.23, with its sign corrected)."""
    return 1 - back_field(source, radius, f_mhz, book)


@checked
def front_to_back_db(source: Source, radius: float, f_mhz: float, book: bool = False) -> float:
    """Eq. 6.1.25, likewise corrected. Too high for a source with a null near the horizon."""
    back = back_field(source, radius, f_mhz, book)
    return float(decibels(np.asarray(abs(1 - back) / max(abs(back), 1e-30)) ** 2))


@checked
def pattern(
    source: Source, radius: float, f_mhz: float, theta: Angles, phi: Angles, book: bool = False
) -> Field:
    """Eθ and Eφ on the scale of `back_field` (eq. 6.1.14). θ and φ are broadcast.

    The rim's wave has a pole at the horizon, so within 0.5° of it the field is NaN.
    """
    kr = wavenumber(f_mhz) * radius
    rows, row_of = np.unique(np.radians(theta), return_inverse=True)
    # The integral round the rim is a convolution in φ, so it goes harmonic by harmonic.
    alpha = np.linspace(0, 2 * math.pi, _RIM_POINTS + 2 * math.ceil(kr), endpoint=False)
    weights = _horizon_series(source, f_mhz) * (1 if book else EXACT_EDGE) / (2 * len(alpha))
    m = np.arange(_HARMONICS)
    even = np.cos(m[:, None] * alpha) * np.cos(alpha)
    odd = np.sin(m[:, None] * alpha) * np.sin(alpha)
    terms = np.full((2, len(rows), _HARMONICS), np.nan, complex)
    for row in np.flatnonzero(np.abs(np.cos(rows)) > _HORIZON):
        u = 1 - np.sin(rows[row]) * np.cos(alpha)
        wave = np.exp(-1j * kr * u) / u
        terms[:, row] = -np.cos(rows[row]) * weights * (even @ wave), weights * (odd @ wave)
    of_theta, of_phi = terms[:, row_of.reshape(np.shape(theta))]
    turns = np.radians(phi)[..., None] * m
    e_theta, e_phi = source.pattern(f_mhz, theta, phi)
    return (
        e_theta + np.einsum("...m,...m->...", of_theta, np.cos(turns)),
        e_phi + np.einsum("...m,...m->...", of_phi, np.sin(turns)),
    )


def _horizon_series(source: Source, f_mhz: float) -> np.ndarray:
    """Eθ at the horizon as Σ a·cos mφ. The book's g is the term m = 1, from a fit of two terms."""
    e_theta, _ = source.pattern(f_mhz, 90.0, np.linspace(0, 360, 2 * _HARMONICS, endpoint=False))
    return np.fft.rfft(e_theta).real[:_HARMONICS] / _HARMONICS
