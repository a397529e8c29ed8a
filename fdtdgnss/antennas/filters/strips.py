"""The outlines of microstrip resonators."""

from collections.abc import Sequence

from shapely import LineString, Polygon, set_precision
from shapely.ops import substring

from fdtdgnss.antennas.parts import Place
from fdtdgnss.scene import TOLERANCE


def strip(path: Sequence[Place], width: float) -> Polygon:
    """Along that centre line, with square ends and sharp bends."""
    outline = LineString(path).buffer(width / 2, cap_style="flat", join_style="mitre")
    return set_precision(outline, TOLERANCE / 10).simplify(TOLERANCE)


def cut_to(path: Sequence[Place], length: float, width: float) -> list[Place]:
    """The first `length` of a path. Less than half a width past a bend, it runs straight on."""
    *before, bend, end = [(x, y) for x, y in substring(LineString(path), 0, length).coords]
    rest = LineString([bend, end]).length
    if before and rest < width / 2:
        stretch = 1 + rest / LineString([before[-1], bend]).length
        (x0, y0), (x1, y1) = before[-1], bend
        return [*before, (x0 + stretch * (x1 - x0), y0 + stretch * (y1 - y0))]
    return [*before, bend, end]
