"""Numbers and warnings as every view writes them."""

import math
from collections.abc import Iterable
from typing import Any

ABSENT = "-"


def number(value: float | None, decimals: int, sign: str = "") -> str:
    """`sign` is "+" for a change."""
    return ABSENT if value is None else f"{value:{sign}z.{decimals}f}"


def percent(fraction: float | None, decimals: int, sign: str = "") -> str:
    return ABSENT if fraction is None else f"{number(100 * fraction, decimals, sign)} %"


def rounded(value: float | None, bar: float | None, decimals: int) -> tuple[str, str]:
    """A value and its bar to the same place, the bar rounded up so that it never flatters.

    `decimals` serves a value with no bar. A bar keeps two digits, within one place more than that.
    """
    if value is None or not bar:
        return number(value, decimals), ""
    if not math.isfinite(bar):
        return number(value, decimals), "± ?"
    places = max(0, min(1 - math.floor(math.log10(bar)), decimals + 1))
    steps = max(1, math.ceil(bar * 10**places - 1e-9))
    return number(value, places), f"± {number(steps / 10**places, places)}"


def with_bar(value: float | None, bar: float | None, decimals: int) -> str:
    return " ".join(rounded(value, bar, decimals)).rstrip()


def mhz(frequency: float) -> str:
    return f"{frequency:.8g} MHz"


def count(amount: int, noun: str) -> str:
    return f"{amount} {noun}{'' if amount == 1 else 's'}"


def warnings(messages: Iterable[str]) -> str:
    return "\n".join(f"Warning: {message}" for message in messages)


def method(summary: dict[str, Any]) -> str:
    accuracy = summary["accuracy"]
    return "convergence study" if accuracy == "converge" else f"{accuracy} accuracy"
