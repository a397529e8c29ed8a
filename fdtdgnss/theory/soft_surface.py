"""Estimates for a corrugated ground, as on a choke ring (Bankov 2014, §6.2).

A narrow groove is a shorted line. A quarter wave deep it stops the current across it, and its walls
stop the field along it, so the surface is soft: neither polarisation runs along it. A magnetic
dipole on such a plane has the pattern cos θ in every cut. A disc lacks the currents beyond its rim.
"""

import math

import numpy as np

from fdtdgnss.conventions import ETA0, wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.radiation import Angles, Field
from fdtdgnss.theory.waves import gauss, wavenumber


@checked
def soft_depth(f_mhz: float, eps_r: float = 1.0) -> float:
    """The depth at which grooves with that filling make the surface soft."""
    return wavelength_mm(f_mhz) / (4 * math.sqrt(eps_r))


@checked
def surface_impedance(
    depth: float, width: float, period: float, f_mhz: float, eps_r: float = 1.0
) -> complex:
    """In Ω, for E across the grooves (eq. 6.2.1, with the filling's own wave impedance)."""
    if width > period:
        raise InputError(f"width is {width:g}, but must be at most the period, {period:g}")
    if width >= (widest := 2 * soft_depth(f_mhz, eps_r)):
        raise InputError(
            f"width is {width:g}, but must be below {widest:.4g}, or a second mode enters a groove"
        )
    index = math.sqrt(eps_r)
    return 1j * ETA0 / index * width / period * math.tan(wavenumber(f_mhz) * index * depth)


@checked
def pattern(radius: float, f_mhz: float, theta: Angles, phi: Angles) -> Field:
    """A dipole My on a soft disc, over its zenith field on a soft plane (eqs. 6.2.9 to 6.2.15).

    It is zero at θ = 180 for any radius, so it tells nothing of the front-to-back ratio.
    """
    from scipy.special import exp1

    kr = wavenumber(f_mhz) * radius
    sin, cos = np.abs(np.sin(np.radians(theta))), np.cos(np.radians(theta))
    # The book's integrals of J0 ∓ J2 out to infinity converge badly. With the Bessel functions as
    # integrals over an angle, the radial one is E1. The nodes crowd where that has its logarithm.
    nodes, weights = gauss(1.0, 64 + 2 * math.ceil(kr))
    alpha, weights = math.pi * nodes**3, 3 * math.pi * nodes**2 * weights
    lag = 1 - sin[..., None] + 2 * sin[..., None] * np.sin(alpha / 2) ** 2
    beyond = exp1(1j * kr * lag) * weights
    missing = beyond @ np.cos(alpha) ** 2 + cos * (beyond @ np.sin(alpha) ** 2)
    level = np.maximum(cos, 0) + missing / (2 * math.pi)
    return level * np.cos(np.radians(phi)), -level * np.sin(np.radians(phi))
