"""The parts that messages about a user's input are made of."""

import difflib
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

MAX_PROBLEMS_SHOWN = 8
MAX_QUOTED_CHARACTERS = 80


def spell(value: Any) -> str:
    """For a message: any value, valid or not, rounded and as a model file would have it."""
    match value:
        case bool() | str():
            return json.dumps(value, ensure_ascii=False)
        case float():
            return f"{value:.10g}"
        case int() if value.bit_length() > 1024:
            return "inf"
        case _ if hasattr(value, "model_dump"):  # without importing pydantic, which is slow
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


def out_of_range(low: float | None, high: float | None, unit: str) -> str:
    if low is None or high is None:
        limits = f"at most {high:g}" if low is None else f"at least {low:g}"
    else:
        limits = f"between {low:g} and {high:g}"
    return f"is out of range: it must be {limits} {unit}".rstrip()


def shorten(text: str) -> str:
    return text if len(text) <= MAX_QUOTED_CHARACTERS else text[:MAX_QUOTED_CHARACTERS] + "…"


def refusal(key: str, value: Any, fault: str) -> str:
    """`fault` is the rest of a sentence that begins with "key = value"."""
    sentence = f"{key} = {shorten(spell(value))} {fault}"
    return sentence if sentence.endswith((".", "?")) else sentence + "."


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


def engine_in_words(engine: str, version: str = "") -> str:
    if engine == "openems":
        return f"openEMS {version}".rstrip()
    return f"the {engine} engine" + (version and f", version {version}")
