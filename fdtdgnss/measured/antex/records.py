"""The lines of an ANTEX file: 60 columns of content and a label, or a row of numbers."""

import re
from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.wording import shorten

_LABELS = (
    "ANTEX VERSION / SYST",
    "PCV TYPE / REFANT",
    "COMMENT",
    "END OF HEADER",
    "START OF ANTENNA",
    "TYPE / SERIAL NO",
    "METH / BY / # / DATE",
    "DAZI",
    "ZEN1 / ZEN2 / DZEN",
    "# OF FREQUENCIES",
    "VALID FROM",
    "VALID UNTIL",
    "SINEX CODE",
    "START OF FREQUENCY",
    "NORTH / EAST / UP",
    "END OF FREQUENCY",
    "START OF FREQ RMS",
    "END OF FREQ RMS",
    "END OF ANTENNA",
    # Version 2.0
    "ANTEX VERSION",
    "TYPE / SN",
    "ORIGIN",
    "START OF CALIB",
    "TYPE / # OF FREQS",
    "START OF PHASE",
    "X / Y / Z",
    "END OF PHASE",
    "END OF CALIB",
)
MOST_LINES = 100_000  # of a header, of one antenna, or of a file of ANTINFO
_LONGEST_LINE = 20_000
# With its point: without one, Fortran would read 15498 as 154.98.
_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,7}\.[0-9]{0,20}|\.[0-9]{1,20}|0)")


class Record(NamedTuple):
    line: int
    label: str  # empty for a row of numbers
    content: str

    def fault(self, complaint: str) -> InputError:
        return InputError(f"line {self.line} {complaint}")

    def numbers(self, count: int, width: int, start: int = 0, gaps: bool = False) -> np.ndarray:
        """Set apart by blanks, or else in columns of that `width`. `gaps` lets a column be NaN."""
        text = self.content[start:].rstrip()
        words = text.split()
        if len(words) < count and len(text) <= count * width:
            fields = [text[n : n + width].strip() for n in range(0, count * width, width)]
            if gaps and not len(text) % width and all(map(_NUMBER.fullmatch, filter(None, fields))):
                return np.array([field or "nan" for field in fields], float)
            words = fields if len(text) == count * width else words
        for word in words:
            if not _NUMBER.fullmatch(word):
                raise self.fault(f'has "{shorten(word)}" in place of a number such as -1.25.')
        if len(words) != count:
            raise self.fault(f"has {len(words)} numbers, and {count} are needed.")
        return np.array(words, float)


def records(text: str, first_line: int) -> list[Record]:
    """Without comments and blank lines. A label is known by its words, whatever its column."""
    found = []
    for number, line in enumerate(text.split("\n"), first_line):
        if len(line) > _LONGEST_LINE:
            raise InputError(f"line {number} is longer than {_LONGEST_LINE} characters.")
        line = line.expandtabs().rstrip().replace("\N{MINUS SIGN}", "-")
        if "COMMENT" in line[60:].upper():  # an edited comment may run on past its label
            continue
        end = line[-20:].upper()
        label = next((label for label in _LABELS if end.endswith(label)), "")
        if line and label != "COMMENT":
            found.append(Record(number, label, line[: len(line) - len(label)]))
    return found
