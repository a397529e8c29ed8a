"""Copies of one antenna on its ground (Bankov 2014, §7.3 and §7.4)."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from typing import Annotated, Any, Literal

import shapely
from pydantic import BeforeValidator

from fdtdgnss.antennas.keys import MAX_SIDE, MIN_DETAIL
from fdtdgnss.antennas.parameters import Parameters
from fdtdgnss.antennas.parts import ground_and_body
from fdtdgnss.errors import InputError
from fdtdgnss.quantities import as_number, as_word, within
from fdtdgnss.scene import TOLERANCE, Scene
from fdtdgnss.scene.scene import Turn

MAX_ELEMENTS = 16

_TURNS: dict[float, Turn] = {
    0: ((1, 0), (0, 1)),
    90: ((0, -1), (1, 0)),
    180: ((-1, 0), (0, -1)),
    270: ((0, 1), (-1, 0)),
}
_FORMS = (
    f'"none", a list of 2 to {MAX_ELEMENTS} places [x, y] or [x, y, turn], or a table of such '
    "places and their spacing"
)


class Array(Parameters):
    """The ports are numbered element after element."""

    places: tuple[tuple[float, float, float], ...]  # x and y in spacings; the turn about z
    spacing: float = 1.0

    @property
    def centres(self) -> list[tuple[float, float]]:
        return [(x * self.spacing, y * self.spacing) for x, y, _ in self.places]

    @property
    def turns(self) -> list[float]:
        return [turn for _, _, turn in self.places]

    def of(self, element: Scene) -> Scene:
        grounds, body = ground_and_body(element, "stand in an array", "array")
        if body.source:
            raise InputError('An impressed source has no port to couple. Set array = "none".')
        copies = [
            body.turned(_TURNS[turn]).shifted(*centre)
            for centre, turn in zip(self.centres, self.turns, strict=True)
        ]
        _check_apart(copies)

        def parts(kind: str) -> tuple[Any, ...]:
            return tuple(
                replace(part, name=f"{part.name} of element {n}")
                for n, copy in enumerate(copies, 1)
                for part in getattr(copy, kind)
            )

        whole = {kind: parts(kind) for kind in ("ports", "dielectrics", "sheets", "pins", "straps")}
        array = replace(body, **whole)  # type: ignore[arg-type]
        return replace(array, sheets=(*grounds, *array.sheets))

    def check_ground(self, array: Scene) -> None:
        metal = shapely.GeometryCollection([s.outline for s in array.sheets if s.name != "ground"])
        for ground in (sheet for sheet in array.sheets if sheet.name == "ground"):
            if not ground.outline.buffer(TOLERANCE).covers(metal):
                raise InputError("The array reaches beyond its ground. Make that larger.")


def _check_apart(copies: list[Scene]) -> None:
    """Substrates may overlap, and then make one board."""
    hulls = [
        shapely.GeometryCollection([sheet.outline for sheet in copy.sheets]).convex_hull
        for copy in copies
    ]
    for (m, one), (n, other) in combinations(enumerate(hulls, 1), 2):
        if one.distance(other) < MIN_DETAIL:
            raise InputError(f"Elements {m} and {n} of the array touch. Move them apart.")


def _read_array(value: Any) -> Array | str:
    if isinstance(value, Array) or as_word(value) == "none":
        return as_word(value) or value
    given = {"places": value}
    if isinstance(value, Mapping):
        given = {as_word(key) or "": item for key, item in value.items()}
    places = given.get("places")
    is_list = isinstance(places, list | tuple) and 2 <= len(places) <= MAX_ELEMENTS
    if not places or not is_list or given.keys() - Array.model_fields.keys():
        raise ValueError(f"must be {_FORMS}")
    spacing = within(as_number(given.get("spacing", 1), _FORMS), MIN_DETAIL, MAX_SIDE, "mm")
    return Array(places=tuple(_read_place(place, spacing) for place in places), spacing=spacing)


def _read_place(place: Any, spacing: float) -> tuple[float, float, float]:
    if not isinstance(place, list | tuple) or len(place) not in (2, 3):
        raise ValueError(f"must be {_FORMS}")
    x, y, turn = (as_number(number, _FORMS) for number in (*place, 0)[:3])
    if max(abs(x), abs(y)) * spacing > MAX_SIDE:
        raise ValueError(f"has a place beyond {MAX_SIDE:g} mm")
    if turn % 360 not in _TURNS:
        raise ValueError(f"has a turn of {turn:g}°, which must be a multiple of 90")
    return x, y, turn % 360


ArrayKey = Annotated[Array | Literal["none"], BeforeValidator(_read_array)]
