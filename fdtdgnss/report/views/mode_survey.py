"""The modes by their walls."""

from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import with_error

_COLUMNS = (
    ("f0 (MHz)", "f0_mhz", 1),
    ("Q0", "q0", 1),
    ("radiation Q", "q_radiation", 1),
    ("efficiency", "efficiency", 3),
)


def blocks(survey: dict[str, Any]) -> list[Block]:
    low, high = survey["band_mhz"]
    rows = [
        [
            mode["walls"],
            *(with_error(mode[key], mode[f"{key}_err"], n, key) for _, key, n in _COLUMNS),
        ]
        for mode in survey["modes"]
    ]
    headings = ["walls", *(label for label, _, _ in _COLUMNS)]
    return [
        f"{survey['model']} without its feeds: {low:g} to {high:g} MHz, "
        f"{survey['accuracy']} accuracy",
        Table(headings, rows, numbers=range(1, len(headings))) if rows else "There is no mode.",
        "The walls are those on y = 0 and on x = 0: E is electric, and H magnetic. "
        "A wider `band` shows more modes.",
    ]
