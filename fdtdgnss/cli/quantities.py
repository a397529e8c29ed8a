"""Options that are numbers with a unit. Their ranges are checked by the study that takes them."""

import math
import re

from fdtdgnss.errors import InputError

_BARE_FRACTION_BELOW = 0.01
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600}


def parse_fraction(option: str, text: str) -> float:
    """From "0.05%" or "0.0005"."""
    text = text.strip()
    value = _number(text.removesuffix("%"))
    if value is None:
        raise InputError(f'{option} is "{text}"; it must be a percentage, such as 0.05%.')
    if text.endswith("%"):
        return value / 100
    if value >= _BARE_FRACTION_BELOW:
        raise InputError(
            f"{option} {text} could mean {value:g} % or {100 * value:g} %. "
            f"Write it with the % sign, as in {option} {value:g}%."
        )
    return value


def parse_seconds(option: str, text: str) -> float:
    """From "90", "90s", "10m" or "2h"."""
    parts = re.fullmatch(r"(.*?)\s*(s|min|m|h|)", text.strip().lower())
    if parts is None or (value := _number(parts[1])) is None:
        raise InputError(f'{option} is "{text}"; it must be a time, such as 90s, 10m or 2h.')
    return value * _SECONDS[parts[2]]


def parse_numbers(option: str, text: str) -> list[float]:
    """From "0.125,0.25" or "1/8,1/4"."""
    numbers = []
    for item in text.strip().removeprefix("[").removesuffix("]").split(","):
        above, slash, below = item.partition("/")
        numerator, denominator = _number(above), _number(below) if slash else 1.0
        if numerator is None or not denominator:
            raise InputError(
                f'{option} holds "{item.strip()}"; it must be numbers or fractions with commas '
                "between them, such as 0.125,1/4,1/2."
            )
        numbers.append(numerator / denominator)
    return numbers


def _number(text: str) -> float | None:
    try:
        value = float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def parse_frequencies(option: str, texts: list[str] | None) -> list[float]:
    """In MHz, from numbers and names of bands."""
    from fdtdgnss.model.purpose import read_frequency

    named = []
    for text in (part for given in texts or () for part in given.split(",")):
        try:
            named.append(read_frequency(text))
        except ValueError as error:
            raise InputError(f"{option} {text} {error}".rstrip(".") + ".") from None
    return named
