"""Paragraphs and tables, laid out for the terminal. Prose wraps; a number is never cut."""

import io
import shutil
import textwrap
from collections.abc import Iterable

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
    import rich.table
    from rich.console import Console
    from rich.text import Text

    # As Text, a user's square brackets are not taken for markup.
    headings, *rows = [
        [Text(streams.printable(cell)) for cell in row] for row in (table.headings, *table.rows)
    ]
    widths = [max(cell.cell_len for cell in column) for column in zip(headings, *rows, strict=True)]
    fixed = sum(size for n, size in enumerate(widths) if n not in table.prose) + _GAP * len(widths)
    for n in table.prose:
        widths[n] = min(widths[n], max((width - fixed) // len(table.prose), _NARROWEST_PROSE))

    grid = rich.table.Table(
        box=None, padding=(0, _GAP, 0, 0), show_header=any(table.headings), pad_edge=False
    )
    for n, (heading, size) in enumerate(zip(headings, widths, strict=True)):
        justify: rich.console.JustifyMethod = "right" if n in table.numbers else "left"
        grid.add_column(heading, width=size, justify=justify, overflow="fold")
    for row in rows:
        grid.add_row(*row)
    text = io.StringIO()
    needed = sum(widths) + _GAP * len(widths)
    Console(file=text, width=needed, height=25, color_system=None).print(grid)
    lines = [line.rstrip() for line in text.getvalue().splitlines()]
    return "\n".join([_paragraph(table.title, width), *lines] if table.title else lines)
