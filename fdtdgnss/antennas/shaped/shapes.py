"""The plane shapes that a model file can name, and drawing them."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import shapely
from pydantic import SerializerFunctionWrapHandler, model_serializer
from shapely import affinity

from fdtdgnss.antennas import outlines
from fdtdgnss.antennas.keys import MAX_SIDE, MIN_DETAIL
from fdtdgnss.antennas.parameters import Parameters
from fdtdgnss.antennas.shaped.formulas import Formula, evaluate, names_in, read_formula
from fdtdgnss.quantities import as_number, as_word
from fdtdgnss.scene import TOLERANCE, Outline
from fdtdgnss.wording import spell, suggestion

Pair = tuple[Formula, Formula]

MAX_POINTS = 200
MAX_COPIES = 36
KINDS = ("rectangle", "disc", "triangle", "polygon", "path", "arc")
_STRIPS = ("path", "arc")
_ARC_STEP = 90 / outlines.SIDES_PER_QUADRANT  # degrees


class Shape(Parameters):
    """One of `KINDS`, moved to `at`, turned about the origin, and repeated evenly round it."""

    rectangle: Pair | Formula | None = None
    disc: Formula | None = None
    triangle: Formula | None = None
    polygon: tuple[Pair, ...] | None = None
    path: tuple[Pair, ...] | None = None
    arc: tuple[Formula, Formula, Formula] | None = None
    width: Formula | None = None
    at: Pair | None = None
    turn: Formula | None = None
    copies: int | None = None

    @model_serializer(mode="wrap")
    def _only_what_is_given(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if value is not None}

    def names(self) -> set[str]:
        """The dimensions that it depends on."""
        return set().union(*map(names_in, _formulas(tuple(self.model_dump().values()))))

    def drawn(self, dimensions: Mapping[str, float]) -> Outline:
        """Empty if a size is zero, so that a sweep may start there. Raises ValueError."""
        given = {key: _evaluated(value, dimensions) for key, value in self.model_dump().items()}
        kind = next(kind for kind in KINDS if kind in given)
        lengths = [given[kind][0] if kind == "arc" else given[kind], given.get("at", 0)]
        if max(np.abs(length).max() for length in lengths) > MAX_SIDE:
            raise ValueError(f"it reaches beyond {MAX_SIDE:g} mm.")
        one = _centred(kind, given[kind], given.get("width"))
        one = affinity.translate(one, *given.get("at", (0, 0)))
        angles = given.get("turn", 0) + np.linspace(0, 360, self.copies or 1, endpoint=False)
        return shapely.union_all([affinity.rotate(one, angle, (0, 0)) for angle in angles])


def read_shape(value: Any) -> Shape:
    """Raises ValueError with the rest of a sentence."""
    if isinstance(value, Shape):
        return value
    if not isinstance(value, Mapping):
        raise ValueError("must be a table, such as { disc = 30 }")
    given = {as_word(key) or "": item for key, item in value.items()}
    for key in given.keys() - Shape.model_fields.keys():
        advice = suggestion(key, Shape.model_fields)
        advice = advice or f" The keys are {', '.join(Shape.model_fields)}."
        raise ValueError(f'has the unknown key "{key[:40]}".{advice}')
    kinds = [kind for kind in KINDS if kind in given]
    if len(kinds) != 1 or len(given) < len(value):
        raise ValueError(f"must have exactly one of {', '.join(KINDS)}, and no key twice")
    if ("width" in given) != (kinds[0] in _STRIPS):
        raise ValueError("must have a width if it is a path or an arc, and only then")
    for key, item in given.items():
        try:
            given[key] = _read(key, item)
        except ValueError as error:
            raise ValueError(f"has {key} = {spell(item)[:60]}, which {error}") from None
    return Shape(**given)


def _read(key: str, value: Any) -> Any:
    is_list = isinstance(value, list | tuple)
    if key == "copies":
        if (count := as_number(value, "a whole number")) not in range(1, MAX_COPIES + 1):
            raise ValueError(f"must be a whole number from 1 to {MAX_COPIES}")
        return int(count)
    if key in ("polygon", "path"):
        least = 3 if key == "polygon" else 2
        if not is_list or not least <= len(value) <= MAX_POINTS:
            raise ValueError(f"must be a list of {least} to {MAX_POINTS} points")
        return tuple(_several(point, 2, "a list of points [x, y]") for point in value)
    if key == "arc":
        return _several(value, 3, "[radius, first angle, last angle]")
    if key == "at" or (key == "rectangle" and is_list):
        return _several(value, 2, "[x, y]")
    return read_formula(value)


def _several(value: Any, count: int, form: str) -> tuple[Formula, ...]:
    if not isinstance(value, list | tuple) or len(value) != count:
        raise ValueError(f"must be {form}")
    return tuple(map(read_formula, value))


def _formulas(value: Any) -> Iterator[Formula]:
    if isinstance(value, tuple):
        for item in value:
            yield from _formulas(item)
    else:
        yield value


def _evaluated(value: Any, dimensions: Mapping[str, float]) -> np.ndarray:
    if isinstance(value, tuple):
        return np.array([_evaluated(item, dimensions) for item in value])
    return np.array(evaluate(value, dimensions))


def _centred(kind: str, numbers: np.ndarray, width: np.ndarray | None) -> Outline:
    if width is not None:
        return _strip(_arc(*numbers) if kind == "arc" else numbers, float(width))
    if kind == "polygon":
        polygon = shapely.Polygon(numbers)
        if polygon.convex_hull.area < TOLERANCE:
            return shapely.Polygon()
        if not polygon.is_valid:
            raise ValueError("its sides cross. Give the corners in their order round it.")
        return polygon
    if _is_zero(numbers):
        return shapely.Polygon()
    if kind == "rectangle":
        return outlines.rectangle(*np.broadcast_to(numbers, 2))
    return outlines.disc(float(numbers)) if kind == "disc" else outlines.triangle(float(numbers))


def _is_zero(sizes: np.ndarray | float) -> bool:
    for size in np.ravel(sizes):
        if abs(size) > TOLERANCE and not MIN_DETAIL <= size <= MAX_SIDE:
            raise ValueError(
                f"a size is {size:g} mm. It must be 0, or from {MIN_DETAIL:g} to {MAX_SIDE:g}."
            )
    return bool(np.min(sizes) <= TOLERANCE)


def _arc(radius: float, first: float, last: float) -> np.ndarray:
    if radius < MIN_DETAIL or abs(last - first) >= 360:
        raise ValueError("an arc needs a radius, and less than 360°. For a ring, cut a disc.")
    angles = np.radians(np.linspace(first, last, math.ceil(abs(last - first) / _ARC_STEP) + 1))
    return radius * np.stack([np.cos(angles), np.sin(angles)], axis=1)


def _strip(points: np.ndarray, width: float) -> Outline:
    if _is_zero(width) or np.ptp(points, axis=0).max() < TOLERANCE:
        return shapely.Polygon()
    return shapely.LineString(points).buffer(width / 2, cap_style="flat", join_style="mitre")
