"""Structures whose answers are known from outside: a closed cavity and a wire dipole."""

from fdtdgnss.antennas import Structure, parameter
from fdtdgnss.antennas.keys import MetalKind
from fdtdgnss.antennas.outlines import rectangle
from fdtdgnss.antennas.parts import conductor
from fdtdgnss.scene import Dielectric, Enclosure, Pin, Port, Scene


class Cavity(Structure, name="validation-cavity"):
    """A metal box with a dielectric layer on its floor, and a filament from floor to lid."""

    length: float = parameter("side along x", "mm", low=1, high=1000)
    width: float = parameter("side along y", "mm", low=1, high=1000)
    height: float = parameter("from floor to lid", "mm", low=0.1, high=1000)
    filling: float = parameter("the dielectric's share of the height", default=1, low=0.05, high=1)
    eps_r: float = parameter("relative permittivity", low=1, high=200)
    tan_delta: float = parameter("loss tangent", default=0, low=0, high=0.5)
    metal: MetalKind = parameter("the walls", "S/m", default="pec")

    def build(self) -> Scene:
        floor, top = rectangle(self.length, self.width), self.filling * self.height
        return Scene(
            ports=(Port("feed", 0.0, 0.0, 0.0, self.height, 0.0),),
            dielectrics=(Dielectric("filling", floor, 0.0, top, self.eps_r, self.tan_delta),),
            enclosure=Enclosure(self.length, self.width, self.height, conductor(self.metal)),
        )


class Dipole(Structure, name="validation-dipole"):
    """A straight wire along z in free space, fed across a gap at its middle."""

    length: float = parameter("from tip to tip", "mm", low=1, high=1000)
    radius: float = parameter("of the wire", "mm", low=0.01, high=10)
    gap: float = parameter("between the arms", "mm", low=0.1, high=100)
    metal: MetalKind = parameter("the wire", "S/m", default="pec")

    def build(self) -> Scene:
        tip, foot, metal = self.length / 2, self.gap / 2, conductor(self.metal)
        return Scene(
            ports=(Port("feed", 0.0, 0.0, -foot, foot, self.radius),),
            pins=(
                Pin("upper arm", 0.0, 0.0, foot, tip, self.radius, metal),
                Pin("lower arm", 0.0, 0.0, -tip, -foot, self.radius, metal),
            ),
            boresight=(90.0, 0.0),
        )
