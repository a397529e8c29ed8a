"""The antennas that a file lists, and the choice of one of them by name."""

import re
from typing import NamedTuple

from fdtdgnss.errors import InputError
from fdtdgnss.wording import shorten

_MOST_NAMED = 6


class Entry(NamedTuple):
    start: int
    end: int
    antenna: str
    radome: str
    serial: str = ""
    notes: tuple[str, ...] = ()
    fault: str = ""  # why it cannot be read

    @property
    def name(self) -> str:
        return " ".join(f"{self.antenna} {self.radome} {self.serial}".split())


def named(start: int, end: int, text: str) -> Entry:
    """From the IGS's columns: 15 for the type, a blank, 4 for the radome, 20 for a serial."""
    shifted = bool(re.match(r".{15}  [A-Z0-9]{4}", text))
    columns = text[:16] + text[17:] if shifted else text
    radome = columns[16:20] if columns[15:16] == " " and len(columns[16:20].strip()) == 4 else ""
    notes = (f"The radome {radome} stands one column too far to the right.",) * shifted
    antenna = columns[: 16 if radome else 20].strip()
    return Entry(start, end, antenna, radome, columns[20:40].strip(), notes)


def chosen(entries: list[Entry], antenna: str | None) -> Entry:
    wanted = " ".join(str(antenna or "").upper().split())
    matches = [one for one in entries if wanted in one.name.upper()]
    matches = [one for one in matches if wanted and wanted == one.name.upper()] or matches
    if matches and all(one.fault for one in matches):
        raise InputError(matches[0].fault)
    if len(matches) == 1:
        return matches[0]
    if len({one.name.upper() for one in matches}) == 1:
        raise InputError(f'it has "{matches[0].name}" {len(matches)} times. Keep one of them.')
    shown = list(dict.fromkeys(one.name for one in matches or entries if not one.fault))
    if not shown:
        raise InputError(entries[0].fault)
    names = ", ".join(f'"{name}"' for name in shown[:_MOST_NAMED])
    names += ", …" * (len(shown) > _MOST_NAMED)
    if not matches:
        raise InputError(f'no antenna is named like "{shorten(wanted)}". It has {names}.')
    like = f' like "{shorten(wanted)}"' if wanted else ""
    raise InputError(f"it has {len(matches)} antennas{like}. Name one with --antenna: {names}.")
