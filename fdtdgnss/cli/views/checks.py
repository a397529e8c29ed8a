"""The state of the installation, and the reference cases."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from fdtdgnss.cli.layout import Block, Table

if TYPE_CHECKING:
    from fdtdgnss.validation import Row

_COUNTED = {"passed": "pass", "failed": "fail", "skipped": "skipped"}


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
    if not rows:
        return []
    from fdtdgnss.validation.table import HEADINGS, cells

    return [Table(HEADINGS, [cells(row) for row in rows])]
