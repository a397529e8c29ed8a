"""Wavenumbers, reactances and the numerical steps that the closed forms share."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from fdtdgnss.conventions import MHZ, wavelength_mm


def wavenumber(f_mhz: float) -> float:
    """k in free space, in 1/mm."""
    return 2 * math.pi / wavelength_mm(f_mhz)


def frequency_mhz(k: float) -> float:
    """The frequency at which the wavenumber in free space is k."""
    return k / wavenumber(1.0)


def inductor_ohm(inductor_nh: float, f_mhz: float) -> float:
    """ωL."""
    return 2 * math.pi * f_mhz * MHZ * inductor_nh * 1e-9


def capacitor_ohm(capacitor_pf: float, f_mhz: float) -> float:
    """1/(ωC), which is 0 for the infinite capacitor that stands for a contact."""
    return 1 / (2 * math.pi * f_mhz * MHZ * capacitor_pf * 1e-12)


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """The zero of a function that changes sign between the two bounds."""
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-14 * high))


@cache
def gauss(upper: float, count: int = 32) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights of the Gauss-Legendre rule on 0..upper."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) * upper / 2, weights * upper / 2
