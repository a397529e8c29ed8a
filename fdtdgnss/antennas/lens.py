"""A dielectric hemisphere over an antenna, centred on the ground (Bankov 2014, §7.4)."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator

from fdtdgnss.antennas.keys import MAX_SIDE, MIN_SIDE
from fdtdgnss.antennas.outlines import disc
from fdtdgnss.antennas.parameters import Parameters
from fdtdgnss.antennas.parts import ground_and_body
from fdtdgnss.errors import InputError
from fdtdgnss.quantities import as_number, as_word
from fdtdgnss.scene import TOLERANCE, Dielectric, Scene

SLICES = 12

_RANGES = {"radius": (MIN_SIDE, MAX_SIDE), "eps_r": (1, 200), "tan_delta": (0, 0.5)}
_FORMS = '"none", or a table with radius and eps_r, and perhaps tan_delta'


class Lens(Parameters):
    radius: float
    eps_r: float
    tan_delta: float = 0.001

    def over(self, antenna: Scene) -> Scene:
        """As discs, each with the volume of its slice. The antenna's own dielectrics win."""
        _, body = ground_and_body(antenna, "stand under a lens", "lens")
        if body.reach() > self.radius:
            raise InputError(
                f"The antenna reaches {body.reach():.3g} mm from the origin, beyond "
                f"lens.radius = {self.radius:g}."
            )
        # Up to the antenna's top the slices end on its own planes, which costs no thin cells.
        planes = {0.0, *(sheet.z for sheet in body.sheets), float(body.bounds()[2, 1])}
        top = max(planes)
        count = math.ceil(SLICES * (1 - top / self.radius))
        levels = sorted(planes | set(np.linspace(top, self.radius, count + 1).tolist()))
        slices = (
            Dielectric("lens", disc(self._diameter(*ends)), *ends, self.eps_r, self.tan_delta)
            for ends in pairwise(levels)
            if ends[1] - ends[0] > TOLERANCE
        )
        return replace(antenna, dielectrics=(*slices, *antenna.dielectrics))

    def _diameter(self, low: float, high: float) -> float:
        return 2 * math.sqrt(self.radius**2 - (low**2 + low * high + high**2) / 3)


def _read_lens(value: Any) -> Lens | str:
    if isinstance(value, Lens) or as_word(value) == "none":
        return as_word(value) or value
    given = {as_word(k) or "": v for k, v in value.items()} if isinstance(value, Mapping) else {}
    if not {"radius", "eps_r"} <= given.keys() <= _RANGES.keys():
        raise ValueError(f"must be {_FORMS}")
    numbers = {key: as_number(number, _FORMS) for key, number in given.items()}
    for key, number in numbers.items():
        low, high = _RANGES[key]
        if not low <= number <= high:
            raise ValueError(f"has {key} = {number:g}, which must be from {low:g} to {high:g}")
    return Lens(**numbers)


LensKey = Annotated[Lens | Literal["none"], BeforeValidator(_read_lens)]
