"""Metrics with their error bars, in a column for each mode or frequency."""

from collections.abc import Iterator, Sequence

from fdtdgnss.report.blocks import Table
from fdtdgnss.result.metric import Entry, Figure

_SIDE_BY_SIDE = 3  # more would not fit 80 columns


def side_by_side(
    title: str, columns: Sequence[tuple[str, Entry]], metrics: Sequence[Figure]
) -> Iterator[Table]:
    """A row for each metric. Each entry takes two columns, so that the ± signs line up."""
    for start in range(0, len(columns), _SIDE_BY_SIDE):
        names, entries = zip(*columns[start : start + _SIDE_BY_SIDE], strict=True)
        rows = [
            [metric.heading, *(cell for entry in entries for cell in metric.rounded(entry))]
            for metric in metrics
            if any(entry.get(metric.name) is not None for entry in entries)
        ]
        headings = [title, *(cell for name in names for cell in (name, ""))]
        yield Table(headings, rows, numbers=range(1, len(headings), 2))
