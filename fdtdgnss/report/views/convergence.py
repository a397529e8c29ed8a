"""The passes of a convergence study, and the limit that they lead to."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import ABSENT, mhz, number, percent
from fdtdgnss.result import Result
from fdtdgnss.result.metric import Entry, Figure
from fdtdgnss.result.metrics import CURVES, MODE
from fdtdgnss.result.resonances import histories
from fdtdgnss.result.summary import describe_mode
from fdtdgnss.rounding import is_beyond_limit

Column = tuple[Figure, str]  # with the unit of its change, if that is shown

_MODE_COLUMNS: tuple[Column, ...] = (
    (MODE["f0_mhz"], "%"),
    (MODE["q0"], ""),
    (replace(MODE["r_ohm"], label="R"), ""),  # to fit 80 columns
    (MODE["efficiency"], ""),
)
_AT_COLUMNS = ((CURVES["gain_dbi"], "dB"), (CURVES["axial_ratio_db"], "dB"))
_BACK = ((CURVES["front_to_back_db"], "dB"),)


def latest_pass(result: Result) -> str:
    modes = ", ".join(MODE["f0_mhz"].text(describe_mode(mode)) for mode in result.modes)
    found = f"f0 = {modes} MHz" if modes else "no resonance"
    if result.impressed:
        found = f"{result.gain(result.design_mhz[0]):.2f} dBi at the boresight"
    return f"After pass {len(result.passes)}, {result.passes[-1].cells:,} cells: {found}"


def blocks(result: Result, summary: Entry) -> list[Block]:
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


def _histories(result: Result) -> list[list[Entry]]:
    return [[describe_mode(mode) if mode else {} for mode in one] for one in histories(result)]


def _table(
    title: str, passes: list[Entry], history: list[Entry], limit: Entry, columns: Sequence[Column]
) -> Table:
    """Built column by column: the heading, the passes, the limit and its error bar."""
    cells = [
        ["pass", *(str(n + 1) for n in range(len(passes))), "limit", ""],
        ["cells", *(f"{one['cells']:,}" for one in passes), "", ""],
        ["seconds", *(number(one["seconds"], 1) for one in passes), "", ""],
    ]
    for metric, unit in columns:
        decimals = 2 if unit else 0  # enough to show the change
        texts = [metric.text(entry, decimals=decimals) for entry in history]
        cells.append([metric.heading, *texts, *metric.rounded(limit, decimals=decimals)])
        if unit:
            values = [entry.get(metric.name) for entry in history]
            known = [None if x is None or is_beyond_limit(metric.name, x) else x for x in values]
            changes = [_change(*pair, unit) for pair in pairwise(known)]
            cells.append(["change", "", *changes, "", ""])
    headings, *rows = zip(*cells, strict=True)
    # Without any error bar there were too few grids for a limit.
    return Table(headings, rows if any(rows[-1]) else rows[:-2], range(len(headings)), title=title)


def _change(before: float | None, after: float | None, unit: str) -> str:
    if before is None or after is None:
        return ABSENT
    return percent(after / before - 1, 3, "+") if unit == "%" else number(after - before, 2, "+")
