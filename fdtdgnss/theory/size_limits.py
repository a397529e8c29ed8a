"""The least Q of an antenna of a given size, and the most Q for a given band (Bankov 2014, §3.1).

A dipole mode stores energy outside any sphere that holds its sources, and that alone gives
Q = 1/(kr)³ + 1/(kr): Chu's limit in McLean's exact form. What it bounds:

- The radiation Q of one linear mode. Heat lowers Q0, to the efficiency times the radiation Q.
- Each of the two modes of a circularly polarised patch, since each is a dipole of its own. Only an
  electric and a magnetic dipole in one resonance can go lower, to about a half.
- On an infinite ground, the antenna with its image. The sphere's centre lies in the ground, and
  the limit is unchanged, since the energy and the power both halve.
- On a finite ground, the antenna with the ground, whose currents radiate too.
"""

import math

from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.polarisation import linear_band_mhz
from fdtdgnss.theory.waves import root, wavenumber


@checked
def chu_q(radius_mm: float, f_mhz: float) -> float:
    """The least radiation Q of a mode whose currents lie within that sphere."""
    kr = wavenumber(f_mhz) * radius_mm
    return kr**-3 + 1 / kr


@checked
def chu_radius(q_radiation: float, f_mhz: float) -> float:
    """The smallest sphere that allows that radiation Q."""
    # Each term alone is below Q, and the larger one is at least half of it.
    least = max(q_radiation ** (-1 / 3), 1 / q_radiation) / wavenumber(f_mhz)
    return root(lambda radius: chu_q(radius, f_mhz) - q_radiation, least / 2, 3 * least)


@checked
def chu_q_of_volume(volume_mm3: float, f_mhz: float) -> float:
    """The limit of a hemisphere of that volume on an infinite ground.

    It is a yardstick, not a bound: a flatter body of that volume has a larger sphere.
    """
    return chu_q((3 * volume_mm3 / (2 * math.pi)) ** (1 / 3), f_mhz)


@checked
def chu_volume(q_radiation: float, f_mhz: float) -> float:
    """That of the smallest hemisphere that allows that radiation Q."""
    return 2 * math.pi / 3 * chu_radius(q_radiation, f_mhz) ** 3


@checked
def q0_for_band(f0_mhz: float, band_mhz: float, vswr: float = 3.0) -> float:
    """The highest Q0 with which one resonator, matched at f0, holds that VSWR over the band."""
    return linear_band_mhz(f0_mhz, 1.0, vswr) / band_mhz


@checked
def fano_q0_for_band(f0_mhz: float, band_mhz: float, vswr: float = 3.0) -> float:
    """The same behind any lossless matching network: the bound of Bode and Fano."""
    reflection = (vswr - 1) / (vswr + 1)
    return -math.pi * f0_mhz / (band_mhz * math.log(reflection)) if reflection else 0.0
