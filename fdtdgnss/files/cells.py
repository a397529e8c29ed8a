"""The cells of a text table, and numbers as people and programs write them."""

import csv
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.wording import shorten

_LONGEST_NUMBER = 64
_SAMPLED_LINES = 300
_SEPARATORS = ("\t", ";", ",", "|", " ")  # a tie goes to the first
_UNIT = r"[kmg]?hz|[кмг]?гц|dbic?|db|дб|deg|rad|°|\ufffd|ohms?|ω|: ?1"
_DIGITS = r"(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)(?:[ed][+-]?\d+)?"
_NUMBER = re.compile(rf"([+-]?(?:{_DIGITS}|inf(?:inity)?|∞)) ?({_UNIT})?", re.I)
_BARE_NUMBER = re.compile(rf"[+-]?{_DIGITS}", re.I)
_COMPLEX = re.compile(
    rf"\(?([+-]?{_DIGITS}) ?([+-]) ?(?:[ij] ?({_DIGITS})|({_DIGITS}) ?[ij])\)? ?({_UNIT})?", re.I
)
_SPACE_BEFORE_UNIT = re.compile(rf"(?<=\d) (?=(?:{_UNIT})(?:\s|$))", re.I)
_EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NO_VALUE = re.compile(r"[+-]?nan|n/?a|null|none|-+|#.*", re.I)
_INVISIBLE = "\xad\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff"
_PLAIN = str.maketrans("−–“”", '--""', _INVISIBLE)
_ACCOUNTED = re.compile(r"\((\d[\d.,]*)\)|(\d[\d.,]*)-")  # negative, in a spreadsheet's formats


def plain(text: str) -> str:
    """Without the signs, spaces and invisible characters of a word processor."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_PLAIN)


def is_number(cell: str) -> bool:
    return len(cell) <= _LONGEST_NUMBER and bool(
        _NUMBER.fullmatch(cell) or _COMPLEX.fullmatch(cell)
    )


def is_bare_number(cell: str) -> bool:
    """Real, finite and without a unit."""
    return len(cell) <= _LONGEST_NUMBER and bool(_BARE_NUMBER.fullmatch(cell))


def is_blank(cell: str) -> bool:
    return not cell or bool(_NO_VALUE.fullmatch(cell))


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        unquoted = " ".join(map(_signed, line.split('"')))
        return _SPACE_BEFORE_UNIT.sub("", unquoted).split()
    cells = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [_signed(cell.strip().strip("'").removeprefix("=").strip('"')) for cell in cells]


def _signed(cell: str) -> str:
    found = cell.endswith((")", "-")) and _ACCOUNTED.fullmatch(cell)
    return f"-{found[1] or found[2]}" if found else cell


def find_separator(lines: Sequence[str]) -> str:
    """The one that turns most of the lines into numbers."""
    sample = [line[:2000] for line in lines[:: len(lines) // _SAMPLED_LINES + 1]]

    def share_of_numbers(line: str, separator: str) -> float:
        cells = [cell for cell in split(line, separator) if not is_blank(cell)]
        numbers = sum(map(is_number, cells))
        return numbers / len(cells) if numbers > 1 else 0

    scores = [sum(share_of_numbers(line, one) for line in sample) for one in _SEPARATORS]
    # A title or a line of settings may hold numbers between spaces, too.
    return next(
        one for one, score in zip(_SEPARATORS, scores, strict=True) if score >= 0.8 * max(scores)
    )


def decimal_mark(cells: Sequence[str]) -> str | None:
    """ "." or ",", if a cell shows which it is: 1,575 does not, and 1,57 and 1,575.0 do."""
    for cell in cells:
        if ("." in cell or "," in cell) and (found := _NUMBER.fullmatch(cell[:_LONGEST_NUMBER])):
            marks = re.findall("[.,]", found[1])
            if len(marks) > 1 and len(set(marks)) == 1:
                return "." if marks[0] == "," else ","
            if marks and not _EITHER_MARK.fullmatch(found[1]):
                return str(marks[-1])
    return None


def read_column(cells: Sequence[str], mark: str | None) -> tuple[np.ndarray, list[str]]:
    """The numbers, with NaN for what is none, and the unit that follows each."""
    values: list[complex] = []
    units = []
    for cell in cells:
        value, unit = complex(np.nan), None
        if len(cell) > _LONGEST_NUMBER:
            pass
        elif found := _NUMBER.fullmatch(cell):
            value, unit = _value(found[1], mark), found[2]
        elif found := _COMPLEX.fullmatch(cell):
            imaginary = _value(found[2] + (found[3] or found[4]), mark)
            value, unit = complex(_value(found[1], mark), imaginary), found[5]
        values.append(value)
        units.append(unit or "")
    array = np.array(values, complex)
    return (array if array.imag.any() else array.real), units


def read_number(name: str, cell: str, marks: str) -> float:
    """One that was typed, and must leave no choice. `marks` are the decimal marks of its table."""
    mark = decimal_mark([cell])
    if _EITHER_MARK.fullmatch(cell):
        mark = cell[-4]
        if marks != mark:
            raise InputError(
                f"{name} is {cell}, which could mean {cell.replace(mark, '')} or "
                f"{cell.replace(mark, '.')}0. Write one of these."
            )
    elif mark == "," and "." in marks:
        raise InputError(
            f"{name} is {shorten(cell)}, but other numbers have a decimal point. Use one kind of "
            "decimal mark, and write a pair in brackets."
        )
    if np.isnan(value := _value(cell, mark)):
        raise InputError(f"{name} is {shorten(cell)}, which is not a number.")
    return value


def _value(digits: str, mark: str | None) -> float:
    if mark and ("," in digits or mark == ","):
        grouping = "." if mark == "," else ","
        if re.match(rf"[+-]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+(\{mark}|$)", digits):
            digits = digits.replace(grouping, "")
    try:
        return float(digits)
    except ValueError:
        digits = re.sub("[ '’]", "", digits.lower()).replace(",", ".").replace("d", "e")
    try:
        return float(digits.replace("∞", "inf"))
    except ValueError:
        return np.nan


def without_cut_number(text: str) -> tuple[str, bool]:
    """Drop a last line that ends inside its exponent: 9.5E-01 cut to 9.5 is still a number."""
    *before, last = text[-5000:].split("\n")[-5:]
    endings = [re.search(r"\d(e[+-]?\d+)$", line, re.I) for line in before]
    lengths = {len(found[1]) if found else 0 for found in endings}
    if len(before) < 4 or len(lengths) > 1 or 0 in lengths or not re.match(r"\s*\+?\d", last):
        return text, False
    if re.search(rf"\de[+\-\d]{{{lengths.pop() - 1}}}$", last, re.I):
        return text, False
    return text[: -len(last)], True
