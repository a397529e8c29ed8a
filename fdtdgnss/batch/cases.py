"""A list of cases: a column for each key, and a row for each case."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fdtdgnss.batch.faults import Faults
from fdtdgnss.batch.sheet import Sheet, read_sheet
from fdtdgnss.errors import InputError
from fdtdgnss.formats.text import UNREADABLE
from fdtdgnss.model import parse_settings
from fdtdgnss.model.wording import shorten

_LABELS = ("name", "model")
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")
_HEADING = re.compile(r"(.*?)(?:\s*[(\[](.*)[)\]]|\s*[,/]\s*(.*))?", re.DOTALL)
_WITH_MARKS = re.compile(r"[-+]?[\d.,]*\d[\d.,]*(e[-+]?\d+)?", re.IGNORECASE)
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DIGIT_GROUPING = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")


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


def read_cases(path: Path, known_keys: Collection[str], most: int, faults: Faults) -> Cases:
    """`known_keys` tell the header from a title above it."""

    def is_heading(cell: str) -> bool:
        key, unit = _heading(cell)
        root = key.partition(".")[0]
        known = root in known_keys or root in _LABELS + _REMARKS
        # With another separator, "length,width" is not a length in units of width.
        return known and not any(map(is_heading, re.findall(r"[\w.]+", unit)))

    sheet = read_sheet(path, is_heading, most)
    if len(sheet.rows) > most:
        raise InputError(f"{path} has more than {most:,} cases, the limit for a study. Split it.")
    headings = [_heading(cell) for cell in sheet.header]
    keys = [key for key, _ in headings]
    for key in sorted({key for key in keys if keys.count(key) > 1} - {"", *_REMARKS}):
        faults.add(path.name, f'Two columns are headed "{shorten(key)}". Remove one.')
    marks = _decimal_marks(sheet, keys)
    cases = []
    for number, cells in sheet.rows:
        place = f"{path.name}, row {number}"
        may_be_name = keys[0] == "name" and any(cells[1:])  # as in "#1"
        if may_be_name or not cells[0].startswith("#"):
            with faults.noted(place):
                cases.append(_case(place, keys, cells, marks))
    if not sheet.rows:
        raise InputError(f"{path} has no row below its header. Add a row for each case.")
    return Cases(path, {key: unit for key, unit in headings if _holds_values(key)}, cases)


def _heading(cell: str) -> tuple[str, str]:
    """The key and the unit of "Feed offset (mm)"."""
    found = _HEADING.fullmatch(_plain(cell)[:200])
    assert found
    return re.sub(r"[\s-]+", "_", found[1].lower()), (found[2] or found[3] or "").strip()


def _holds_values(key: str) -> bool:
    return bool(key) and key not in _LABELS + _REMARKS and not key.startswith("#")


def _plain(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).replace("−", "-")
    return "".join(one for one in text if unicodedata.category(one) != "Cf").strip()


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


def _decimal_marks(sheet: Sheet, keys: list[str]) -> str:
    """Those that the file's numbers clearly use, or else the one that its separator implies."""
    marks = set()
    for _, cells in sheet.rows:
        for key, cell in zip(keys, cells, strict=False):
            if _holds_values(key) and _WITH_MARKS.fullmatch(text := _number_text(cell)):
                marks.add(_clear_mark(text))
    implied = "" if sheet.separator == ";" and len(keys) > 1 else "."
    return "".join(sorted(marks)) or implied


def _number_text(cell: str) -> str:
    return cell if cell.isascii() and " " not in cell else _DIGIT_GROUPING.sub("", _plain(cell))


def _clear_mark(number: str) -> str:
    marks = re.findall(r"[.,]", number)
    return "" if not marks or _MAY_BE_THOUSANDS.fullmatch(number) else marks[-1]


def _value(key: str, cell: str, marks: str) -> Any:
    text = _number_text(cell)
    if _WITH_MARKS.fullmatch(text):
        return _number(key, text, marks)
    if text.startswith("[") and ";" in text:
        text = text.replace(",", ".").replace(";", ",")
    return parse_settings([f"value={text}"])["value"] if text else text


def _number(key: str, text: str, marks: str) -> float:
    mark = _clear_mark(text)
    if _MAY_BE_THOUSANDS.fullmatch(text):
        mark = text[-4]
        if marks != mark:
            raise InputError(
                f"{key} is {text}, which could mean {text.replace(mark, '')} or "
                f"{text.replace(mark, '.')}0. Write one of these."
            )
    elif mark == "," and "." in marks:
        raise InputError(
            f"{key} is {shorten(text)}, but other numbers have a decimal point. Use one kind of "
            "decimal mark, and write a pair in brackets."
        )
    if mark:
        grouping = re.escape("." if mark == "," else ",")
        text = re.sub(rf"{grouping}(?=\d{{3}}[.,])", "", text)
    try:
        return float(text.replace(mark or ".", "."))
    except ValueError:
        raise InputError(f"{key} is {shorten(text)}, which is not a number.") from None
