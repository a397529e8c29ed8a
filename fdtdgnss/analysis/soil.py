"""A free-space pattern over flat soil (Bankov 2014, §6.3).

Towards θ the direct ray meets the one that left towards 180° − θ and was reflected:

    Eθ = Eθ(θ) − Rv·Eθ(180° − θ)·P,    Eφ = Eφ(θ) + Rh·Eφ(180° − θ)·P,    P = exp(−2jkH·cos θ)

Rv and Rh are ratios of the tangential E, both −1 on metal. The book prints +Rv, with which a
vertical dipole would cancel its own image. The soil is taken not to change the antenna's currents.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fdtdgnss.analysis.polarisation import decibels
from fdtdgnss.conventions import EPS0, ETA0, MHZ, wavelength_mm

_NULL = 1e-3  # of the largest field: below it, a ratio would be the pattern's noise


@dataclass(frozen=True)
class Surface:
    """A plane with the same impedance at every angle, as a good conductor has. Zero is metal."""

    impedance_ohm: complex

    def __str__(self) -> str:
        z = self.impedance_ohm
        return f"a surface of ({z.real:g} + j{z.imag:g}) Ω" if z else "metal"

    def reflection(self, theta: np.ndarray, f_mhz: float) -> tuple[np.ndarray, np.ndarray]:
        """Rv and Rh."""
        z, cos = self.impedance_ohm / ETA0, np.cos(np.radians(theta))
        return (z - cos) / (z + cos), (z * cos - 1) / (z * cos + 1)


@dataclass(frozen=True)
class Soil:
    """A uniform half-space."""

    eps_r: float
    conductivity: float = 0.0  # S/m

    def __str__(self) -> str:
        return f"soil of ε = {self.eps_r:g} and {self.conductivity:g} S/m"

    def reflection(self, theta: np.ndarray, f_mhz: float) -> tuple[np.ndarray, np.ndarray]:
        """Rv and Rh, by Fresnel."""
        eps = self.eps_r - 1j * self.conductivity / (2 * math.pi * f_mhz * MHZ * EPS0)
        cos = np.cos(np.radians(theta))
        inside = np.sqrt(eps - 1 + cos**2)  # ε − sin²θ would lose its digits at the horizon
        return (inside - eps * cos) / (inside + eps * cos), (cos - inside) / (cos + inside)


class Change(NamedTuple):
    """Of one component of the field, against free space. NaN in its nulls."""

    amplitude_db: np.ndarray
    phase_deg: np.ndarray  # within ±180
    range_mm: np.ndarray  # the phase as a path: positive if it lags, so that a range reads long


def field_over(
    ground: Surface | Soil,
    height: float,
    f_mhz: float,
    theta: np.ndarray,
    upward: np.ndarray,
    downward: np.ndarray,
) -> np.ndarray:
    """The far field with the ground at z = −height, its phase still referred to the origin.

    `upward` and `downward` are the free-space fields towards θ ≤ 90 and towards 180 − θ, as
    [..., Eθ or Eφ]. `theta` is broadcast against their leading axes.
    """
    vertical, horizontal = ground.reflection(theta, f_mhz)
    delay = np.exp(-4j * np.pi * height / wavelength_mm(f_mhz) * np.cos(np.radians(theta)))
    return upward + np.stack([-vertical * delay, horizontal * delay], axis=-1) * downward


def change(over_soil: np.ndarray, free: np.ndarray, f_mhz: float) -> Change:
    """From the same component, such as the right-hand one, with and without the ground."""
    known = np.abs(free) > _NULL * np.abs(free).max()
    ratio = np.where(known, over_soil / np.where(known, free, 1), np.nan)
    phase = np.angle(ratio, deg=True)
    return Change(decibels(np.abs(ratio) ** 2), phase, -phase / 360 * wavelength_mm(f_mhz))
