"""Headings and numbers as people write them in a spreadsheet."""

import re
import unicodedata
from collections.abc import Iterable

from fdtdgnss.errors import InputError
from fdtdgnss.studies.batch.sheet import Sheet
from fdtdgnss.wording import shorten

_HEADING = re.compile(r"(.*?)(?:\s*[(\[](.*)[)\]]|\s*[,/]\s*(.*))?", re.DOTALL)
_WITH_MARKS = re.compile(r"[-+]?[\d.,]*\d[\d.,]*(e[-+]?\d+)?", re.IGNORECASE)
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DIGIT_GROUPING = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")


def heading(cell: str) -> tuple[str, str]:
    """The key and the unit of "Feed offset (mm)"."""
    found = _HEADING.fullmatch(plain(cell)[:200])
    assert found
    return re.sub(r"[\s-]+", "_", found[1].lower()), (found[2] or found[3] or "").strip()


def plain(cell: str) -> str:
    """Without the signs and the invisible characters of a word processor."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-")
    return "".join(one for one in text if unicodedata.category(one) != "Cf").strip()


def is_number(text: str) -> bool:
    """Of a `number_text`, with either decimal mark."""
    return bool(_WITH_MARKS.fullmatch(text))


def decimal_marks(sheet: Sheet, cells: Iterable[str]) -> str:
    """Those that these cells clearly use, or else the one that the sheet's separator implies."""
    marks = {_clear_mark(text) for text in map(number_text, cells) if is_number(text)}
    implied = "" if sheet.separator == ";" and len(sheet.header) > 1 else "."
    return "".join(sorted(marks)) or implied


def number_text(cell: str) -> str:
    return cell if cell.isascii() and " " not in cell else _DIGIT_GROUPING.sub("", plain(cell))


def _clear_mark(number: str) -> str:
    marks = re.findall(r"[.,]", number)
    return "" if not marks or _MAY_BE_THOUSANDS.fullmatch(number) else marks[-1]


def read_number(key: str, text: str, marks: str) -> float:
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
