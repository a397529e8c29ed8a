"""What tables of sweeps and of patterns share: their lines, their blocks and their headings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from fdtdgnss.files import cells

MHZ_PER_UNIT = {"Hz": 1e-6, "kHz": 1e-3, "MHz": 1.0, "GHz": 1e3}
COMMENT = re.compile(r'\s*("?)(?!#(?:N/A|[A-Z/0]+[!?]))(?:[!#%*]+|//)')  # but not #N/A or #REF!

_RULE = re.compile(r'[-=_*#+|\s,;"]*')
_LONGEST_SPACED_HEADER = 5000


@dataclass
class Block:
    """Rows of numbers, with the lines that stand above them."""

    above: list[str]
    separator: str
    rows: list[list[str]] = field(default_factory=list)

    def texts(self) -> list[tuple[str, ...]]:
        """The cells by column."""
        texts = list(zip_longest(*self.rows, fillvalue=""))
        while not any(texts[-1]):
            texts.pop()
        return texts


def lines_of(text: str, longest: int) -> tuple[list[str], str]:
    """Those that are neither empty nor ruled, and the separator of their cells."""
    lines = [line[:longest] for line in text.split("\n") if not _RULE.fullmatch(line)]
    return lines, cells.find_separator([line for line in lines if not COMMENT.match(line)])


def uncommented(line: str) -> str:
    comment = COMMENT.match(line)
    return comment[1] + line[comment.end() :] if comment else line


def splittings(line: str, separator: str) -> Iterator[list[str]]:
    """The ways in which a line of headings may be meant, the likeliest first."""
    line = uncommented(line)
    if separator != " " and separator in line:
        yield cells.split(line, separator)
    yield re.findall(r'"([^"]*)"', line)
    if len(line) > _LONGEST_SPACED_HEADER:
        return
    outside_brackets = r"(?![^(\[]*[)\]])"
    for between in (r"(?<=\])(?!/)", r"\t", r"\s{2,}", "[;,]", r"(?<![\s/=])\s+(?![\s/=(\[])"):
        parts = re.split(between + outside_brackets, line.strip())
        yield [part.strip() for part in parts if part.strip()]
