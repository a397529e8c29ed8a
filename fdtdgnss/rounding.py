"""A value with its error bar, as the text, the figures and the pages all write it."""

import math
import re

from fdtdgnss.conventions import DB_LIMIT

ABSENT = "-"

# Of the figures that are shown in many places, so that each has the same ± in all of them.
_DECIMALS = {"efficiency": 3} | dict.fromkeys(
    (
        "f0_mhz", "q0", "q_radiation", "r_ohm", "s11_db", "mismatch_db", "directivity_dbi",
        "gain_dbi", "rhcp_gain_dbic", "lhcp_gain_dbic", "axial_ratio_db", "front_to_back_db",
    ),
    1,
)  # fmt: skip


def is_beyond_limit(key: str, value: float) -> bool:
    """Whether that is where decibels are cut off, and so only a bound."""
    return key.endswith(("_db", "_dbi", "_dbic")) and abs(value) >= DB_LIMIT - 1e-9


def number(value: float | None, decimals: int, sign: str = "") -> str:
    """`sign` is "+" for a change. What is not finite was not resolved, and is no figure."""
    return ABSENT if value is None or not math.isfinite(value) else f"{value:{sign}z.{decimals}f}"


def rounded_up(bar: float, places: int) -> str:
    """So that it never flatters."""
    return number(max(1, math.ceil(bar * 10**places - 1e-9)) / 10**places, places)


def rounded(
    value: float | None, bar: float | None, decimals: int, key: str = ""
) -> tuple[str, str]:
    """A value and its bar to the same place. `key` is the figure's name in the summary or a table.

    `decimals` serves a value with no bar. A bar keeps two digits, within one place more than that.
    """
    if value is not None and is_beyond_limit(key, value):
        return f"{'≥ ' if value > 0 else '≤ -'}{DB_LIMIT:g}", ""
    if value is None or not math.isfinite(value) or not bar:
        return number(value, decimals), ""
    if not math.isfinite(bar) or is_beyond_limit(key, bar):
        return number(value, decimals), "± ?"
    decimals = _DECIMALS.get(re.sub(r"^(mode|at)\d+_", "", key), decimals)
    places = max(0, min(1 - math.floor(math.log10(bar)), decimals + 1))
    return number(value, places), f"± {rounded_up(bar, places)}"


def with_error(value: float | None, bar: float | None, decimals: int, key: str = "") -> str:
    return " ".join(rounded(value, bar, decimals, key)).rstrip()


def typeset(value: float | None, bar: float | None, decimals: int, key: str = "") -> str:
    """For a figure, with a true minus sign."""
    return with_error(value, bar, decimals, key).replace("-", "−")
