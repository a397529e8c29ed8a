"""The book's impressed sources: the slots round a patch, without the patch (Bankov 2014, ch. 6)."""

import cmath
import math
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np

from fdtdgnss.antennas.forms import (
    BY_FORM,
    Form,
    Number,
    OneOf,
)
from fdtdgnss.antennas.keys import MAX_SIDE, MIN_SIDE, Rectangular, Side
from fdtdgnss.antennas.parameters import parameter
from fdtdgnss.antennas.structure import Structure
from fdtdgnss.errors import InputError
from fdtdgnss.scene import PEC, Arc, Filament, MetalTube, Scene, Source

_QUARTER_TURN = np.array([[0, -1], [1, 0]])
MOST_ROUND = 64

Length = Annotated[
    Number[Side] | OneOf[Literal["infinite"]], BY_FORM, Form('a number in mm or "infinite"')
]


class Impressed(Structure):
    """It has a source in place of ports."""


class _OnGround(Impressed):
    """On an infinite ground, unless the model has a platform."""

    polarisation: OneOf[Literal["linear", "rhcp"]] = parameter(
        'at the zenith: "linear" along x, or "rhcp"', default="linear"
    )

    def radiating(self, *filaments: Filament | Arc) -> Scene:
        return Scene(ports=(), source=Source(filaments), infinite_ground=PEC)


class MagneticRing(_OnGround, name="magnetic-ring"):
    """The rim of a round patch in its lowest mode."""

    radius: float = parameter("of the ring", "mm", low=MIN_SIDE, high=MAX_SIDE)

    def build(self) -> Scene:
        orders = (-1,) if self.polarisation == "rhcp" else (-1, 1)
        return self.radiating(*(Arc(self.radius, 0.0, order=order) for order in orders))


class MagneticLines(_OnGround, Rectangular, name="magnetic-lines"):
    """The two radiating edges of a rectangular patch; for RHCP, also those turned by 90°."""

    def build(self) -> Scene:
        length, width = self.sides
        edges = [(x, -width / 2, width / 2) for x in (-length / 2, length / 2)]
        pair = [Filament((x, front, 0.0), (x, back, 0.0)) for x, front, back in edges]
        if self.polarisation == "rhcp":
            pair += [Filament(one.start, one.stop, -1j).turned(_QUARTER_TURN) for one in pair]
        return self.radiating(*pair)


class CylinderSources(Impressed, name="cylinder-sources"):
    """Patches on the side of a metal cylinder round the z axis. The first one faces +x."""

    radius: float = parameter("of the cylinder", "mm", low=5, high=MAX_SIDE)
    length: Length = parameter(
        'of the cylinder, whose ends are closed; or "infinite"', "mm", default="infinite"
    )
    patches: OneOf[Literal["axial", "azimuthal", "pair", "triplet", "belt"]] = parameter(
        "one with E along or round the axis; two axial ones; those with an azimuthal one between "
        "them; or one filament all the way round"
    )
    patch_length: float = parameter("along the axis", "mm", default=30, low=MIN_SIDE, high=MAX_SIDE)
    patch_width: float = parameter("along the arc", "mm", default=20, low=MIN_SIDE, high=MAX_SIDE)
    spacing: float = parameter(
        "between the centres of two axial patches", "mm", default=75, low=0, high=MAX_SIDE
    )
    middle_db: float = parameter(
        "current of a triplet's middle patch, over the others'", "dB", default=0, low=-60, high=60
    )
    middle_deg: float = parameter("its phase", "°", default=-90, low=-360, high=360)
    count: int = parameter(
        "of all that round the axis, in phase", default=1, low=1, high=MOST_ROUND
    )

    def build(self) -> Scene:
        azimuths = [360 * n / self.count for n in range(self.count)]
        filaments = tuple(one for phi in azimuths for one in self._filaments(phi))
        half = self._reach + self.radius / 2 if self.length == "infinite" else self.length / 2
        body = MetalTube(
            "cylinder", 0.0, self.radius, -half, half, endless=self.length == "infinite"
        )
        return Scene((), source=Source(filaments, True), tubes=(body,), boresight=(90.0, 0.0))

    @property
    def _axial_centres(self) -> list[float]:
        apart = [-self.spacing / 2, self.spacing / 2]
        return {"axial": [0.0], "pair": apart, "triplet": apart}.get(self.patches, [])

    @property
    def _reach(self) -> float:
        """Of the sources along the axis."""
        return max([0, *self._axial_centres]) + self.patch_length / 2 * (self.patches != "belt")

    def _filaments(self, phi: float) -> Iterator[Filament | Arc]:
        half, span = self.patch_length / 2, math.degrees(self.patch_width / self.radius)
        if self.patches == "belt":
            yield Arc(self.radius, 0.0)
        for centre in self._axial_centres:
            for z in (centre - half, centre + half):
                yield Arc(self.radius, z, middle_deg=phi, span_deg=span)
        if self.patches in ("azimuthal", "triplet"):
            weight = cmath.rect(10 ** (self.middle_db / 20), math.radians(self.middle_deg))
            for side in (phi - span / 2, phi + span / 2):
                at = cmath.rect(self.radius, math.radians(side))
                ends = (at.real, at.imag, -half), (at.real, at.imag, half)
                yield Filament(*ends, weight if self.patches == "triplet" else 1)

    def check(self) -> None:
        if self.patches != "belt" and self.count * self.patch_width >= 2 * math.pi * self.radius:
            raise InputError(
                f"The patches ({self.quote('count', 'patch_width')}) do not fit round "
                f"{self.quote('radius')}. Use fewer or narrower ones."
            )
        if self.length != "infinite" and self.length / 2 < self._reach + MIN_SIDE:
            raise InputError(
                f"The patches reach {self._reach:g} mm from the middle, to the end of "
                f"{self.quote('length')}. Make the cylinder longer."
            )
