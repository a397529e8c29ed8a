"""The soil that a model stands over."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from fdtdgnss.antennas.forms import BY_FORM, Form, OneOf, Subtable, Table
from fdtdgnss.antennas.parameters import parameter

SoilValues = tuple[tuple[str, float], ...]  # the arguments of `soil_study`; empty for none


class SoilKeys(Subtable):
    """Their ranges are checked with the scene."""

    height: float = parameter("of the antenna over the soil", "mm")
    eps_r: float | None = None
    conductivity: float | None = parameter("of the soil", "S/m", default=None)
    surface_ohm: float | None = parameter("of a surface in its place", "Ω", default=None)

    def given(self) -> SoilValues:
        return tuple(self.model_dump(exclude_none=True).items())


SoilKey = Annotated[
    Table[SoilKeys] | OneOf[Literal["none"]],
    BY_FORM,
    BeforeValidator(lambda value: "none" if value == () else value),
    Form('"none", or a table with height, and either eps_r and conductivity or surface_ohm'),
]
