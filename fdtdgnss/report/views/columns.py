"""Figures with their bars, in a column for each mode or frequency."""

from collections.abc import Iterator, Sequence
from typing import Any

from fdtdgnss.report.blocks import Table
from fdtdgnss.report.views.wording import rounded

Entry = dict[str, Any]
Figure = tuple[str, str, int]  # label, key, decimals

_SIDE_BY_SIDE = 3  # more would not fit 80 columns


def side_by_side(
    title: str, columns: Sequence[tuple[str, Entry]], figures: Sequence[Figure]
) -> Iterator[Table]:
    """A row for each figure. Each entry takes two columns, so that the ± signs line up."""
    for start in range(0, len(columns), _SIDE_BY_SIDE):
        names, entries = zip(*columns[start : start + _SIDE_BY_SIDE], strict=True)
        rows = [
            [label, *(cell for entry in entries for cell in _cells(entry, key, decimals))]
            for label, key, decimals in figures
            if any(entry.get(key) is not None for entry in entries)
        ]
        headings = [title, *(cell for name in names for cell in (name, ""))]
        yield Table(headings, rows, numbers=range(1, len(headings), 2))


def _cells(entry: Entry, key: str, decimals: int) -> tuple[str, str]:
    value = entry.get(key)
    if isinstance(value, str):
        return value, ""
    return rounded(value, entry.get(f"{key}_err"), decimals, key)
