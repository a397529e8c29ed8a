"""Numbers and warnings as every view writes them."""

from collections.abc import Iterable
from typing import Any

from fdtdgnss.rounding import ABSENT, number, rounded, with_error
from fdtdgnss.wording import engine_in_words

__all__ = [
    "ABSENT", "count", "method", "mhz", "number", "percent", "rounded", "trials", "warnings",
    "with_error",
]  # fmt: skip


def percent(fraction: float | None, decimals: int, sign: str = "") -> str:
    return ABSENT if fraction is None else f"{number(100 * fraction, decimals, sign)} %"


def mhz(frequency: float) -> str:
    return f"{frequency:.8g} MHz"


def count(amount: int, noun: str) -> str:
    return f"{amount} {noun}{'' if amount == 1 else 's'}"


def trials(amount: int, summary: dict[str, Any]) -> str:
    """Which engine made a search's trials, and which its answer if that is another."""
    tried, answered = (engine_in_words(summary[key]) for key in ("trial_engine", "engine"))
    made = f"{count(amount, 'trial')} on {tried}"
    return made if tried == answered else f"{made}, with the answer solved on {answered}"


def warnings(messages: Iterable[str]) -> str:
    return "\n".join(f"Warning: {message}" for message in messages)


def method(summary: dict[str, Any]) -> str:
    accuracy = summary["accuracy"]
    kind = "convergence study" if accuracy == "converge" else f"{accuracy} accuracy"
    return f"{kind} on {engine_in_words(summary['engine'])}"


def duration(seconds: float) -> str:
    """No more exact than an estimate deserves."""
    if seconds < 100:
        return f"{max(1, seconds):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"
