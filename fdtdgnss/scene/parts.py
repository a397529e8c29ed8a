"""The parts that a scene is made of. Outlines are shapely shapes in the x-y plane, in mm."""

import math
from dataclasses import dataclass
from typing import TypeAlias

from shapely import MultiPolygon, Polygon

from fdtdgnss.conventions import MHZ, MU0
from fdtdgnss.errors import InputError

Outline: TypeAlias = Polygon | MultiPolygon


@dataclass(frozen=True)
class Metal:
    """A smooth conductor, thicker than its skin depth.

    Sheets have no thickness in the field solution: `thickness` only sets the loss at their edges.
    """

    conductivity: float = math.inf  # S/m
    thickness: float = 0.035

    def surface_resistance(self, f_mhz: float) -> float:
        return math.sqrt(math.pi * f_mhz * MHZ * MU0 / self.conductivity)


PEC = Metal()
COPPER = Metal(5.8e7)


@dataclass(frozen=True)
class Dielectric:
    """An upright prism. Where two overlap, the later one in the scene wins."""

    name: str
    outline: Outline
    bottom: float
    top: float
    eps_r: float
    tan_delta: float = 0.0


@dataclass(frozen=True)
class Sheet:
    """Flat metal at height `z`. Slots and clearances are holes in the outline."""

    name: str
    outline: Outline
    z: float
    metal: Metal = PEC


@dataclass(frozen=True)
class Upright:
    """Something round that stands along z."""

    name: str
    x: float
    y: float
    bottom: float
    top: float
    radius: float

    def clearance_to(self, other: "Upright") -> float:
        """From surface to surface, sideways. Infinite if they share no height."""
        if self.bottom > other.top or other.bottom > self.top:
            return math.inf
        return math.dist((self.x, self.y), (other.x, other.y)) - self.radius - other.radius


@dataclass(frozen=True)
class Pin(Upright):
    """A solid round wire."""

    metal: Metal = PEC

    def __post_init__(self) -> None:
        if not self.radius > 0:
            raise InputError(
                f"The {self.name} needs a radius above zero: without one, its inductance would "
                "be set by the grid."
            )


@dataclass(frozen=True)
class Port(Upright):
    """A gap between two conductors, bridged by a tube of current. `top` is the + terminal.

    A radius of zero makes it a filament. With a `coax_radius`, the gap under a pin stands for the
    mouth of a coaxial line of that outer radius, and has its capacitance.
    """

    coax_radius: float = 0.0


@dataclass(frozen=True)
class Enclosure:
    """A closed metal box round everything else, centred on the z axis, with its floor at z = 0."""

    length: float  # along x
    width: float
    height: float
    metal: Metal = PEC
