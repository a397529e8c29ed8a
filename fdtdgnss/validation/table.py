"""The rows as text."""

import math
from collections.abc import Sequence

from fdtdgnss.validation.rows import Row

HEADINGS = ("case", "quantity", "expected", "basis", "result", "error bar", "allowed", "verdict")


def cells(row: Row) -> tuple[str, ...]:
    """One for each heading, with enough decimals to show the smaller of the two margins."""
    margins = [margin for margin in (row.allowed, row.error) if margin]
    decimals = min(4, max(0, 1 - math.floor(math.log10(min(margins, default=0.1)))))

    def number(value: float | None, sign: str = "") -> str:
        return "" if value is None else f"{sign}{value:.{decimals}f}"

    return (
        row.case,
        f"{row.quantity}, {row.unit}" if row.unit else row.quantity,
        number(row.expected, row.relation.strip("=") and f"{row.relation} "),
        row.basis,
        number(row.result),
        number(row.error, "±"),
        number(row.allowed or None, "±"),
        row.verdict,
    )


def markdown(rows: Sequence[Row]) -> str:
    lines = [HEADINGS, ("---",) * len(HEADINGS)]
    lines += [(*cells(r)[:-1], f"{r.verdict}: {r.note}" if r.note else r.verdict) for r in rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
