"""A value with its error bar, as the text, the figures and the pages all write it."""

import math

from fdtdgnss.conventions import DB_LIMIT

ABSENT = "-"


def number(value: float | None, decimals: int, sign: str = "") -> str:
    """`sign` is "+" for a change. What is not finite was not resolved, and is no figure."""
    return ABSENT if value is None or not math.isfinite(value) else f"{value:{sign}z.{decimals}f}"


def rounded_up(bar: float, places: int) -> str:
    """So that it never flatters."""
    return number(max(1, math.ceil(bar * 10**places - 1e-9)) / 10**places, places)


def rounded(
    value: float | None, bar: float | None, decimals: int, key: str = ""
) -> tuple[str, str]:
    """A value and its bar to the same place. `key`, the figure's name, tells a level in decibels.

    `decimals` serves a value with no bar. A bar keeps two digits, within one place more than that.
    """
    is_level = key.endswith(("_db", "_dbi", "_dbic"))
    if is_level and value is not None and abs(value) >= DB_LIMIT - 1e-9:
        return f"{'≥ ' if value > 0 else '≤ -'}{DB_LIMIT:g}", ""
    if value is None or not math.isfinite(value) or not bar:
        return number(value, decimals), ""
    if not math.isfinite(bar) or (is_level and bar >= DB_LIMIT):
        return number(value, decimals), "± ?"
    places = max(0, min(1 - math.floor(math.log10(bar)), decimals + 1))
    return number(value, places), f"± {rounded_up(bar, places)}"


def with_bar(value: float | None, bar: float | None, decimals: int, key: str = "") -> str:
    return " ".join(rounded(value, bar, decimals, key)).rstrip()
