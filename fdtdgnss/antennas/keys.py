"""Kinds of value that many structures share, with the spellings that model files may use."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator

from fdtdgnss.antennas.parameters import Parameters, parameter
from fdtdgnss.quantities import as_number, as_pair, as_word, within
from fdtdgnss.wording import suggestion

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


def _read_substrate(value: Any) -> tuple[float, float] | Disc | str:
    if as_word(value) == "flush":
        return "flush"
    return _plate(value, '[x, y] in mm, one number for a square, { diameter = 40 }, or "flush"')


def _read_ground(value: Any) -> tuple[float, float] | Disc | str:
    forms = '"infinite", [x, y] in mm, one number for a square, or { diameter = 300 }'
    if as_word(value) == "infinite":
        return "infinite"
    return _plate(value, forms)


def _plate(value: Any, forms: str) -> tuple[float, float] | Disc:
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


def _read_upper_eps(value: Any) -> float | str:
    if as_word(value) == "same":
        return "same"
    return within(as_number(value, 'a number, or "same"'), 1, 200, "")


def _read_offset(value: Any) -> float | tuple[float, float]:
    forms = "a distance along x or [x, y], in mm"
    return as_pair(value, forms) if isinstance(value, list | tuple) else as_number(value, forms)


def _read_shield(value: Any) -> tuple[float, ...] | str:
    forms = '"none", or the inner sides of a box as [x, y, z] in mm'
    if as_word(value) == "none":
        return "none"
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError(f"must be {forms}")
    return tuple(_side(side, forms) for side in value)


def _read_feeds(value: Any) -> int:
    if (count := as_number(value, "1, 2 or 4")) not in (1, 2, 4):
        raise ValueError("must be 1, 2 or 4")
    return int(count)


def optional_table(kind: type[Parameters]) -> BeforeValidator:
    """Reads "none", or a table with all the sizes of `kind`."""

    def read(value: Any) -> Any:
        if isinstance(value, kind) or as_word(value) == "none":
            return as_word(value) or value
        names = list(kind.model_fields)
        forms = f'"none", or a table of {", ".join(names)} in mm'
        sizes = {as_word(k): v for k, v in value.items()} if isinstance(value, Mapping) else {}
        if set(sizes) != set(names):
            raise ValueError(f"must be {forms}")
        return kind(
            **{n: within(as_number(sizes[n], forms), MIN_DETAIL, MAX_SIDE, "mm") for n in names}
        )

    return BeforeValidator(read)


def _zero_or_resolvable(size: float) -> float:
    if 0 < size < MIN_DETAIL:
        raise ValueError(f"is too small: it must be 0 or at least {MIN_DETAIL:g} mm")
    return size


Width = Annotated[float | Literal["square"], BeforeValidator(_read_width)]
Substrate = Annotated[
    tuple[float, float] | Disc | Literal["flush"], BeforeValidator(_read_substrate)
]
Ground = Annotated[tuple[float, float] | Disc | Literal["infinite"], BeforeValidator(_read_ground)]
MetalKind = Annotated[str | float, BeforeValidator(_read_metal)]
UpperPermittivity = Annotated[float | Literal["same"], BeforeValidator(_read_upper_eps)]
Offset = Annotated[float | tuple[float, float], BeforeValidator(_read_offset)]
Detail = Annotated[float, AfterValidator(_zero_or_resolvable)]
Shield = Annotated[tuple[float, float, float] | Literal["none"], BeforeValidator(_read_shield)]
Feeds = Annotated[int, BeforeValidator(_read_feeds)]


class Rectangular(Parameters):
    length: float = parameter("patch side along x", "mm", low=MIN_SIDE, high=MAX_SIDE)
    width: Width = parameter(
        'patch side along y; "square" follows the length', "mm", default="square"
    )

    @property
    def sides(self) -> tuple[float, float]:
        return self.length, self.length if self.width == "square" else self.width


class Materials(Parameters):
    """A dielectric, the metal, and the ground that they stand on."""

    eps_r: float = parameter("relative permittivity of the substrate", low=1, high=200)
    tan_delta: float = parameter("loss tangent of the substrate", default=0.001, low=0, high=0.5)
    metal: MetalKind = parameter(
        "all conductors: a name or a conductivity", "S/m", default="copper"
    )
    ground: Ground = parameter(
        'sides or diameter of the ground plane, or "infinite"', "mm", default="infinite"
    )
    probe_radius: Detail = parameter(
        "radius of the probe; 0 is a filament", "mm", default=0.5, low=0, high=50
    )
