"""A list of cases: a column for each key, and a row for each case."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.files.cells import is_bare_number, plain, read_number
from fdtdgnss.files.sheet import Sheet, heading, read_sheet
from fdtdgnss.files.text import UNREADABLE
from fdtdgnss.model import parse_settings
from fdtdgnss.studies.batch.faults import Faults
from fdtdgnss.studies.batch.other_rows import Summaries, check_not_prose, summary_word, units_in
from fdtdgnss.wording import shorten

_LABELS = ("name", "model")
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")
_MOST_NOTES = 20


@dataclass(frozen=True)
class Case:
    place: str = ""  # for messages
    name: str = ""
    model: str = ""
    values: dict[str, Any] = field(default_factory=dict)  # without those of empty cells


@dataclass(frozen=True)
class Cases:
    path: Path
    units: dict[str, str]  # for each key, what its heading says, if anything
    rows: list[Case]
    notes: list[str]  # on the rows that are left out


def read_cases(path: Path, known_keys: Collection[str], most: int, faults: Faults) -> Cases:
    """`known_keys` tell the header from a title above it."""

    def is_heading(cell: str) -> bool:
        key, unit = heading(cell)
        root = key.partition(".")[0]
        known = root in known_keys or root in _LABELS + _REMARKS
        # With another separator, "length,width" is not a length in units of width.
        return known and not any(map(is_heading, re.findall(r"[\w.]+", unit)))

    sheet = read_sheet(path, is_heading, most)
    if len(sheet.rows) > most:
        raise InputError(f"{path} has more than {most:,} cases, the limit for a study. Split it.")
    headings = [heading(cell) for cell in sheet.header]
    keys = [key for key, _ in headings]
    for key in sorted({key for key in keys if keys.count(key) > 1} - {"", *_REMARKS}):
        faults.add(path.name, f'Two columns are headed "{shorten(key)}". Remove one.')
    pairs = (pair for _, cells in sheet.rows for pair in zip(keys, cells, strict=False))
    marks = sheet.decimal_marks(plain(cell).strip() for key, cell in pairs if _holds_values(key))
    units = {key: unit for key, unit in headings if _holds_values(key)}
    rows = [row for row in sheet.rows if not _is_comment(keys, row[1])]
    if rows and (below := units_in(_value_cells(keys, rows[0][1]))):
        for key, unit in below.items():
            if units[key] and units[key].lower() != unit.lower():
                faults.add(
                    path.name, f"{key} is headed {shorten(units[key])} and {unit}. Keep one."
                )
        units |= below
        del rows[0]
    cases, notes = _cases(path, replace(sheet, rows=rows), keys, marks, faults)
    if not rows or len(notes) == len(rows):
        raise InputError(f"{path} has no row below its header. Add a row for each case.")
    return Cases(path, units, cases, notes[:_MOST_NOTES])


def _cases(
    path: Path, sheet: Sheet, keys: list[str], marks: str, faults: Faults
) -> tuple[list[Case], list[str]]:
    """With a note for each row that is left out."""
    cases, notes, summaries, before = list[Case](), list[str](), Summaries(), 0
    for number, cells in sheet.rows:
        place, is_last = f"{path.name}, row {number}", number == sheet.rows[-1][0]
        set_apart, before = is_last and 0 < before < number - 1, number
        if sheet.fence and number > sheet.fence and not any(map(is_bare_number, cells)):
            notes.append(f"{place} is below the table, and is left out.")
            continue
        name = dict(zip(keys, cells, strict=False)).get("name", "")
        label = name or next(filter(None, cells))
        word = summary_word(label)
        with faults.noted(place):
            texts = {key: plain(cell).strip() for key, cell in _value_cells(keys, cells).items()}
            numbers = {
                k: read_number(k, text, marks) for k, text in texts.items() if is_bare_number(text)
            }
            if summaries.is_one(word, name, numbers, is_last):
                notes.append(f'{place}, "{shorten(label)}", sums up the others and is left out.')
                continue
            case = _case(place, keys, cells, marks)
            if name and not (case.values or case.model) and any(map(_holds_values, keys)):
                check_not_prose(name, set_apart)
            cases.append(case)
    return cases, notes


def _is_comment(keys: list[str], cells: list[str]) -> bool:
    may_be_name = keys[0] == "name" and any(cells[1:])  # as in "#1"
    return cells[0].startswith("#") and not may_be_name


def _value_cells(keys: list[str], cells: list[str]) -> dict[str, str]:
    return {key: cell for key, cell in zip(keys, cells, strict=False) if _holds_values(key)}


def _holds_values(key: str) -> bool:
    return bool(key) and key not in _LABELS + _REMARKS and not key.startswith("#")


def _case(place: str, keys: list[str], cells: list[str], marks: str) -> Case:
    if stray := [cell for n, cell in enumerate(cells) if cell and not "".join(keys[n : n + 1])]:
        raise InputError(
            f'"{shorten(stray[0])}" is in a column with no heading. Write decimals with a point, '
            "and a pair in brackets."
        )
    given = {key: cell for key, cell in zip(keys, cells, strict=False) if cell}
    values = {key: _value(key, cell, marks) for key, cell in given.items() if _holds_values(key)}
    if UNREADABLE in given.get("name", ""):
        raise InputError("The name has characters that could not be read. Save the file as UTF-8.")
    return Case(place, given.get("name", ""), given.get("model", ""), values)


def _value(key: str, cell: str, marks: str) -> Any:
    text = plain(cell).strip()
    if is_bare_number(text):
        return read_number(key, text, marks)
    if text.startswith("[") and ";" in text:
        text = text.replace(",", ".").replace(";", ",")
    return parse_settings([f"value={text}"])["value"] if text else text
