"""The headings of a table's columns, among the lines above it."""

import re
from collections.abc import Iterator
from itertools import compress, zip_longest

from fdtdgnss.files import cells
from fdtdgnss.measured.sweeps.headings import Role, role_of
from fdtdgnss.measured.tables import splittings, uncommented

_UNIT_SETTING = re.compile(r"\bunits?\W+\w+\W*$", re.I)
_TWO_IN_ONE = re.compile(r"(.*)\b(re|real|db|mag|lin)[-/](im|imag|ang|angle|phase|deg)\b(.*)", re.I)


def headings_in(above: list[str], separator: str, width: int) -> list[str]:
    """The last line that names a frequency, with a line of units below or of names above."""
    rows = [_aligned(line, separator, width) for line in above]
    named = [n for n, row in enumerate(rows) if _has_frequency(row)]
    if not named:
        # Not a title or a setting, which may have as many words as there are columns.
        headed = [separator in line or separator.isspace() for line in above[-2:]]
        last = next((row for row in reversed([*compress(rows[-2:], headed)]) if row), [])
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
    headings = [" ".join(filter(None, words)) for words in zip_longest(*parts, fillvalue="")]
    while not headings[-1]:
        headings.pop()
    if len(headings) < width == 2 * len(headings) - 1:
        return headings[:1] + [half for heading in headings[1:] for half in _halves(heading)]
    return headings


def names_frequency(line: str, separator: str) -> bool:
    return any(map(_has_frequency, _splittings(line, separator)))


def _halves(heading: str) -> tuple[str, str]:
    """Of one heading over two columns, such as "S11 [Real-Imag]"."""
    if found := _TWO_IN_ONE.match(heading[:200]):
        return found.expand(r"\1\2\4"), found.expand(r"\1\3\4")
    return heading, ""


def _aligned(line: str, separator: str, width: int) -> list[str]:
    """A line as one heading for each column, or nothing if it cannot be that."""
    ways = [row for row in _splittings(line, separator) if not any(map(cells.is_number, row))]
    own = ways[:1] if separator != " " and separator in line else []
    if own and (_has_frequency(own[0]) or not own[0][0] or len(own[0]) == width):
        return own[0] if sum(map(bool, own[0])) > 1 or not own[0][0] else []
    return next((row for row in ways if len(row) == width and all(row)), [])


def _splittings(line: str, separator: str) -> Iterator[list[str]]:
    line = re.sub(r"^\s*data\s+(?=freq)", "", uncommented(line), flags=re.I)  # FieldFox
    # These commas are parts of a name: S(1,1), S1,1 and abs,dB.
    line = re.sub(r"[(\[][^()\[\]]*[)\]]", lambda inside: inside[0].replace(",", "·"), line)
    line = re.sub(r"(?<=[SZsz]\d),(?=\d(?!\d))", "·", line)
    own = cells.split(line, separator) if separator != " " else []
    is_setting = _UNIT_SETTING.search(line[:200]) or any(map(cells.is_number, own))
    return iter(()) if is_setting else splittings(line, separator)


def _has_frequency(row: list[str]) -> bool:
    roles = [role_of(cell) for cell in row if cell]
    if len(roles) < 2 or any(map(cells.is_number, row)):
        return False
    # Not "Sweep Type,Frequency".
    return Role.FREQUENCY in (roles[:-1] if roles[0] in (Role.UNKNOWN, Role.OTHER) else roles)


def _is_understood(row: list[str]) -> bool:
    is_setting = any(row) and "=" in row[0]
    return (
        any(row)
        and not is_setting
        and all(role_of(cell) is not Role.UNKNOWN for cell in row if cell)
    )
