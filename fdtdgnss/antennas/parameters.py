"""Declaring parameters, and reading the values that users give for them.

A reader raises ValueError with the rest of a sentence that begins with "key = value".
"""

import difflib
import json
import math
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic.fields import FieldInfo


def parameter(
    meaning: str,
    unit: str = "",
    *,
    default: Any = ...,
    low: float | None = None,
    high: float | None = None,
) -> Any:
    """A field of a structure. Without a `default`, every model has to give its value."""
    return Field(default, description=meaning, json_schema_extra={"unit": unit}, ge=low, le=high)


def unit_of(field: FieldInfo) -> str:
    extra = field.json_schema_extra
    return str(extra.get("unit", "")) if isinstance(extra, dict) else ""


class Parameters(BaseModel):
    """A frozen, hashable set of checked values."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True, defer_build=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_booleans_as_numbers(cls, value: Any, info: ValidationInfo) -> Any:
        items = value if isinstance(value, list | tuple) else [value]
        annotation = cls.model_fields[str(info.field_name)].annotation
        if any(isinstance(item, bool) for item in items) and not _admits_boolean(annotation):
            raise ValueError("is not valid: this key takes no true or false")
        return value

    def quote(self, *keys: str) -> str:
        """Keys with their values, for a message: "length = 30, width = 16"."""
        return ", ".join(f"{key} = {spell(getattr(self, key))}" for key in keys)


def _admits_boolean(annotation: Any) -> bool:
    return annotation is bool or any(map(_admits_boolean, get_args(annotation)))


def spell(value: Any) -> str:
    """For a message: any value, valid or not, rounded and as a model file would have it."""
    match value:
        case bool() | str():
            return json.dumps(value, ensure_ascii=False)
        case float():
            return f"{value:.10g}"
        case int() if value.bit_length() > 1024:
            return "inf"
        case BaseModel():
            return spell(value.model_dump())
        case Mapping():
            entries = ", ".join(f"{key} = {spell(item)}" for key, item in value.items())
            return f"{{ {entries} }}" if entries else "{}"
        case list() | tuple():
            return "[" + ", ".join(map(spell, value)) + "]"
    return str(value)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A question that offers the nearest known word, with a space before it; or nothing."""
    spellings = {name.lower(): name for name in known}
    word = word[:100].lower()
    nearest = difflib.get_close_matches(word, spellings, n=1)
    nearest = nearest or [name for name in spellings if len(word) > 2 and word in name]
    return f' Did you mean "{spellings[nearest[0]]}"?' if nearest else ""


def as_word(value: Any) -> str | None:
    """The value in plain lower-case letters, if it is text."""
    return unicodedata.normalize("NFKC", value).strip().lower() if isinstance(value, str) else None


def as_number(value: Any, forms: str) -> float:
    """A finite number. `forms` lists what the key accepts, for the message."""
    try:
        if isinstance(value, bool):
            raise TypeError
        number = float(value)
    except OverflowError:
        number = math.inf
    except (TypeError, ValueError):
        raise ValueError(f"must be {forms}") from None
    if not math.isfinite(number):
        raise ValueError(f"is not finite: it must be {forms}")
    return number


def as_pair(value: Any, forms: str) -> tuple[float, float]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(f"must be {forms}")
    return as_number(value[0], forms), as_number(value[1], forms)


def within(number: float, low: float, high: float, unit: str) -> float:
    if not low <= number <= high:
        raise ValueError(out_of_range(low, high, unit))
    return number


def out_of_range(low: float | None, high: float | None, unit: str) -> str:
    if low is None or high is None:
        limits = f"at most {high:g}" if low is None else f"at least {low:g}"
    else:
        limits = f"between {low:g} and {high:g}"
    return f"is out of range: it must be {limits} {unit}".rstrip()
