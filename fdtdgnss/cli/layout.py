"""Paragraphs and tables, laid out for the terminal. Prose wraps; a number is never cut."""

import shutil
import textwrap
from collections.abc import Iterable
from itertools import starmap, zip_longest

from fdtdgnss.cli import streams
from fdtdgnss.report.blocks import Block, Table

_WIDTHS = (40, 120)
_NARROWEST_PROSE = 24
_GAP = 2


def show(blocks: Iterable[Block]) -> None:
    width = min(max(shutil.get_terminal_size((100, 24)).columns, _WIDTHS[0]), _WIDTHS[1])
    parts = [
        _table(block, width) if isinstance(block, Table) else _paragraph(block, width)
        for block in blocks
        if block
    ]
    streams.write("\n\n".join(parts))


def _paragraph(text: str, width: int) -> str:
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(wrapper.fill(line) for line in streams.printable(text).split("\n"))


def _table(table: Table, width: int) -> str:
    from rich.cells import cell_len  # a wide character takes two columns

    rows = [list(map(streams.printable, row)) for row in (table.headings, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    fixed = sum(size for n, size in enumerate(widths) if n not in table.prose) + _GAP * len(widths)
    for n in table.prose:
        widths[n] = min(widths[n], max((width - fixed) // len(table.prose), _NARROWEST_PROSE))

    def wrapped(n: int, cell: str) -> list[str]:
        if cell_len(cell) <= widths[n] and "\n" not in cell:
            return [cell]
        wrapper = textwrap.TextWrapper(widths[n], break_on_hyphens=False)
        return [line for part in cell.split("\n") for line in wrapper.wrap(part) or [""]]

    def padded(n: int, text: str) -> str:
        room = " " * (widths[n] - cell_len(text))
        return room + text if n in table.numbers else text + room

    lines = [_paragraph(table.title, width)] if table.title else []
    for row in rows if any(table.headings) else rows[1:]:
        for line in zip_longest(*starmap(wrapped, enumerate(row)), fillvalue=""):
            lines.append((" " * _GAP).join(starmap(padded, enumerate(line))).rstrip())
    return "\n".join(lines)
