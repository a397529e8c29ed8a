"""The rows as text, and their count by kind of evidence."""

import math
from collections.abc import Sequence

from fdtdgnss.conventions import DB_LIMIT
from fdtdgnss.rounding import rounded_up
from fdtdgnss.studies.validation.rows import Evidence, Row

HEADINGS = (
    "case", "quantity", "expected", "evidence", "basis", "result", "error bar", "allowed",
    "recorded", "verdict",
)  # fmt: skip
_COUNTED = {"passed": "pass", "failed": "fail", "disagreed": "disagrees", "skipped": "skipped"}
SUMMARY_HEADINGS = ("evidence", "cases", "rows", *_COUNTED)
DEPENDENCE = (
    f'"{Evidence.INFERRED}" and "{Evidence.ITSELF}" are no independent evidence: an input was '
    "chosen from the expected value, or the code is compared with itself."
)


def counts(rows: Sequence[Row]) -> dict[str, int]:
    return {name: sum(row.verdict == one for row in rows) for name, one in _COUNTED.items()}


def by_evidence(rows: Sequence[Row]) -> dict[str, dict[str, int]]:
    """For each kind that the rows have, the strongest first."""
    kinds = {kind.value: [row for row in rows if row.evidence == kind] for kind in Evidence}
    return {
        kind: {"cases": len({row.case for row in own}), "rows": len(own), **counts(own)}
        for kind, own in kinds.items()
        if own
    }


def summary_cells(rows: Sequence[Row]) -> list[tuple[str, ...]]:
    return [(kind, *map(str, own.values())) for kind, own in by_evidence(rows).items()]


def dependence(rows: Sequence[Row]) -> str:
    is_needed = any(row.evidence in (Evidence.INFERRED, Evidence.ITSELF) for row in rows)
    return DEPENDENCE if is_needed else ""


def cells(row: Row) -> tuple[str, ...]:
    """One for each heading, with enough decimals to show the smallest of the margins."""
    margins = [margin for margin in (row.allowed, row.error) if margin]
    decimals = min(4, max(0, 1 - math.floor(math.log10(min(margins, default=0.1)))))

    def number(value: float | None, sign: str = "") -> str:
        return "" if value is None else f"{sign}{value:.{decimals}f}"

    result = number(row.result)
    if row.unit == "dB" and row.result and abs(row.result) == DB_LIMIT:
        result = f"{'≥' if row.result > 0 else '≤'} {row.result:g}"
    return (
        row.case,
        f"{row.quantity}, {row.unit}" if row.unit else row.quantity,
        number(row.expected, row.relation.strip("=") and f"{row.relation} "),
        row.evidence or "",
        row.basis,
        result,
        f"±{rounded_up(row.error, decimals)}" if row.error else "",
        number(row.allowed or None, "±"),
        f"{number(row.recorded)} ±{row.recorded_allowed:.2g}" if row.recorded_allowed else "",
        row.verdict,
    )


def markdown(rows: Sequence[Row]) -> str:
    """The summary, and then the rows."""
    body = [(*cells(r)[:-1], f"{r.verdict}: {r.note}" if r.note else r.verdict) for r in rows]
    parts = _table(SUMMARY_HEADINGS, summary_cells(rows)), dependence(rows), _table(HEADINGS, body)
    return "\n\n".join(filter(None, parts)) + "\n"


def _table(headings: Sequence[str], body: Sequence[Sequence[str]]) -> str:
    lines = [headings, ("---",) * len(headings), *body]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
