"""A value with its error bar, as the text, the figures and the pages all write it."""

import math

from fdtdgnss.conventions import DB_LIMIT

ABSENT = "-"


def is_beyond_limit(key: str, value: float) -> bool:
    """Whether that is where decibels are cut off, and so only a bound."""
    return key.endswith(("_db", "_dbi", "_dbic")) and abs(value) >= DB_LIMIT - 1e-9


def number(value: float | None, decimals: int, sign: str = "") -> str:
    """`sign` is "+" for a change. What is not finite was not resolved, and is no figure."""
    return ABSENT if value is None or not math.isfinite(value) else f"{value:{sign}z.{decimals}f}"


def rounded_up(error: float, places: int) -> str:
    """So that it never flatters."""
    return number(max(1, math.ceil(error * 10**places - 1e-9)) / 10**places, places)


def rounded(
    value: float | None, error: float | None, decimals: int, key: str = ""
) -> tuple[str, str]:
    """A value and its error bar to the same place. `key`, its name, tells decibels by its suffix.

    `decimals` serves a value alone. An error bar keeps two digits, within one place more than that.
    """
    if value is not None and is_beyond_limit(key, value):
        return f"{'≥ ' if value > 0 else '≤ -'}{DB_LIMIT:g}", ""
    if value is None or not math.isfinite(value) or not error:
        return number(value, decimals), ""
    if not math.isfinite(error) or is_beyond_limit(key, error):
        return number(value, decimals), "± ?"
    places = max(0, min(1 - math.floor(math.log10(error)), decimals + 1))
    return number(value, places), f"± {rounded_up(error, places)}"


def with_error(value: float | None, error: float | None, decimals: int, key: str = "") -> str:
    return " ".join(rounded(value, error, decimals, key)).rstrip()


def typeset(value: float | None, error: float | None, decimals: int, key: str = "") -> str:
    """For a figure, with a true minus sign."""
    return with_error(value, error, decimals, key).replace("-", "−")
