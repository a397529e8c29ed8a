"""The state of the installation, and the reference cases."""

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

from fdtdgnss.cli.layout import Block, Table

if TYPE_CHECKING:
    from fdtdgnss.validation import Row

_COUNTED = {"passed": "pass", "failed": "fail", "disagreed": "disagrees", "skipped": "skipped"}
_IN_THE_TITLE = ("case", "basis")
_WORDS = ("quantity", "verdict")


def solver_line(solver: dict[str, Any]) -> str:
    return f"openEMS {solver['version']}, {solver['origin']}"


def counts(rows: Sequence["Row"]) -> dict[str, int]:
    return {name: sum(row.verdict == one for row in rows) for name, one in _COUNTED.items()}


def diagnosis(state: dict[str, Any], rows: Sequence["Row"]) -> list[Block]:
    facts = [
        ["fdtdgnss", f"{state['version']}, on Python {state['python']}"],
        ["solver", solver_line(state["solver"]) if state["solver"] else "missing"],
        ["cores", str(state["cores"])],
        ["free memory", f"{state['free_memory_bytes'] / 1e9:.1f} GB"],
    ]
    return [Table(["", ""], facts), *_cases(rows), "The solver works." if state["ok"] else ""]


def validation(rows: Sequence["Row"]) -> list[Block]:
    return [*_cases(rows), ", ".join(f"{n} {name}" for name, n in counts(rows).items())]


def _cases(rows: Sequence["Row"]) -> list[Block]:
    """A table for each case and basis: with those two as columns, one would not fit a terminal."""
    from fdtdgnss.validation.table import HEADINGS, cells

    kept = [n for n, heading in enumerate(HEADINGS) if heading not in _IN_THE_TITLE]
    headings = [HEADINGS[n] for n in kept]
    numbers = [n for n, heading in enumerate(headings) if heading not in _WORDS]
    blocks: list[Block] = []
    for (case, basis), group in groupby(rows, lambda row: (row.case, row.basis)):
        own = list(group)
        body = [[cells(row)[n] for n in kept] for row in own]
        notes = dict.fromkeys(f"Note: {row.note}" for row in own if row.note)
        blocks += [Table(headings, body, numbers, title=f"{case}: {basis}"), "\n".join(notes)]
    return blocks
