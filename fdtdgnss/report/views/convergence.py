"""The passes of a convergence study, and the limit that they lead to."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import ABSENT, mhz, number, percent, rounded, with_error
from fdtdgnss.rounding import is_beyond_limit

if TYPE_CHECKING:
    from fdtdgnss.result import Result

Entry = dict[str, Any]
Column = tuple[str, str, int, str]  # heading, key, decimals, unit of the change if it is shown

_MODE_COLUMNS: tuple[Column, ...] = (
    ("f0 (MHz)", "f0_mhz", 2, "%"),
    ("Q0", "q0", 1, ""),
    ("R (Ω)", "r_ohm", 1, ""),
    ("efficiency", "efficiency", 3, ""),
)
_AT_COLUMNS: tuple[Column, ...] = (
    ("gain (dBi)", "gain_dbi", 2, "dB"),
    ("axial ratio (dB)", "axial_ratio_db", 2, "dB"),
)
_BACK: tuple[Column, ...] = (("front-to-back (dB)", "front_to_back_db", 2, "dB"),)


def latest_pass(result: "Result") -> str:
    modes = ", ".join(with_error(m.f0_mhz, m.errors.get("f0_mhz"), 1) for m in result.modes)
    found = f"f0 = {modes} MHz" if modes else "no resonance"
    if result.impressed:
        found = f"{result.gain(result.design_mhz[0]):.2f} dBi at the boresight"
    return f"After pass {len(result.passes)}, {result.passes[-1].cells:,} cells: {found}"


def blocks(result: "Result", summary: Entry) -> list[Block]:
    passes, tables = summary["passes"], []
    for n, (limit, history) in enumerate(zip(summary["modes"], _histories(result), strict=True), 1):
        order = limit["order"]
        seen = "no observed order" if order is None else f"observed order {order:.1f}"
        tables.append(_table(f"Mode {n}: f0 has {seen}", passes, history, limit, _MODE_COLUMNS))
    for n, limit in enumerate(summary["at"]):
        history = [one["at"][n] for one in passes]
        title = f"Boresight at {mhz(limit['f_mhz'])}"
        tables.append(_table(title, passes, history, limit, _AT_COLUMNS))
        if limit["front_to_back_db"] is not None:
            tables.append(
                _table(f"Back lobe at {mhz(limit['f_mhz'])}", passes, history, limit, _BACK)
            )
    return [*tables]


def _histories(result: "Result") -> list[list[Entry]]:
    from fdtdgnss.result.resonances import histories

    return [[mode.figures() if mode else {} for mode in history] for history in histories(result)]


def _table(
    title: str, passes: list[Entry], history: list[Entry], limit: Entry, columns: Sequence[Column]
) -> Table:
    """Built column by column: the heading, the passes, the limit and its bar."""
    cells = [
        ["pass", *(str(n + 1) for n in range(len(passes))), "limit", ""],
        ["cells", *(f"{one['cells']:,}" for one in passes), "", ""],
        ["seconds", *(number(one["seconds"], 1) for one in passes), "", ""],
    ]
    for heading, key, decimals, unit in columns:
        values = [entry.get(key) for entry in history]
        ending = rounded(limit[key], limit[f"{key}_err"], decimals, key)
        cells.append(
            [heading, *(with_error(value, None, decimals, key) for value in values), *ending]
        )
        if unit:
            known = [None if x is None or is_beyond_limit(key, x) else x for x in values]
            changes = [_change(*pair, unit) for pair in pairwise(known)]
            cells.append(["change", "", *changes, "", ""])
    headings, *rows = zip(*cells, strict=True)
    # Without any bar there were too few grids for a limit.
    return Table(headings, rows if any(rows[-1]) else rows[:-2], range(len(headings)), title=title)


def _change(before: float | None, after: float | None, unit: str) -> str:
    if before is None or after is None:
        return ABSENT
    return percent(after / before - 1, 3, "+") if unit == "%" else number(after - before, 2, "+")
