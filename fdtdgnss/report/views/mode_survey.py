"""The modes by their walls."""

from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import method
from fdtdgnss.result.metrics import MODE

_COLUMNS = [MODE[name] for name in ("f0_mhz", "q0", "q_radiation", "efficiency")]


def blocks(survey: dict[str, Any]) -> list[Block]:
    low, high = survey["band_mhz"]
    rows = [[mode["walls"], *(one.text(mode) for one in _COLUMNS)] for mode in survey["modes"]]
    headings = ["walls", *(one.heading for one in _COLUMNS)]
    return [
        f"{survey['model']} without its feeds: {low:g} to {high:g} MHz, {method(survey)}",
        Table(headings, rows, numbers=range(1, len(headings))) if rows else "There is no mode.",
        "The walls are those on y = 0 and on x = 0: E is electric, and H magnetic. "
        "A wider `band` shows more modes.",
    ]
