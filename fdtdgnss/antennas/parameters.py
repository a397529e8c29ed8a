"""Declaring parameters."""

from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

from fdtdgnss.wording import spell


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
        if _holds_boolean(value) and not _admits_boolean(
            cls.model_fields[str(info.field_name)].annotation
        ):
            raise ValueError("is not valid: this key takes no true or false")
        return value

    def quote(self, *keys: str) -> str:
        """Keys with their values, for a message: "length = 30, width = 16"."""
        return ", ".join(f"{key} = {spell(getattr(self, key))}" for key in keys)


def _holds_boolean(value: Any) -> bool:
    is_list = isinstance(value, list | tuple)
    return any(map(_holds_boolean, value)) if is_list else isinstance(value, bool)


def _admits_boolean(annotation: Any) -> bool:
    return annotation is bool or any(map(_admits_boolean, get_args(annotation)))
