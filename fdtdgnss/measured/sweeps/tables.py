"""The tables of numbers in a text, each with its headings and what is written above it."""

import re
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.files import cells
from fdtdgnss.measured.sweeps.header import headings_in, names_frequency
from fdtdgnss.measured.tables import COMMENT, Block, lines_of

MOST_COLUMNS = 256
MOST_TABLES = 256

_FEWEST_ROWS = 2
_LINES_ABOVE = 200  # that are searched for headings and settings
_LONGEST_LINE = 20_000
_NEW_TRACE = re.compile(r"\W*(begin|trace|channel)(?![a-z])", re.I)
_REMARK = re.compile(r"(?<![A-Z])(?<!/0)!")
_BEGINS_WITH_A_DIGIT = re.compile(r'[\s"]*\d')
_POINT_NAME = re.compile(r"^P(?:oint)?_\d+ ?=", re.M)  # Anritsu


@dataclass(frozen=True)
class Table:
    above: list[str]
    headings: list[str]
    columns: list[np.ndarray]
    units: list[list[str]]  # of each cell
    notes: list[str]


def find_tables(text: str) -> list[Table]:
    lines, separator = lines_of(_POINT_NAME.sub("", text), _LONGEST_LINE)
    blocks = [block for block in _blocks(lines, separator) if len(block.rows) >= _FEWEST_ROWS]
    longest = max((len(block.rows) for block in blocks), default=0)
    tables, above = [], []
    for block in blocks:
        above += ["", *block.above]
        # A few rows beside a sweep are markers, limits or settings.
        if len(block.rows) >= min(10, longest / 3):
            rows = _damaged_first_rows(block, separator) + block.rows
            tables.append(_table(Block(above[-_LINES_ABOVE:], separator, rows)))
            above = []
    return tables


def _blocks(lines: list[str], separator: str) -> list[Block]:
    blocks: list[Block] = []
    between: list[str] = []
    for line in lines:
        row = [] if COMMENT.match(line) else cells.split(_REMARK.split(line)[0], separator)
        if len(row) > MOST_COLUMNS and any(map(cells.is_number, row[MOST_COLUMNS:])):
            raise InputError(
                f"it has more than {MOST_COLUMNS} columns, the limit. Export fewer traces."
            )
        filled = [cell for cell in row[:MOST_COLUMNS] if not cells.is_blank(cell)]
        numbers = sum(map(cells.is_number, filled))
        is_row = numbers >= max(2, len(filled) / 2)
        # Inside a table, a row may have lost all but one of its numbers.
        if not is_row and filled and cells.is_number(filled[0]):
            is_row = names_frequency(between[-1], separator) if between else bool(blocks)
        if not is_row:
            between.append(line)
            continue
        if not blocks or (between and _begins_anew(blocks[-1], between, row, separator)):
            is_stray = blocks and len(blocks[-1].rows) < _FEWEST_ROWS
            earlier = blocks.pop().above[-_LINES_ABOVE:] if is_stray else []
            blocks.append(Block(earlier + between, separator))
            if len(blocks) > MOST_TABLES:
                raise InputError(
                    f"it has more than {MOST_TABLES} tables, the limit. Export fewer traces."
                )
        elif between != blocks[-1].above[-len(between) :]:
            # Rows that are damaged, so that they are counted among those left out.
            blocks[-1].rows += [[""] for text in between if _is_damaged_row(text, separator)]
        blocks[-1].rows.append(row[:MOST_COLUMNS])
        between = []
    if blocks:  # a footer may hold numbers too, but begins with a word
        last = takewhile(_BEGINS_WITH_A_DIGIT.match, between)
        blocks[-1].rows += [[""] for text in last if _is_damaged_row(text, separator)]
    return blocks


def _damaged_first_rows(block: Block, separator: str) -> list[list[str]]:
    """A setting looks like one too, but stands above the headings and begins with a word."""

    def is_like_a_row(line: str) -> bool:
        is_as_wide = len(cells.split(line, separator)) == len(block.rows[0])
        return is_as_wide and _is_damaged_row(line, separator)

    upwards = block.above[::-1][:_LINES_ABOVE]
    lines = list(takewhile(is_like_a_row, upwards))
    headings = upwards[len(lines) :][:2]  # which may have a line of units
    if not any(names_frequency(line, separator) for line in headings):
        lines = list(takewhile(_BEGINS_WITH_A_DIGIT.match, lines))
    return [[""] for _ in lines]


def _is_damaged_row(line: str, separator: str) -> bool:
    return not COMMENT.match(line) and any(map(cells.is_number, cells.split(line, separator)))


def _begins_anew(last: Block, between: list[str], row: list[str], separator: str) -> bool:
    """A remark between two rows does not end a table, nor do the headings of a new page."""
    if len(last.rows) < _FEWEST_ROWS:
        return True
    if between == last.above[-len(between) :]:
        first, _ = cells.read_column([one[0] for one in (*last.rows[-2:], row)], None)
        return not np.prod(np.diff(first.real)) > 0
    return len(row) != len(last.rows[-1]) or any(
        _NEW_TRACE.match(line) or names_frequency(line, separator)
        for line in between[-_LINES_ABOVE:]
    )


def _table(block: Block) -> Table:
    above, separator, rows, texts = block.above, block.separator, block.rows, block.texts()
    marks = [cells.decimal_mark(column) for column in texts]
    usual = next(filter(None, marks), None)
    columns, units = zip(
        *(cells.read_column(text, mark or usual) for text, mark in zip(texts, marks, strict=True)),
        strict=True,
    )
    grouping = {".": ",", ",": "."}.get(usual or "")
    notes = [
        f"{cell} is read as {cell.replace(grouping, '')}: the file's decimal mark is {usual!r}."
        for text, mark in zip(texts, marks, strict=True)
        if grouping and not mark
        for cell in [cell for cell in text if grouping in cell and cells.is_number(cell)][:1]
    ]
    width = int(np.median([len(row) for row in rows])) if separator == " " else len(texts)
    headings = headings_in(above, separator, width)
    filled = [n for n, text in enumerate(texts) if any(text)]
    packed = headings_in(above, separator, len(filled)) if len(filled) < len(texts) else []
    if len(packed) == len(filled) and all(packed):
        # Doubled tabs line the numbers up under their headings.
        placed = dict(zip(filled, packed, strict=True))
        headings = [placed.get(n, "") for n in range(len(texts))]
    has_extra_columns = 0 < len(headings) < len(texts) and np.any(columns[-1])
    if separator == "," and has_extra_columns and not any("." in "".join(text) for text in texts):
        raise InputError(
            "commas stand both between its columns and inside its numbers. Save it with "
            "semicolons between the columns, or with decimal points."
        )
    headings = (headings + [""] * len(texts))[: len(texts)]
    return Table(above, headings, list(columns), list(units), notes)
