"""The cells of a table as a spreadsheet saves it: CSV in any dialect, Markdown, or a workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from fdtdgnss.errors import InputError
from fdtdgnss.files.cells import decimal_mark, is_bare_number, plain
from fdtdgnss.files.text import read_text
from fdtdgnss.files.xlsx import read_workbook

MAX_FILE_BYTES = 20_000_000
_MAX_UNPACKED_BYTES = 200_000_000
_MOST_COLUMNS = 500
_HEADER_WITHIN = 50  # rows
# A comma comes last: in a single column it is more likely a decimal one.
_SEPARATORS = ";\t|,"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[ \t]*\n', re.IGNORECASE)
_FENCE = re.compile(r"(`{3,}|~{3,})[\w -]*")
_RULE = re.compile(r"[-=_:+|*–—─┼ ]*")
_EMPHASIS = re.compile(r"(\*\*|__|[*`])(.+)\1")
_HEADING = re.compile(r"(.*?)(?:\s*[(\[](.*)[)\]]|\s*[,/]\s*(.*))?", re.DOTALL)

Row = tuple[int, list[str]]  # with its number in the file


@dataclass(frozen=True)
class Sheet:
    header: list[str]
    rows: list[Row]  # without the empty ones, ruled lines and fences
    separator: str  # empty for a workbook
    fence: int | None = None  # the number of the row that closes one round the table

    def decimal_marks(self, cells: Iterable[str]) -> str:
        """Those that these plain cells clearly use, or else the one that the separator implies."""
        marks = {decimal_mark([text]) or "" for text in cells if is_bare_number(text)}
        implied = "" if self.separator == ";" and len(self.header) > 1 else "."
        return "".join(sorted(marks)) or implied


def heading(cell: str) -> tuple[str, str]:
    """The key and the unit of "Feed offset (mm)"."""
    found = _HEADING.fullmatch(plain(cell).strip()[:200])
    assert found
    return re.sub(r"[\s-]+", "_", found[1].lower()), (found[2] or found[3] or "").strip()


def read_sheet(path: Path, is_heading: Callable[[str], bool], most_rows: int) -> Sheet:
    """The header is the row with the most headings. Reading stops soon after `most_rows`."""
    is_workbook = path.suffix.lower() in (".xlsx", ".xlsm")
    readings = [("", _workbook_rows(path))] if is_workbook else _dialects(path)
    best: tuple[tuple[int, int], str, list[Row], Iterator[Row]] | None = None
    for separator, rows in readings:
        top = list(islice(rows, _HEADER_WITHIN))
        for n, (_, cells) in enumerate(top):
            score = sum(map(is_heading, cells[:_MOST_COLUMNS])), len(cells)
            if best is None or score > best[0]:
                best = score, separator, top[n:], rows
    if best is None:
        raise InputError(f"{path} is empty. It needs a row of keys, and a row for each case.")
    _, separator, ((_, header), *first), rest = best
    rest = (row for row in chain(first, rest) if not _RULE.fullmatch("".join(row[1])))
    below = list(islice(rest, most_rows + _HEADER_WITHIN))
    fences = {number for number, cells in below if _FENCE.fullmatch("".join(cells))}
    kept = [row for row in below if row[0] not in fences and row[1] != header]
    if len(kept) <= most_rows and next(rest, None):
        raise InputError(f"{path} has more than {most_rows:,} rows. Split it.")
    return Sheet(header, kept, separator, min(fences, default=None))


def _dialects(path: Path) -> list[tuple[str, Iterator[Row]]]:
    if path.suffix.lower() in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path} is in a format that is not read. Save it as .csv or .xlsx.")
    text, separators = read_text(path, MAX_FILE_BYTES), _SEPARATORS
    if declared := _DECLARED_SEPARATOR.match(text):
        text, separators = "\n" + text[declared.end() :], declared[1]
    return [(separator, _csv_rows(path, text, separator)) for separator in separators]


def _csv_rows(path: Path, text: str, separator: str) -> Iterator[Row]:
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        for cells in reader:
            row = _rejoined([cell.strip() for cell in cells], separator)
            if separator == "|":
                row = [found[2] if (found := _EMPHASIS.fullmatch(cell)) else cell for cell in row]
            if any(row):
                yield reader.line_num, row
    except (csv.Error, ValueError) as error:
        raise InputError(f"{path} is not a table: {error}. Is a quote left open?") from None


def _rejoined(cells: list[str], separator: str) -> list[str]:
    """A pair that was typed without quotes, [40, 40], is still one cell."""
    whole: list[str] = []
    for cell in cells:
        if whole and whole[-1].startswith(("[", "{")) and not re.search(r"[]}]", whole[-1]):
            whole[-1] += f"{separator} {cell}"
        else:
            whole.append(cell)
    return whole


def _workbook_rows(path: Path) -> Iterator[Row]:
    """Of the first sheet."""
    sheets = (read_workbook(path, _MAX_UNPACKED_BYTES, computed=way) for way in (True, False))
    first = (next(iter(rows.values()), ()) for rows in sheets)
    for number, (values, typed) in enumerate(zip(*first, strict=True), 1):
        # A formula that was never computed must not pass for an empty cell.
        cells = [b if a is None else a for a, b in zip(values, typed, strict=True)]
        if any(row := ["" if cell is None else str(cell).strip() for cell in cells]):
            yield number, row
