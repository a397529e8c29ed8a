"""Reading an ANTEX file (Rothacher and Schmid 2010). Only the chosen antenna is parsed."""

import re
from pathlib import Path
from typing import NamedTuple

from fdtdgnss.errors import InputError
from fdtdgnss.formats.text import read_text
from fdtdgnss.measured.antex.blocks import read_block
from fdtdgnss.measured.antex.calibration import PhaseCalibration
from fdtdgnss.measured.antex.records import Record, records
from fdtdgnss.model.wording import shorten

MOST_BYTES = 100_000_000  # the IGS's file of all antennas has tens of megabytes
MOST_ANTENNAS = 20_000
_MOST_LINES = 100_000  # of the header, or of one antenna
_MOST_NAMED = 6
_SATELLITE = re.compile(r"[A-Z][0-9]{2}")


class _Entry(NamedTuple):
    start: int
    end: int
    antenna: str
    radome: str
    serial: str
    shifted: bool

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.antenna, self.radome, self.serial)))


def is_antex(path: Path) -> bool:
    """By its first lines, or else by its name."""
    try:
        if not path.is_file():
            return path.suffix.lower() == ".atx" and not path.exists()
        with path.open("rb") as file:
            start = file.read(4096).replace(b"\0", b"").upper()
    except OSError:
        start = b""
    return b"ANTEX VERSION" in start or path.suffix.lower() == ".atx"


def read_antex(path: Path, antenna: str | None = None) -> PhaseCalibration:
    """`antenna` is a name or a part of one. It is needed if the file has several."""
    text = read_text(path, MOST_BYTES)
    try:
        relative_to, entries = _contents(text)
        entry = _chosen(entries, antenna)
        found, notes = read_block(_records(text, entry.start, entry.end))
    except InputError as error:
        raise InputError(f"Cannot read {path}: {error}") from None
    if entry.shifted:
        notes.append(f"The radome {entry.radome} stands one column too far to the right.")
    return PhaseCalibration(
        file=path.name,
        antenna=entry.antenna,
        radome=entry.radome,
        serial=entry.serial,
        relative_to=relative_to,
        notes=tuple(notes),
        **found,
    )


def _records(text: str, start: int, end: int) -> list[Record]:
    first = text.count("\n", 0, start) + 1
    if text.count("\n", start, end) > _MOST_LINES:
        raise InputError(f"the section from line {first} has more than {_MOST_LINES:,} lines.")
    return records(text[start:end], first)


def _contents(text: str) -> tuple[str | None, list[_Entry]]:
    """The reference antenna, if the values are relative, and the receiver antennas."""
    if not text.strip():
        raise InputError("it is empty. Save or copy it again.")
    header = _line_with(text, "END OF HEADER", 0, len(text))
    if header is None:
        raise InputError("it has no line END OF HEADER, so it is not a whole ANTEX file.")
    relative_to = _header(_records(text, 0, header[1]))
    entries: list[_Entry] = []
    start = _line_with(text, "START OF ANTENNA", header[1], len(text))
    while start:
        following = _line_with(text, "START OF ANTENNA", start[1], len(text))
        entries.append(_entry(text, start[0], following[0] if following else len(text)))
        if len(entries) > MOST_ANTENNAS:
            raise InputError(f"it has more than {MOST_ANTENNAS:,} antennas.")
        start = following
    # A satellite's type fills the radome's columns, and its code stands for the serial number.
    receivers = [one for one in entries if one.radome or not _SATELLITE.fullmatch(one.serial)]
    if not receivers:
        only = "only satellites' antennas" if entries else "no line START OF ANTENNA"
        raise InputError(f"it has {only}, and a receiver's antenna is needed.")
    return relative_to, receivers


def _line_with(text: str, label: str, start: int, end: int) -> tuple[int, int] | None:
    """Where the next line that ends in the label begins and ends."""
    found = re.compile(re.escape(label) + r"[^\S\n]*$", re.MULTILINE).search(text, start, end)
    return found and (text.rfind("\n", 0, found.start()) + 1, found.end())


def _header(lines: list[Record]) -> str | None:
    labelled = {record.label: record for record in lines}
    for label in ("ANTEX VERSION / SYST", "PCV TYPE / REFANT"):
        if label not in labelled:
            raise InputError(f"its header has no line {label}.")
    version, kind = labelled["ANTEX VERSION / SYST"], labelled["PCV TYPE / REFANT"]
    if not re.match(r"\s*1\.[0-4]0*(?![0-9])", version.content):
        given = shorten(" ".join(version.content[:20].split()))
        raise version.fault(f'gives the version "{given}"; 1.0 to 1.4 can be read.')
    letter = kind.content.strip()[:1].upper()
    if letter not in ("A", "R"):
        raise kind.fault("must begin with A for absolute values, or R for relative ones.")
    return None if letter == "A" else " ".join(kind.content[20:40].split()) or "AOAD/M_T"


def _entry(text: str, start: int, stop: int) -> _Entry:
    end = _line_with(text, "END OF ANTENNA", start, stop)
    named = _line_with(text, "TYPE / SERIAL NO", start, stop)
    if end is None or named is None:
        line = text.count("\n", 0, start) + 1
        missing = "TYPE / SERIAL NO" if end else "END OF ANTENNA. Is the file cut short"
        raise InputError(f"the antenna from line {line} has no {missing}{'.' if end else '?'}")
    content = text[slice(*named)].rpartition("TYPE / SERIAL NO")[0][:60].expandtabs()
    shifted = bool(re.match(r".{15}  [A-Z0-9]{4}", content))
    columns = content[:16] + content[17:] if shifted else content
    radome = columns[16:20] if columns[15:16] == " " and len(columns[16:20].strip()) == 4 else ""
    antenna = columns[: 16 if radome else 20].strip()
    return _Entry(start, end[1], antenna, radome, columns[20:40].strip(), shifted)


def _chosen(entries: list[_Entry], antenna: str | None) -> _Entry:
    wanted = " ".join(str(antenna or "").upper().split())
    matches = [one for one in entries if wanted in one.name.upper()]
    matches = [one for one in matches if wanted == one.name.upper()] or matches
    if len(matches) == 1:
        return matches[0]
    shown = matches or entries
    names = ", ".join(f'"{one.name}"' for one in shown[:_MOST_NAMED])
    names += ", …" * (len(shown) > _MOST_NAMED)
    if not matches:
        raise InputError(f'no antenna is named like "{shorten(wanted)}". It has {names}.')
    if len({one.name for one in matches}) == 1:
        raise InputError(f'it has "{matches[0].name}" {len(matches)} times. Keep one of them.')
    like = f' like "{shorten(wanted)}"' if wanted else ""
    raise InputError(f"it has {len(matches)} antennas{like}. Name one with --antenna: {names}.")
