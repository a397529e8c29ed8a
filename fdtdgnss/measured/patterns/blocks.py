"""A text as blocks of numeric rows, each with the lines that stand above it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured import cells
from fdtdgnss.measured.patterns.headings import ANGLES, parse_heading
from fdtdgnss.measured.sweeps.workbook import MOST_COLUMNS

MOST_BLOCKS = 5000
MOST_LINES = 1_000_000

_LINES_ABOVE = 60  # that are searched for headings and conditions
_LONGEST_LINE = 200 * MOST_COLUMNS
_LONGEST_SPACED_HEADER = 5000
_COMMENT = re.compile(r"\s*(?:[!#%*]+|//)")
_RULE = re.compile(r'[-=_*#+|\s,;"]*')


@dataclass
class Block:
    above: list[str]
    separator: str
    rows: list[list[str]] = field(default_factory=list)

    def texts(self) -> list[tuple[str, ...]]:
        """The cells by column."""
        texts = list(zip_longest(*self.rows, fillvalue=""))
        while not any(texts[-1]):
            texts.pop()
        return texts

    def numbers(self) -> list[np.ndarray]:
        """By column, with NaN for what is no number."""
        texts = self.texts()
        mark = cells.decimal_mark([cell for row in self.rows[:100] for cell in row])
        return [_column(text, mark) for text in texts]


def find_blocks(text: str) -> list[Block]:
    if text.count("\n") > MOST_LINES:
        raise InputError(f"it has more than {MOST_LINES:,} lines, the limit for a table.")
    text = cells.plain(text)
    lines = [line[:_LONGEST_LINE] for line in text.split("\n") if not _RULE.fullmatch(line)]
    separator = cells.find_separator([line for line in lines if not _COMMENT.match(line)])
    blocks: list[Block] = []
    above: list[str] = []
    for line in lines:
        row = [] if _COMMENT.match(line) else cells.split(line, separator)
        if len(row) == 1 and separator == "\t":  # typed by hand, with spaces
            row = cells.split(line, " ")
        if len(row) > MOST_COLUMNS and any(row[MOST_COLUMNS:]):
            raise InputError(f"it has more than {MOST_COLUMNS} columns, the limit.")
        if not _is_data(row, continues=bool(blocks) and not above):
            above.append(line)
            continue
        if above or not blocks:
            blocks.append(Block(above[-_LINES_ABOVE:], separator))
            above = []
        if len(blocks) > MOST_BLOCKS:
            raise InputError(f"it has more than {MOST_BLOCKS} tables, the limit.")
        blocks[-1].rows.append(row)
    return blocks


def splittings(line: str, separator: str) -> Iterator[list[str]]:
    """The ways in which a line of headings may be meant, the likeliest first."""
    if comment := _COMMENT.match(line):
        line = line[comment.end() :]
    if separator != " " and separator in line:
        yield cells.split(line, separator)
    yield re.findall(r'"([^"]*)"', line)
    if len(line) > _LONGEST_SPACED_HEADER:
        return
    outside_brackets = r"(?![^(\[]*[)\]])"
    for between in (r"(?<=\])(?!/)", r"\t", r"\s{2,}", "[;,]", r"(?<![\s/=])\s+(?![\s/=(\[])"):
        parts = re.split(between + outside_brackets, line.strip())
        yield [part.strip() for part in parts if part.strip()]


def number(cell: str) -> float:
    return float(_column((cell,), None)[0])


def _column(texts: tuple[str, ...], mark: str | None) -> np.ndarray:
    if mark != ",":
        try:
            return np.array(texts, float)
        except ValueError:
            pass
    values, _ = cells.read_column(texts, mark)
    if np.iscomplexobj(values):
        raise InputError("it holds complex numbers. Give each part a column of its own.")
    return values


def _is_data(row: list[str], continues: bool) -> bool:
    """The headings of a matrix are mostly numbers too, but they follow the name of an axis."""
    try:
        return len(list(map(float, row))) > 1
    except ValueError:
        pass
    filled = [cell for cell in row if not cells.is_blank(cell)]
    words = [cell for cell in filled if not cells.is_number(cell)]
    numbers = len(filled) - len(words)
    if not words:
        return numbers > 1 or (numbers == 1 and (continues or len(row) > 1))
    # A polarisation called theta stands in a row of few cells, after a number.
    is_label = len(words) == 1 and words[0].lower() in ("theta", "phi") and filled[0] != words[0]
    if not is_label and any(parse_heading(word).role in (*ANGLES, "frequency") for word in words):
        return False
    return (continues and cells.is_number(filled[0])) or numbers >= max(2, len(words))
