"""Numbers, words and frequencies as users give them, in model files and in options.

A reader raises ValueError with the rest of a sentence that begins with "key = value".
"""

import math
import re
import unicodedata
from typing import Any

from fdtdgnss.bands import GNSS_BANDS
from fdtdgnss.errors import InputError
from fdtdgnss.wording import out_of_range, suggestion

# In MHz. These also catch frequencies given in GHz or in Hz.
MIN_FREQUENCY = 30.0
MAX_FREQUENCY = 30_000.0
_CENTRES = {name.lower(): centre for name, centre in GNSS_BANDS.items()}


_BARE_FRACTION_BELOW = 0.01
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600}
_SIZE = re.compile(r"(\d+(?:\.\d+)?)\s*([MGT])(i?)B?", re.IGNORECASE)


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


def parse_bytes(option: str, text: str) -> float:
    """From "500MB" or "8 GiB"."""
    if not (size := _SIZE.fullmatch(text.strip())):
        raise InputError(f'{option} is "{text}"; it must be a size, such as 8GB or 500MB.')
    return float(size[1]) * (1024 if size[3] else 1000) ** (2 + "MGT".index(size[2].upper()))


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
    named = []
    for text in (part for given in texts or () for part in given.split(",")):
        try:
            named.append(read_frequency(text))
        except ValueError as error:
            raise InputError(f"{option} {text} {error}".rstrip(".") + ".") from None
    return named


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


def read_frequency(value: Any) -> float:
    word = as_word(value) or ""
    if word in _CENTRES:
        return _CENTRES[word]
    forms = (
        f"a number in MHz, a band name ({', '.join(GNSS_BANDS)}), or a list of these in brackets."
        + suggestion(word, GNSS_BANDS)
    )
    return within(as_number(value, forms), MIN_FREQUENCY, MAX_FREQUENCY, "MHz")
