"""What a user has done to a batch's CSV. Added columns are carried along with their rows.

A spreadsheet that saves the file may change its separator, its decimal mark, its last digits and
the order of its rows. That loses nothing. Any other change cannot be kept, and raises `Edited`.
"""

import csv
import io
import math
import re
from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from fdtdgnss.files.text import UNREADABLE
from fdtdgnss.wording import shorten

Cells = dict[str, str]  # of one row, by heading

_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(e[-+]?\d+)?", re.IGNORECASE)
_FEWEST_DIGITS = 3  # a number that is rounded to fewer was typed


class Edited(Exception):
    """Says what the edit is."""


@dataclass(frozen=True)
class UserColumns:
    headings: list[str] = field(default_factory=list)
    # Each row as it was written, with the user's cells.
    rows: list[tuple[Cells, list[str]]] = field(default_factory=list)

    def added_to(self, table: bytes) -> bytes:
        """A CSV of the batch's own columns, with these to their right."""
        if not self.headings:
            return table
        header, *rows = _rows(table.decode("utf-8-sig"), ",")
        added = self._placed([dict(zip(header, row, strict=True)) for row in rows])
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow([*header, *(f"your_{h}" if h in header else h for h in self.headings)])
        empty = [""] * len(self.headings)
        writer.writerows([*row, *added.get(n, empty)] for n, row in enumerate(rows))
        return text.getvalue().encode("utf-8-sig")

    def _placed(self, rows: list[Cells]) -> dict[int, list[str]]:
        """Jobs are renumbered when a study grows, so a row is known by its result or its values."""
        placed: dict[int, list[str]] = {}
        left = self.rows
        identity: Callable[[Cells], Hashable]
        for identity in (_by_result, _by_values):
            free: dict[Hashable, deque[int]] = defaultdict(deque)
            for n, row in enumerate(rows):
                if n not in placed:
                    free[identity(row)].append(n)
            waiting, left = left, []
            for row, cells in waiting:
                if (key := identity(row)) and free[key]:
                    placed[free[key].popleft()] = cells
                else:
                    left.append((row, cells))
        for row, cells in left:
            if any(cells):
                raise Edited(f"has your cells for job {row['job']}, which the study no longer has")
        return placed


def user_columns(text: str, written: bytes) -> UserColumns:
    """Those of a CSV that held `written` when the batch left it."""
    own, *own_rows = _rows(written.decode("utf-8-sig"), ",")
    separator = max(",;\t", key=text.partition("\n")[0].count)
    header, *rows = _rows(text, separator) or [[]]
    if missing := [name for name in own if name not in header]:
        raise Edited(f"no longer has the column {missing[0]} in its first row")
    width = max(map(len, [header, *rows]))
    header, *rows = ([*row, *[""] * (width - len(row))] for row in [header, *rows])
    places = {name: header.index(name) for name in own}
    columns = list(zip(header, *rows, strict=True))
    added = [n for n in range(width) if n not in places.values() and any(columns[n])]

    def has_decimal_comma(cell: str) -> bool:
        return bool(_DECIMAL_COMMA.fullmatch(cell))

    commas = any(has_decimal_comma(cell) for n in places.values() for cell in columns[n])
    expected = {row[0]: dict(zip(own, row, strict=True)) for row in own_rows}
    kept: dict[str, tuple[Cells, list[str]]] = {}
    for row in rows:
        job = _canonical(row[places["job"]])
        if job not in expected or job in kept:
            raise Edited(f'has a row of yours, "{shorten(next(filter(None, row)))}"')
        for name, cell in expected[job].items():
            if not _same(row[places[name]], cell):
                raise Edited(f"has an edit in the column {name} of job {job}")
        cells = [row[n] for n in added]
        cells = [c.replace(",", ".") if commas and has_decimal_comma(c) else c for c in cells]
        kept[job] = expected[job], cells
    if len(kept) < len(expected):
        raise Edited("has had rows removed")
    for cell in (cell for n in added for cell in columns[n]):
        if UNREADABLE in cell:
            raise Edited("has text of yours that was not saved as UTF-8")
        if cell.startswith("="):
            raise Edited("has formulas of yours, whose cells may move")
    return UserColumns([header[n] for n in added], [kept[job] for job in expected])


def _rows(text: str, separator: str) -> list[list[str]]:
    try:
        return [row for row in csv.reader(io.StringIO(text), delimiter=separator) if any(row)]
    except csv.Error:
        raise Edited("is no longer a table") from None


def _by_result(row: Cells) -> Hashable:
    return row["result"] and (row["study"], row["name"], PurePosixPath(row["result"]).stem)


def _by_values(row: Cells) -> Hashable:
    """The labels and the varied keys, which stand before the status."""
    names = list(row)[: list(row).index("status")]
    incidental = ("job", "accuracy", "engine")
    names = [n for n in names if n not in incidental and not n.startswith("tuned_")]
    return frozenset((name, _canonical(row[name])) for name in names)


def _canonical(cell: str) -> str:
    with suppress(ValueError):
        return repr(float(cell.replace(",", "."))).removesuffix(".0")
    return cell


def _same(cell: str, written: str) -> bool:
    if cell.strip().lstrip("'") == written.strip().lstrip("'"):
        return True
    try:
        number, exact = float(cell.replace(",", ".")), float(written)
    except ValueError:
        return False
    digits = len(re.sub(r"e.*|\D", "", cell.lower()).lstrip("0"))
    rounded = float(f"{exact:.{max(digits, _FEWEST_DIGITS)}g}")
    return math.isclose(number, rounded, abs_tol=1e-9) or math.isclose(number, exact)
