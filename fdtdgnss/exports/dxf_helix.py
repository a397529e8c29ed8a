"""What the drawing of a helix holds: its flat parts from above, and its film beside them."""

import math
from collections.abc import Iterator

from shapely import affinity

from fdtdgnss.scene import Outline, Winding
from fdtdgnss.scene.facets import tube_section
from fdtdgnss.scene.film import unrolled
from fdtdgnss.scene.winding_parts import circle, extent, flat_metal, wall_parts

Layer = tuple[str, tuple[float, ...]]  # a name, and the heights that follow it

_CLEARANCE = 10.0  # mm between the flat parts and the film


def outlines(winding: Winding) -> Iterator[tuple[Layer, Outline]]:
    film, shift = unrolled(winding), _film_shift(winding)
    yield ("FILM", ()), affinity.translate(film.outline, shift)
    yield ("METAL_FILM", ()), affinity.translate(film.metal, shift)
    levels = flat_metal(winding)
    if winding.disc_radius:
        disc = circle(winding.disc_radius)
        levels[0.0] = disc | levels.get(0.0, disc)
    for z, outline in levels.items():
        yield ("METAL", (z,)), outline
    for z in (0.0, winding.top) if winding.tube else ():
        inner, outer = sorted(radius for radius, height in tube_section(winding) if height == z)
        yield ("SUBSTRATE", (z,)), circle(outer) - circle(inner)


def feeds_on_film(winding: Winding) -> list[tuple[float, float]]:
    shift = _film_shift(winding)
    return [(gap.centroid.x + shift, gap.centroid.y) for gap in unrolled(winding).ports.values()]


def grounded_feet(winding: Winding) -> list[tuple[float, float]]:
    """The azimuths between which each post meets the ground."""
    bounds = [part.outline.bounds for part in wall_parts(winding) if part.kind == "metal"]
    return [(left % 360, right % 360) for left, low, right, _ in bounds if low < 0]


def notes(winding: Winding) -> list[str]:
    said = [
        "The film is seen from outside: roll it with the drawn side outwards. The radius of "
        f"{winding.radius:g} mm is that of the copper, so allow for the film's thickness."
    ]
    if not winding.post_height:
        said.append("The model gives the gaps in the spokes no length. Fit them to your feed.")
    if not unrolled(winding).outline.is_valid:
        said.append("The tabs for the posts run into each other. Make the posts separately.")
    return said


def _film_shift(winding: Winding) -> float:
    return math.ceil(max(extent(winding)[0, 1], winding.disc_radius)) + _CLEARANCE
