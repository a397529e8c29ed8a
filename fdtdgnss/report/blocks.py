"""What a view is made of: paragraphs and tables, for the terminal and for pages alike."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """`numbers` and `prose` are column indices: the first align right, the second may wrap."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Collection[int] = ()
    prose: Collection[int] = ()
    title: str = ""


Block = str | Table
