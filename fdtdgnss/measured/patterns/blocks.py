"""A text as blocks of numeric rows, each with the lines that stand above it."""

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.files import cells
from fdtdgnss.measured.patterns.headings import ANGLES, parse_heading
from fdtdgnss.measured.sheets import MOST_COLUMNS
from fdtdgnss.measured.tables import COMMENT, Block, lines_of

MOST_BLOCKS = 5000
MOST_LINES = 1_000_000

_LINES_ABOVE = 60  # that are searched for headings and conditions
_LONGEST_LINE = 200 * MOST_COLUMNS


def find_blocks(text: str) -> list[Block]:
    if text.count("\n") > MOST_LINES:
        raise InputError(f"it has more than {MOST_LINES:,} lines, the limit for a table.")
    lines, separator = lines_of(cells.plain(text), _LONGEST_LINE)
    blocks: list[Block] = []
    above: list[str] = []
    for line in lines:
        row = [] if COMMENT.match(line) else cells.split(line, separator)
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


def numbers_of(block: Block) -> list[np.ndarray]:
    """By column, with NaN for what is no number."""
    mark = cells.decimal_mark([cell for row in block.rows[:100] for cell in row])
    return [_column(text, mark) for text in block.texts()]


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
