"""Parts that many structures share: metal, ground and probe."""

from dataclasses import replace

from shapely import Point, Polygon

from fdtdgnss.antennas.keys import CONDUCTIVITIES, Disc, Ground, MetalKind
from fdtdgnss.antennas.outlines import disc, rectangle
from fdtdgnss.scene import TOLERANCE, Metal, Outline, Pin, Port, Scene, Sheet

COAX_RATIO = 3.35  # outer over inner radius of a 50 Ω line filled with PTFE


def conductor(kind: MetalKind) -> Metal:
    return Metal(CONDUCTIVITIES[kind] if isinstance(kind, str) else kind)


def ground_outline(ground: Ground) -> Polygon | None:
    """None for an infinite ground."""
    if ground == "infinite":
        return None
    return disc(ground.diameter) if isinstance(ground, Disc) else rectangle(*ground)


def on_ground(scene: Scene, ground: Ground, metal: Metal) -> Scene:
    """The scene with a ground plane at z = 0."""
    outline = ground_outline(ground)
    if outline is None:
        return replace(scene, infinite_ground=metal)
    return replace(scene, sheets=(Sheet("ground", outline, 0.0, metal), *scene.sheets))


def port_gap(radius: float, height: float) -> float:
    """The height of the port at the foot of a probe."""
    return min(max(2 * radius, height / 5), height / 2)


def probe(
    name: str, position: tuple[float, float], height: float, radius: float, metal: Metal
) -> tuple[Port, tuple[Pin, ...]]:
    """A feed from z = 0 up to `height`: a pin on a port, or a filament that is all port."""
    x, y = position
    if radius == 0:
        return Port(name, x, y, 0.0, height, 0.0), ()
    gap = port_gap(radius, height)
    pin = Pin(f"{name} pin", x, y, gap, height, radius, metal)
    return Port(name, x, y, 0.0, gap, radius, COAX_RATIO * radius), (pin,)


def stands_on(outline: Outline, position: tuple[float, float], radius: float) -> bool:
    """Whether the whole cross-section of a pin lies on the outline."""
    centre = Point(position)
    if outline.distance(centre) > TOLERANCE:
        return False
    return bool(outline.boundary.distance(centre) >= radius - TOLERANCE)
