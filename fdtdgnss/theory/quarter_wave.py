"""The quarter-wave patch: a plate with a full-width wall to the ground (Bankov 2014, §3.2).

It is taken as one half of a rectangular patch, with the wall where that has its node. The wall's
own inductance is left out.
"""

import math

import numpy as np

from fdtdgnss.theory import rectangle
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.radiation import Field, field_of, half_phases, power, sinc
from fdtdgnss.theory.waves import wavenumber


@checked
def resonance_mhz(
    length: float, width: float, height: float, eps_r: float, overhang: float = 0.0
) -> float:
    """`length` runs from the wall to the open edge."""
    return rectangle.resonance_mhz(2 * length, width, height, eps_r, overhang)


@checked
def resonant_length(
    f_mhz: float, width: float, height: float, eps_r: float, overhang: float = 0.0
) -> float:
    """The distance from the wall to the open edge that resonates at f."""
    return rectangle.resonant_length(f_mhz, width, height, eps_r, overhang) / 2


@checked
def radiation_q(
    length: float, width: float, height: float, eps_r: float, f_mhz: float, *, sides: bool = True
) -> float:
    """The cavity's energy over what its three open edges radiate.

    The book counts the end alone (eq. 3.2.37), as `sides=False` does. But the two sides carry a
    loop of magnetic current, and in air that radiates as much again.
    """
    k = wavenumber(f_mhz)

    def field(theta: np.ndarray, phi: np.ndarray) -> Field:
        u, v = half_phases(length, width, k, theta, phi)
        # The mean of sin(πx/2L)·exp(2jux/L) over the length L.
        rising, falling = (np.exp(1j * w) * sinc(w) for w in (u + np.pi / 4, u - np.pi / 4))
        along_x = -length / width * np.sin(v) * (rising - falling) * sides
        return field_of(along_x, np.exp(2j * u) * sinc(v), theta, phi)

    return 2 * math.pi**2 * eps_r * length / (k * height * width * power(field))


@checked
def loss_q(
    length: float, height: float, f_mhz: float, tan_delta: float, conductivity: float
) -> float:
    """The Q of the heat in the dielectric, the plates and the wall; σ is in S/m."""
    # The wall lies where the current is largest, so it loses height/length as much as the plates.
    return rectangle.loss_q(height / (1 + height / length), f_mhz, tan_delta, conductivity)


@checked
def edge_resistance(length: float, width: float, height: float, eps_r: float, q0: float) -> float:
    """The resistance at resonance for a probe on the open edge: 4·Zc·Q0/π."""
    return 2 * rectangle.edge_resistance(2 * length, width, height, eps_r, q0)


@checked
def feed_offset(length: float, edge_ohm: float, wanted_ohm: float) -> float:
    """The probe's distance from the wall; the open edge if even that gives too little."""
    return rectangle.feed_offset(2 * length, edge_ohm, wanted_ohm)
