"""How an antenna stands under the sky, and which part of the sky its phase centre is fitted to."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.quantities import as_number, as_word, within
from fdtdgnss.wording import shorten, spell

HIGHEST_MASK = 60.0  # above this, the height of a phase centre cannot be told from a constant
_FARTHEST_MM = 10_000.0


@dataclass(frozen=True)
class Sky:
    """Up is +z. The fields are keys of a model."""

    reference_point: tuple[float, float, float] = (0.0, 0.0, 0.0)  # x, y, z
    north: float = 90.0  # its φ; so east is +x
    elevation_mask: float = 10.0
    weighting: str = "area"

    @property
    def reference_neu(self) -> tuple[float, float, float]:
        """The reference point as north, east and up from the origin."""
        x, y, z = self.reference_point
        cos, sin = math.cos(math.radians(self.north)), math.sin(math.radians(self.north))
        return x * cos + y * sin, x * sin - y * cos, z

    def changed(self, **values: Any) -> "Sky":
        """A checked copy. None keeps a value."""
        checked = {}
        for key, value in values.items():
            try:
                if value is not None:
                    checked[key] = _READERS[key](value)
            except ValueError as error:
                raise InputError(f"{key} = {shorten(spell(value))} {error}.") from None
        return replace(self, **checked)

    def summary(self) -> dict[str, Any]:
        return {
            "reference_point_mm": list(self.reference_point),
            "north_deg": self.north,
            "elevation_mask_deg": self.elevation_mask,
            "weighting": self.weighting,
        }


def read_point(value: Any) -> tuple[float, ...]:
    forms = "[x, y, z] in mm"
    value = value.strip("[]() ").split(",") if isinstance(value, str) else value
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError(f"must be {forms}")
    return tuple(within(as_number(x, forms), -_FARTHEST_MM, _FARTHEST_MM, "mm") for x in value)


def read_north(value: Any) -> float:
    return within(as_number(value, "degrees from +x towards +y"), -360, 360, "degrees")


def read_mask(value: Any) -> float:
    return within(as_number(value, "an elevation in degrees"), 0, HIGHEST_MASK, "degrees")


def read_weighting(value: Any) -> str:
    word = as_word(value)
    if word not in ("area", "elevation", "grid"):
        raise ValueError('must be "area", "elevation" or "grid"')
    return word


_READERS: dict[str, Callable[[Any], Any]] = {
    "reference_point": read_point,
    "north": read_north,
    "elevation_mask": read_mask,
    "weighting": read_weighting,
}
