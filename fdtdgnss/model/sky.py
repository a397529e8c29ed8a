"""How an antenna stands under the sky, and which part of the sky its phase centre is fitted to."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from fdtdgnss.antennas.forms import (
    Form,
    OneOf,
)
from fdtdgnss.antennas.parameters import Parameters, parameter
from fdtdgnss.model.problems import checked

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
        given = {key: value for key, value in values.items() if value is not None}
        keys = checked(SkyKeys, given) if given else None
        return replace(self, **{key: getattr(keys, key) for key in given})

    def summary(self) -> dict[str, Any]:
        return {
            "reference_point_mm": list(self.reference_point),
            "north_deg": self.north,
            "elevation_mask_deg": self.elevation_mask,
            "weighting": self.weighting,
        }


def _listed(value: Any) -> Any:
    """Also from an option's "0,0,5", and from an array."""
    value = value.strip("[]() ").split(",") if isinstance(value, str) else value
    return value.tolist() if hasattr(value, "tolist") else value


_Coordinate = Annotated[float, Field(ge=-_FARTHEST_MM, le=_FARTHEST_MM)]


class SkyKeys(Parameters):
    reference_point: Annotated[
        tuple[_Coordinate, _Coordinate, _Coordinate],
        BeforeValidator(_listed),
        Form("[x, y, z] in mm"),
    ] = parameter(
        "x, y and z from which the phase centre is measured", "mm", default=Sky.reference_point
    )
    north: float = parameter("the φ that points north", "°", default=Sky.north, low=-360, high=360)
    elevation_mask: float = parameter(
        "lowest elevation that the phase centre is fitted to",
        "°",
        default=Sky.elevation_mask,
        low=0,
        high=HIGHEST_MASK,
    )
    weighting: OneOf[Literal["area", "elevation", "grid"]] = parameter(
        "of the directions in that fit", default=Sky.weighting
    )
