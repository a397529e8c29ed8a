"""The tables of numbers in a text, each with its headings and what is written above it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps import cells
from fdtdgnss.measured.sweeps.headings import Role, role_of

MOST_COLUMNS = 256
MOST_TABLES = 256

_FEWEST_ROWS = 2
_LINES_ABOVE = 200  # that are searched for headings and settings
_LONGEST_HEADER = 20_000
_COMMENT = re.compile(r'\s*"?(?:[!#%]+|//)')
_NEW_TRACE = re.compile(r"\W*(begin|trace|channel)(?![a-z])", re.I)
_POINT_NAME = re.compile(r"^P(?:oint)?_\d+ ?=", re.M)  # Anritsu


@dataclass(frozen=True)
class Table:
    above: list[str]
    headings: list[str]
    columns: list[np.ndarray]
    units: list[list[str]]  # of each cell
    notes: list[str]


@dataclass
class _Block:
    above: list[str]
    rows: list[list[str]] = field(default_factory=list)


def find_tables(text: str) -> list[Table]:
    lines = [line for line in _POINT_NAME.sub("", text).split("\n") if line.strip(' \t,;"')]
    separator = cells.find_separator([line for line in lines if not _COMMENT.match(line)])
    blocks = [block for block in _blocks(lines, separator) if len(block.rows) >= _FEWEST_ROWS]
    longest = max((len(block.rows) for block in blocks), default=0)
    tables, above = [], []
    for block in blocks:
        above += block.above
        # A few rows beside a sweep are markers, limits or settings.
        if len(block.rows) >= min(10, longest / 3):
            tables.append(_table(above[-_LINES_ABOVE:], block.rows, separator))
            above = []
    return tables


def _blocks(lines: list[str], separator: str) -> list[_Block]:
    blocks: list[_Block] = []
    between: list[str] = []
    for line in lines:
        row = [] if _COMMENT.match(line) else cells.split(line.partition("!")[0], separator)
        if len(row) > MOST_COLUMNS and any(map(cells.is_number, row[MOST_COLUMNS:])):
            raise InputError(
                f"it has more than {MOST_COLUMNS} columns, the limit. Export fewer traces."
            )
        filled = [cell for cell in row[:MOST_COLUMNS] if not cells.is_blank(cell)]
        numbers = sum(map(cells.is_number, filled))
        continues = bool(blocks and not between and filled and cells.is_number(filled[0]))
        if not continues and (numbers < 2 or numbers < len(filled) / 2):
            between.append(line[:_LONGEST_HEADER])
            continue
        if not blocks or (between and _begins_anew(blocks[-1], between, row, separator)):
            is_stray = blocks and len(blocks[-1].rows) < _FEWEST_ROWS
            blocks.append(
                _Block((blocks.pop().above if is_stray else [])[-_LINES_ABOVE:] + between)
            )
            if len(blocks) > MOST_TABLES:
                raise InputError(
                    f"it has more than {MOST_TABLES} tables, the limit. Export fewer traces."
                )
        blocks[-1].rows.append(row[:MOST_COLUMNS])
        between = []
    return blocks


def _begins_anew(last: _Block, between: list[str], row: list[str], separator: str) -> bool:
    """A remark between two rows does not end a table, nor do the headings of a new page."""
    if len(last.rows) < _FEWEST_ROWS:
        return True
    if between == last.above[-len(between) :]:
        first, _ = cells.read_column([one[0] for one in (*last.rows[-2:], row)], None)
        return not np.prod(np.diff(first.real)) > 0
    return len(row) != len(last.rows[-1]) or any(
        _NEW_TRACE.match(line) or any(map(_has_frequency, _splittings(line, separator)))
        for line in between[-_LINES_ABOVE:]
    )


def _table(above: list[str], rows: list[list[str]], separator: str) -> Table:
    texts = list(zip_longest(*rows, fillvalue=""))
    while not any(texts[-1]):
        texts.pop()
    marks = [cells.decimal_mark(column) for column in texts]
    usual = next(filter(None, marks), None)
    columns, units = zip(
        *(cells.read_column(text, mark or usual) for text, mark in zip(texts, marks, strict=True)),
        strict=True,
    )
    grouping = {".": ",", ",": "."}.get(usual or "")
    notes = [
        f"{cell} is read as {cell.replace(grouping, '')}, as the other columns have a decimal {'point' if usual == '.' else 'comma'}."
        for text, mark in zip(texts, marks, strict=True)
        if grouping and not mark
        for cell in [cell for cell in text if grouping in cell and cells.is_number(cell)][:1]
    ]
    width = int(np.median([len(row) for row in rows])) if separator == " " else len(texts)
    headings = _headings(above, separator, width)
    if separator == "," and not usual and 0 < len(headings) < len(texts) and np.any(columns[-1]):
        if not any("." in cell for text in texts for cell in text):
            raise InputError(
                "commas stand both between its columns and inside its numbers. Save it with "
                "semicolons between the columns, or with decimal points."
            )
    headings = (headings + [""] * len(texts))[: len(texts)]
    return Table(above, headings, list(columns), list(units), notes)


def _headings(above: list[str], separator: str, width: int) -> list[str]:
    """The last line that names a frequency, with a line of units below or of names above."""
    rows = [_aligned(line, separator, width) for line in above]
    named = [n for n, row in enumerate(rows) if _has_frequency(row)]
    if not named:
        last = next((row for row in reversed(rows[-2:]) if row), [])
        return last if len(last) == width else []
    n = named[-1]
    parts = [rows[n]]
    if n and (_has_frequency(rows[n - 1]) or _is_understood(rows[n - 1])):
        # A name over several columns is written in the first.
        names = rows[n - 1] + [""] * (len(rows[n]) - len(rows[n - 1]))
        for k in range(2, len(names)):
            names[k] = names[k] or names[k - 1] * (role_of(names[k - 1]) is Role.LEVEL)
        parts.insert(0, names)
    if n + 1 < len(rows) and _is_understood(rows[n + 1]):
        parts.append(rows[n + 1])
    return [" ".join(filter(None, words)) for words in zip_longest(*parts, fillvalue="")]


def _aligned(line: str, separator: str, width: int) -> list[str]:
    """A line as one heading for each column, or nothing if it cannot be that."""
    ways = [row for row in _splittings(line, separator) if not any(map(cells.is_number, row))]
    own = [row for row in ways[:1] if row] if separator != " " and separator in line else []
    if own and (_has_frequency(own[0]) or not own[0][0] or len(own[0]) == width):
        return own[0] if sum(map(bool, own[0])) > 1 or not own[0][0] else []
    return next((row for row in ways if len(row) == width and all(row)), [])


def _splittings(line: str, separator: str) -> Iterator[list[str]]:
    if comment := _COMMENT.match(line):
        line = '"' * ('"' in comment[0]) + line[comment.end() :]
    line = re.sub(r"^\s*data\s+(?=freq)", "", line, flags=re.I)  # FieldFox
    # These commas are parts of a name: S(1,1), S1,1 and abs,dB.
    line = re.sub(r"[(\[][^()\[\]]*[)\]]", lambda inside: inside[0].replace(",", "·"), line)
    line = re.sub(r"(?<=[SZsz]\d),(?=\d(?!\d))", "·", line)
    if separator != " ":
        yield cells.split(line, separator)
    yield re.findall(r'"([^"]*)"', line)
    for between in (r"\t", r"\s{2,}", "[;,]", r"(?<![\s/])\s+(?![\s/(\[])"):
        yield [cell.strip() for cell in re.split(rf"(?:{between})\s*", line.strip())]


def _has_frequency(row: list[str]) -> bool:
    return (
        len(row) > 1
        and not any(map(cells.is_number, row))
        and any(role_of(cell) is Role.FREQUENCY for cell in row[:MOST_COLUMNS])
    )


def _is_understood(row: list[str]) -> bool:
    return any(row) and all(role_of(cell) is not Role.UNKNOWN for cell in row if cell)
