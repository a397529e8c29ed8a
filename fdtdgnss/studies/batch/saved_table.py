"""A batch's table again from its CSV, after a spreadsheet or a person has saved it."""

import math
import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import numpy as np

from fdtdgnss.antennas.parameters import unit_of
from fdtdgnss.antennas.structure import structure_named
from fdtdgnss.errors import InputError
from fdtdgnss.files.cells import is_bare_number, plain, read_number
from fdtdgnss.files.sheet import Row, heading, read_sheet
from fdtdgnss.studies.batch.other_rows import summary_word
from fdtdgnss.studies.batch.table import TEXT, BatchTable, unescaped
from fdtdgnss.wording import shorten

UNKNOWN_UNIT = ""

_MOST_ROWS = 50_000
_TEXTS = ("study", "name", "model", "structure", "status", "reason", "warnings", "result")
_OWN_FIGURE = re.compile(r"(mode|at|step)\d+_\w+|size_\w+|goal_\w+|job|passes|evaluations|enough")
_EMPTY = re.compile(r"|nan|n/?a|null|none|[-–—]+|#[^\d\s].*", re.IGNORECASE)  # also #DIV/0!
_TRUTHS = {"true": "1", "yes": "1", "false": "0", "no": "0"}
_UNITS = {unit.lower(): unit for unit in ("mm", "mm2", "mm3", "MHz", "dB", "dBi", "dBic", "ohm")}
_UNITS |= {"pf": "pF", "nh": "nH", "ω": "ohm", "-": "1"}


def read_saved_table(path: Path, headings: Collection[str] = ()) -> BatchTable:
    """From CSV or a workbook. `headings` tell the header of a hand-made table from a title."""

    def is_heading(cell: str) -> bool:
        key = heading(cell)[0]
        return key in _TEXTS or key in headings or bool(_OWN_FIGURE.fullmatch(key))

    sheet = read_sheet(path, is_heading, _MOST_ROWS)
    if len(sheet.rows) > _MOST_ROWS:
        raise InputError(f"{path} has more than {_MOST_ROWS:,} rows, the limit for a table.")
    titles = [heading(cell) for cell in sheet.header]
    keys = [key for key, _ in titles]
    if twice := [key for key in keys if key and keys.count(key) > 1]:
        raise InputError(f'{path} has two columns headed "{shorten(twice[0])}". Remove one.')
    rows = [row for row in sheet.rows if not _is_remark(row[1])]
    if keys[0] == "job":  # so "Min" there is no case's name
        rows = [row for row in rows if not summary_word(row[1][0])]
    rows, stated = [_filled(path, row, len(keys)) for row in rows], dict(titles)
    if rows and _are_units(rows[0][1]):
        below = zip(keys, rows.pop(0)[1], strict=True)
        stated |= {
            key: plain(cell).strip("([])") for key, cell in below if not _EMPTY.fullmatch(cell)
        }
    if not rows:
        raise InputError(f"{path} has no row below its header.")

    cells = {key: [row[n] for _, row in rows] for n, key in enumerate(keys) if key}
    numeric = [key for key in cells if key not in _TEXTS and all(map(is_figure, cells[key]))]
    marks = sheet.decimal_marks(_bare(cell) for key in numeric for cell in cells[key])
    columns = {"job": np.arange(1.0, len(rows) + 1)}
    for key, column in cells.items():
        if key in numeric:
            places = (f"{path.name}, row {number}: {key}" for number, _ in rows)
            pairs = zip(places, column, strict=True)
            columns[key] = np.array([_figure(place, cell, marks) for place, cell in pairs])
        else:
            columns[key] = np.array(list(map(unescaped, column)), TEXT)

    of_keys = _units_of_keys(set(cells.get("structure", ())))
    units = {
        key: "text" if column.dtype == TEXT else _unit(path, key, stated.get(key, ""), of_keys)
        for key, column in columns.items()
    }
    return BatchTable(path.stem, columns, units, ())


def is_figure(cell: str) -> bool:
    """A number, or a cell that says that it has none."""
    return bool(_EMPTY.fullmatch(cell)) or is_bare_number(_bare(cell))


def _bare(cell: str) -> str:
    text = plain(cell).removeprefix("'").removesuffix("%").strip()
    return _TRUTHS.get(text.lower(), text)


def _figure(place: str, cell: str, marks: str) -> float:
    if _EMPTY.fullmatch(cell):
        return math.nan
    return read_number(place, _bare(cell), marks) / (100 if cell.endswith("%") else 1)


def _is_remark(cells: list[str]) -> bool:
    """A line of prose above, among or below the rows."""
    return not any(cells[1:]) and (cells[0].startswith("#") or not is_figure(cells[0]))


def _are_units(cells: list[str]) -> bool:
    texts = [plain(cell).strip("([])").lower() for cell in cells if not _EMPTY.fullmatch(cell)]
    return any(text in _UNITS for text in texts) and not any(
        map(is_bare_number, set(texts) - {"1"})
    )


def _filled(path: Path, row: Row, count: int) -> Row:
    number, cells = row
    if any(cells[count:]):
        raise InputError(
            f"{path.name}, row {number} has more cells than the header. Put a number with a "
            "decimal comma in quotes, or use semicolons between the cells."
        )
    return number, cells + [""] * (count - len(cells))


def _units_of_keys(structures: set[str]) -> dict[str, str]:
    """The CSV has no units, but the structures that it names know those of their keys."""
    units: dict[str, str] = {}
    for name in sorted(structures):
        with suppress(InputError):
            fields = structure_named(name).model_fields
            units |= {key.lower(): unit_of(field) or "1" for key, field in fields.items()}
    return units


def _unit(path: Path, key: str, stated: str, of_keys: dict[str, str]) -> str:
    name = key.removesuffix("_err")
    own = _UNITS.get(name.rpartition("_")[2]) if "_" in name else None
    own = own or ("1" if _OWN_FIGURE.fullmatch(name) else None)
    own = own or of_keys.get(name.removeprefix("tuned_"), UNKNOWN_UNIT)
    own, stated = (_UNITS.get(unit.lower().replace("^", ""), unit) for unit in (own, stated))
    if own and stated and stated != own:
        raise InputError(
            f'In {path.name}, the column {key} is headed "{shorten(stated)}", but it '
            + ("has no unit." if own == "1" else f"must be in {own}.")
        )
    return own or stated
