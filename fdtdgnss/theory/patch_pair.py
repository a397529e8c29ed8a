"""The coupling of two patches on an infinite ground, in their E-plane (Bankov 2014, §7.3)."""

import math

import numpy as np

from fdtdgnss.conventions import ETA0
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.miniature import half_wave_side
from fdtdgnss.theory.rectangle import line_ohm
from fdtdgnss.theory.waves import gauss, wavenumber


@checked
def edge_admittance(distance: float, width: float, f_mhz: float) -> complex:
    """The mutual admittance of two parallel edges with uniform voltages, in S (eq. 7.3.23)."""
    k = wavenumber(f_mhz)
    # With t = distance·sinh(u), the peak of 1/r at a small distance is gone.
    u, weights = gauss(1.0, 64)
    reach = math.asinh(width / distance)
    along, apart = distance * np.sinh(reach * u), distance * np.cosh(reach * u)
    currents = 2 * k**2 * reach * weights @ ((width - along) * np.exp(-1j * k * apart))
    corner = math.hypot(distance, width)
    charges = 2 * (np.exp(-1j * k * distance) / distance - np.exp(-1j * k * corner) / corner)
    return complex(1j * (currents - charges) / (2 * math.pi * k * ETA0))


@checked
def coupling(spacing: float, height: float, eps_r: float, f_mhz: float) -> complex:
    """Of two square half-wave patches, their centres that far apart (eqs. 7.3.24 to 7.3.39).

    The even and the odd mode differ by the real part in frequency, as a share of it, and by twice
    the imaginary part in 1/Q.
    """
    side = half_wave_side(f_mhz, eps_r)
    if spacing <= side:
        raise InputError(f"spacing is {spacing:g}, but must exceed the side, {side:.3g} mm")
    distances = (spacing - side, spacing, spacing, spacing + side)
    admittance = sum(edge_admittance(distance, side, f_mhz) for distance in distances)
    return 2j * line_ohm(side, height, eps_r) * admittance / math.pi


def splitting(spacing: float, height: float, eps_r: float, f_mhz: float) -> float:
    """Δf/f between the even and the odd mode."""
    return abs(coupling(spacing, height, eps_r, f_mhz).real)
