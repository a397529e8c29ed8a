"""Turning failed checks into sentences that name the key, its value and the limit."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from fdtdgnss.antennas.parameters import Parameters, out_of_range, spell, suggestion, unit_of

MAX_PROBLEMS_SHOWN = 8
MAX_QUOTED_CHARACTERS = 80


def shorten(text: str) -> str:
    return text if len(text) <= MAX_QUOTED_CHARACTERS else text[:MAX_QUOTED_CHARACTERS] + "…"


def one_message(name: str, problems: Sequence[str]) -> str:
    if len(problems) == 1:
        return f"{name}: {problems[0]}"
    lines = [f"  {problem}" for problem in problems[:MAX_PROBLEMS_SHOWN]]
    if len(problems) > len(lines):
        lines.append(f"  … and {len(problems) - len(lines)} more.")
    return "\n".join([f"{name} has {len(problems)} problems:", *lines])


def unknown_keys(origins: Mapping[str, str], known: Sequence[str]) -> list[str]:
    """A sentence for each key. `origins` says where it was given, if that needs saying."""
    problems: list[str] = []
    for key, origin in origins.items():
        advice = suggestion(key, known) if len(problems) < MAX_PROBLEMS_SHOWN else ""
        advice = advice or f" The keys are {', '.join(known)}."
        problems.append(f'Unknown key "{shorten(key)}"{origin and f" in {origin}"}.{advice}')
    return problems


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
