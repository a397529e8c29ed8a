"""Turning failed checks into sentences that name the key, its value and the limit."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from fdtdgnss.antennas.parameters import Parameters, unit_of
from fdtdgnss.wording import out_of_range, shorten, spell


def explain(error: ValidationError, kind: type[Parameters], values: Mapping[str, Any]) -> list[str]:
    """A sentence for each key at fault."""
    problems: dict[str, str] = {}
    for failure in error.errors():
        if not failure["loc"]:
            problems[""] = str(failure.get("ctx", {}).get("error", failure["msg"]))
            continue
        key = str(failure["loc"][0])
        field = kind.model_fields[key]
        if key in values:
            sentence = f"{key} = {shorten(spell(values[key]))} {_fault(failure, field)}"
        else:
            about = ", in ".join(filter(None, [field.description, unit_of(field)]))
            sentence = f"{key} is missing" + (about and f": {about}")
        problems.setdefault(key, sentence if sentence.endswith((".", "?")) else sentence + ".")
    return list(problems.values())


def _fault(failure: Mapping[str, Any], field: FieldInfo) -> str:
    unit = unit_of(field)
    match failure["type"]:
        case "value_error":
            return str(failure["ctx"]["error"])
        case "greater_than_equal" | "less_than_equal":
            return out_of_range(_limit(field, "ge"), _limit(field, "le"), unit)
        case "finite_number":
            return "is not finite: it must be an ordinary number"
        case "float_type" | "float_parsing":
            return "must be a plain number, such as 2.5" + (unit and f" for 2.5 {unit}")
        case "int_type" | "int_parsing" | "int_from_float":
            return "must be a whole number"
        case "bool_type" | "bool_parsing":
            return "must be true or false"
        case "string_type":
            return "must be text in quotes"
    return "is not valid: " + failure["msg"].replace("Input should", "it must")


def _limit(field: FieldInfo, bound: str) -> float | None:
    return next((getattr(rule, bound) for rule in field.metadata if hasattr(rule, bound)), None)
