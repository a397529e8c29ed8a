"""How much room an antenna takes (Bankov 2014, §3.3): with its substrate, without its ground."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fdtdgnss.model import Model
from fdtdgnss.scene import Scene
from fdtdgnss.scene.winding_parts import extent


@dataclass(frozen=True)
class Size:
    """The box along x, y and z, and two spheres about the origin, which lies in the ground."""

    length: float
    width: float
    height: float
    radius: float
    chu_radius: float  # also holds a finite ground, whose currents radiate too

    @property
    def largest(self) -> float:
        return max(self.length, self.width, self.height)

    @property
    def area(self) -> float:
        return self.length * self.width

    @property
    def volume(self) -> float:
        return self.area * self.height


def size_of(antenna: Model | Scene) -> Size:
    """The ground is the sheet named "ground". A substrate of air takes no room."""
    whole = antenna.scene() if isinstance(antenna, Model) else antenna
    whole = replace(whole, dielectrics=tuple(b for b in whole.dielectrics if b.eps_r > 1))
    if wound := whole.winding:
        box = extent(wound)
        radius = max(
            math.hypot(wound.radius, wound.post_height), math.hypot(wound.top_radius, box[2, 1])
        )
        with_ground = max(radius, wound.disc_radius)
    else:
        plates = tuple(sheet for sheet in whole.sheets if sheet.name != "ground")
        body = replace(whole, sheets=plates, tubes=())
        box, radius, with_ground = body.bounds(), body.reach(), whole.reach()
    length, width, height = np.ptp(box, axis=1).tolist()
    return Size(length, width, height, radius, with_ground)


def in_words(sides: Iterable[float]) -> str:
    return " × ".join(f"{round(side, 1):g}" for side in sides) + " mm"
