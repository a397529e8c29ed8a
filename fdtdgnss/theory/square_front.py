"""The square cavity's front in loss, Q0 and volume, in closed form (Bankov 2014, §3.2).

The radiation integral is taken as c2 + c1·side² (eq. 3.2.22), which is within 4 % for ε from 10 to
50, but 10 % too high at 2 and 18 % too low in air. With the loss D, the volume V and t = tan δ,

    (1 − D)/Q0 = d2·V + d1·V²·(D/Q0 − t)        D/Q0 = t + dh/height

`cavity_fronts` needs no fit, and counts the side edges too.
"""

import math
from functools import cached_property

from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory import rectangle
from fdtdgnss.theory.cavity_fronts import Cavity, Family
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.waves import wavenumber

_C1, _C2 = -3.218e-4, 4.02094  # for a side in mm
_FITTED_AT_MHZ = 1600.0


class SquareFront:
    """For the materials and the limits of a `Family` of squares."""

    def __init__(self, family: Family) -> None:
        if family.shape != "square" or math.isinf(family.conductivity):
            raise InputError("the closed form is for a square with a finite conductivity")
        self.family, f = family, family.f_mhz
        self._air_area = wavelength_mm(f) ** 2 / 4
        per_volume = 2 * wavenumber(f) / (math.pi**2 * self._air_area)
        self.dh = 1 / rectangle.loss_q(1.0, f, 0.0, family.conductivity)
        self.d1 = per_volume * _C1 * (f / _FITTED_AT_MHZ) ** 2 / self.dh
        self.d2 = per_volume * _C2

    @cached_property
    def crossing(self) -> tuple[float, float]:
        """The volume and Q0 that all losses share. In a larger volume, less loss costs no Q."""
        volume = math.sqrt(-1 / self.d1)
        return volume, self._q0(volume, 0.0)

    @cached_property
    def least_loss(self) -> float:
        """Within the greatest height."""
        height = self.family.height_max
        heat = height * self.family.tan_delta + self.dh
        return 1 / (1 - (self.d2 * height) ** 2 / (4 * self.d1 * self.dh * heat))

    @checked
    def volumes(self, loss: float) -> tuple[float, float]:
        """The range in which Q0 falls with the volume, and ε and the height keep their limits."""
        if loss < self.least_loss:
            raise InputError(
                f"loss is {loss:g}, but a height of {self.family.height_max:g} mm allows no less "
                f"than {self.least_loss:.3g}"
            )
        tan_delta, height, odds = self.family.tan_delta, self.family.height_max, (1 - loss) / loss
        b = -self.d2 * height / (2 * self.d1 * self.dh)
        square = b**2 + odds * (height * tan_delta + self.dh) / (self.d1 * self.dh)
        highest = b - math.sqrt(max(square, 0.0))
        c = odds * tan_delta / self.d2
        least_q = c + math.sqrt(c**2 - odds / self.d1)
        low = max(self._volume_at(self.family.eps_max, odds), highest)
        high = min(self._volume_at(1.0, odds), least_q)
        if low > high:
            raise InputError(f"loss is {loss:g}, where the limits on ε and height leave no front")
        return low, high

    @checked
    def cavity(self, volume: float, loss: float) -> Cavity:
        """The front's Q0 there, with the height and the permittivity that give it (eq. 3.2.7)."""
        low, high = self.volumes(loss)
        if not low <= volume <= high:
            raise InputError(
                f"volume is {volume:g} mm³, but at a loss of {loss:g} the front reaches from "
                f"{low:.5g} to {high:.5g}"
            )
        q0 = self._q0(volume, loss)
        height = self.dh / (loss / q0 - self.family.tan_delta)
        return Cavity(loss, q0, volume, height, self._air_area * height / volume)

    def _q0(self, volume: float, loss: float) -> float:
        above = (1 - loss) / volume - self.d1 * volume * loss
        return above / (self.d2 - self.d1 * volume * self.family.tan_delta)

    def _volume_at(self, eps_r: float, odds: float) -> float:
        """`odds` is the radiated power over the heat."""
        de = self.dh * self._air_area
        scale = odds / (self.d2 * eps_r + self.d1 * de)
        a = eps_r * self.family.tan_delta * scale / 2
        return a + math.sqrt(a**2 + de * scale)
