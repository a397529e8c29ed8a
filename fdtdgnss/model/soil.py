"""The soil that a model stands over."""

from collections.abc import Mapping
from typing import Any

from fdtdgnss.quantities import as_number, as_word
from fdtdgnss.wording import suggestion

SoilValues = tuple[tuple[str, float], ...]  # the arguments of `soil_study`; empty for none

_KEYS = ("height", "eps_r", "conductivity", "surface_ohm")
_FORMS = '"none", or a table with height, and either eps_r and conductivity or surface_ohm'


def read_soil(value: Any) -> SoilValues:
    """Their ranges are checked with the scene."""
    if as_word(value) == "none" or value == ():
        return ()
    given = {as_word(k) or "": v for k, v in value.items()} if isinstance(value, Mapping) else {}
    strange = next((key for key in given if key not in _KEYS), "")
    if strange or "height" not in given:
        raise ValueError(f"must be {_FORMS}.{suggestion(strange, _KEYS)}".rstrip("."))
    return tuple((key, as_number(given[key], _FORMS)) for key in _KEYS if key in given)
