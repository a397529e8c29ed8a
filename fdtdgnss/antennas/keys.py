"""Kinds of value that many structures share, with the spellings that model files may use."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator

from fdtdgnss.antennas.parameters import Parameters, as_number, as_pair, as_word, suggestion, within

# In mm. The lower limits also catch sizes given in metres.
MIN_SIDE = 1.0
MAX_SIDE = 5000.0
MIN_DETAIL = 0.01

CONDUCTIVITIES = {  # S/m, at 20 °C
    "pec": math.inf,
    "copper": 5.8e7,
    "silver": 6.3e7,
    "aluminium": 3.77e7,
    "gold": 4.1e7,
}


class Disc(Parameters):
    diameter: float


def _side(value: Any, forms: str) -> float:
    return within(as_number(value, forms), MIN_SIDE, MAX_SIDE, "mm")


def _sides(value: Any, forms: str) -> tuple[float, float]:
    x, y = as_pair(value, forms) if isinstance(value, list | tuple) else (value, value)
    return _side(x, forms), _side(y, forms)


def _read_width(value: Any) -> float | str:
    return "square" if as_word(value) == "square" else _side(value, 'a number in mm or "square"')


def _read_substrate(value: Any) -> tuple[float, float] | str:
    if as_word(value) == "flush":
        return "flush"
    return _sides(value, '[x, y] in mm, one number for a square, or "flush"')


def _read_ground(value: Any) -> tuple[float, float] | Disc | str:
    forms = '"infinite", [x, y] in mm, one number for a square, or { diameter = 300 }'
    if as_word(value) == "infinite":
        return "infinite"
    if isinstance(value, Disc):
        return Disc(diameter=_side(value.diameter, forms))
    if isinstance(value, Mapping) and list(map(as_word, value)) == ["diameter"]:
        return Disc(diameter=_side(next(iter(value.values())), forms))
    return _sides(value, forms)


def _read_metal(value: Any) -> float | str:
    word = as_word(value) or ""
    word = "aluminium" if word == "aluminum" else word
    if word in CONDUCTIVITIES:
        return word
    names = ", ".join(f'"{name}"' for name in CONDUCTIVITIES)
    forms = f"{names} or a conductivity in S/m.{suggestion(word, CONDUCTIVITIES)}"
    # A poorer conductor is no longer thick against its skin depth.
    return within(as_number(value, forms), 1e5, 1e10, "S/m")


def _read_offset(value: Any) -> float | tuple[float, float]:
    forms = "a distance along x or [x, y], in mm"
    return as_pair(value, forms) if isinstance(value, list | tuple) else as_number(value, forms)


def _zero_or_resolvable(size: float) -> float:
    if 0 < size < MIN_DETAIL:
        raise ValueError(f"is too small: it must be 0 or at least {MIN_DETAIL:g} mm")
    return size


Width = Annotated[float | Literal["square"], BeforeValidator(_read_width)]
Substrate = Annotated[tuple[float, float] | Literal["flush"], BeforeValidator(_read_substrate)]
Ground = Annotated[tuple[float, float] | Disc | Literal["infinite"], BeforeValidator(_read_ground)]
MetalKind = Annotated[str | float, BeforeValidator(_read_metal)]
Offset = Annotated[float | tuple[float, float], BeforeValidator(_read_offset)]
Detail = Annotated[float, AfterValidator(_zero_or_resolvable)]
