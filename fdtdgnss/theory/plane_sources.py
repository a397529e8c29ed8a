"""Magnetic currents that stand for a patch, on an infinite ground (Bankov 2014, §6.1).

The patterns are exact for the currents and estimates for a patch. Each is relative to the zenith,
where E is along x.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fdtdgnss.theory.checks import check
from fdtdgnss.theory.radiation import Angles, Field, above_ground, field_of, half_phases, sinc
from fdtdgnss.theory.waves import wavenumber


class Source:
    def __post_init__(self) -> None:
        check(**vars(self))

    def pattern(self, f_mhz: float, theta: Angles, phi: Angles) -> Field:
        """Eθ and Eφ at angles in degrees; zero below the ground."""
        check(f_mhz=f_mhz, theta=theta, phi=phi)
        return above_ground(partial(self._field, wavenumber(f_mhz)), theta, phi)

    def _field(self, k: float, theta: Angles, phi: Angles) -> Field:
        raise NotImplementedError


@dataclass(frozen=True)
class MagneticRing(Source):
    """Mφ = cos φ on a circle: the rim of a round patch."""

    radius: float

    def _field(self, k: float, theta: Angles, phi: Angles) -> Field:
        from scipy.special import jv

        j0, j2 = (jv(order, k * self.radius * np.sin(theta)) for order in (0, 2))
        return (j0 - j2) * np.cos(phi), -(j0 + j2) * np.cos(theta) * np.sin(phi)


@dataclass(frozen=True)
class LinePair(Source):
    """Two uniform currents My at x = ±spacing/2: the radiating edges of a rectangular patch."""

    spacing: float
    length: float

    def _field(self, k: float, theta: Angles, phi: Angles) -> Field:
        across, along = half_phases(self.spacing, self.length, k, theta, phi)
        current = np.cos(across) * sinc(along)
        return field_of(np.zeros_like(current), current, theta, phi)
