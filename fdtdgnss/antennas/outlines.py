"""Plane shapes, centred on the origin."""

import math

from shapely import Polygon, box

SIDES_PER_QUADRANT = 32


def rectangle(length: float, width: float) -> Polygon:
    """`length` lies along x."""
    return box(-length / 2, -width / 2, length / 2, width / 2)


def disc(diameter: float) -> Polygon:
    """A regular polygon with the circle's area, exactly symmetric in x and in y."""
    step = math.pi / 2 / SIDES_PER_QUADRANT
    radius = diameter / 2 * math.sqrt(step / math.sin(step))
    sines = [radius * math.sin(index * step) for index in range(SIDES_PER_QUADRANT + 1)]
    quadrant = list(zip(reversed(sines), sines, strict=True))[:-1]
    half = quadrant + [(-y, x) for x, y in quadrant]
    return Polygon(half + [(-x, -y) for x, y in half])


def triangle(side: float) -> Polygon:
    """Equilateral, with its centroid at the origin and a tip on +y."""
    base = -side / math.sqrt(12)
    return Polygon([(-side / 2, base), (side / 2, base), (0, -2 * base)])


def corner_cut_rectangle(length: float, width: float, leg: float) -> Polygon:
    """A rectangle less a right isosceles triangle at each of (+x, −y) and (−x, +y)."""
    if leg == 0:
        return rectangle(length, width)
    x, y = length / 2, width / 2
    return Polygon([(x, y), (leg - x, y), (-x, y - leg), (-x, -y), (x - leg, -y), (x, leg - y)])
