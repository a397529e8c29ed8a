"""Reading a calibration from ANTEX or ANTINFO. Only the chosen antenna is parsed."""

import re
from pathlib import Path
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.files.text import decoded, first_bytes, inner_suffix, read_text
from fdtdgnss.measured.antex import antinfo, version1, version2
from fdtdgnss.measured.antex.calibration import PhaseCalibration
from fdtdgnss.measured.antex.entries import Entry, chosen, named
from fdtdgnss.measured.antex.records import MOST_LINES, Record, records
from fdtdgnss.wording import shorten

MOST_BYTES = 100_000_000  # the IGS's file of all antennas has tens of megabytes
MOST_ANTENNAS = 20_000
_START = 8192
_ANTEX = re.compile("ANTEX VERSION|START OF ANTENNA", re.IGNORECASE)
_SATELLITE = re.compile(r"[A-Z][0-9]{2}")


def is_antex(path: Path) -> bool:
    """Whether it is a calibration, in ANTEX or ANTINFO. By its name or its first lines."""
    if inner_suffix(path) in (".atx", ".atx2"):
        return True
    try:
        start = decoded(first_bytes(path, _START))
    except InputError:
        return False  # whichever reader follows says why
    return bool(_ANTEX.search(start)) or antinfo.recognises(start)


def read_antex(path: Path, antenna: str | None = None) -> PhaseCalibration:
    """`antenna` is a name or a part of one. It is needed if the file has several."""
    text = read_text(path, MOST_BYTES)
    is_antinfo = antinfo.recognises(text[:_START]) and not _ANTEX.search(text[:_START])
    try:
        entry, found, notes = (antinfo.read if is_antinfo else _read)(text, antenna)
    except InputError as error:
        raise InputError(f"Cannot read {path}: {error}") from None
    return PhaseCalibration(
        file=path.name,
        antenna=entry.antenna,
        radome=entry.radome,
        serial=entry.serial,
        notes=(*notes, *entry.notes),
        **found,
    )


def _read(text: str, antenna: str | None) -> tuple[Entry, dict[str, Any], list[str]]:
    if not text.strip():
        raise InputError("it is empty. Save or copy it again.")
    header = _line_with(text, "END OF HEADER", 0, len(text))
    if header is None:
        raise InputError(
            "it has no line END OF HEADER, so it is not a whole ANTEX file. If it is an excerpt, "
            "copy the header of its source above it."
        )
    is_version_2, relative_to = _header(_records(text, 0, header[1]))
    if is_version_2 and "START OF PHV" in text:
        raise InputError(
            "it follows a draft of ANTEX 2.0, with START OF PHV, whose axes are not certain. "
            "Get the calibration in ANTEX 1.4, or in the final 2.0, with START OF PHASE."
        )
    receivers, notes = _receivers(text, header[1])
    entry = chosen(receivers, antenna)
    read_block = version2.read_block if is_version_2 else version1.read_block
    found, oddities = read_block(_records(text, entry.start, entry.end))
    return entry, found | {"relative_to": relative_to}, oddities + notes


def _records(text: str, start: int, end: int) -> list[Record]:
    first = text.count("\n", 0, start) + 1
    if text.count("\n", start, end) > MOST_LINES:
        raise InputError(f"the section from line {first} has more than {MOST_LINES:,} lines.")
    return records(text[start:end], first)


def _receivers(text: str, after: int) -> tuple[list[Entry], list[str]]:
    """The antennas that are not known to be satellites', and a note on any that is not whole."""
    entries: list[Entry] = []
    line, counted = 1, 0
    start = _line_with(text, "START OF ANTENNA", after, len(text))
    while start:
        following = _line_with(text, "START OF ANTENNA", start[1], len(text))
        line, counted = line + text.count("\n", counted, start[0]), start[0]
        entries.append(_entry(text, start[0], following[0] if following else len(text), line))
        if len(entries) > MOST_ANTENNAS:
            raise InputError(f"it has more than {MOST_ANTENNAS:,} antennas.")
        start = following
    # A satellite's type fills the radome's columns, and its code stands for the serial number.
    receivers = [one for one in entries if one.radome or not _SATELLITE.fullmatch(one.serial)]
    if not receivers:
        only = "only satellites' antennas" if entries else "no line START OF ANTENNA"
        raise InputError(f"it has {only}, and a receiver's antenna is needed.")
    faults = [one.fault for one in entries if one.fault]
    return receivers, [f"Passed over: {fault}" for fault in faults[:1]]


def _line_with(text: str, label: str, start: int, end: int) -> tuple[int, int] | None:
    """Where the next line that ends in the label, a pattern, begins and ends."""
    found = re.compile(label + r"[^\S\n]*$", re.MULTILINE).search(text, start, end)
    return found and (text.rfind("\n", 0, found.start()) + 1, found.end())


def _header(lines: list[Record]) -> tuple[bool, str | None]:
    """Whether it is of version 2.0, and the reference antenna if the values are relative."""
    labelled = {record.label: record for record in lines}
    version = labelled.get("ANTEX VERSION / SYST") or labelled.get("ANTEX VERSION")
    if not version:
        raise InputError("its header has no line ANTEX VERSION.")
    if not (number := re.match(r"\s*(1\.[0-4]|2\.0)0*(?![0-9])", version.content)):
        given = shorten(" ".join(version.content[:20].split()))
        raise version.fault(f'gives the version "{given}"; 1.0 to 1.4 and 2.0 can be read.')
    is_version_2, kind = number[1] == "2.0", labelled.get("PCV TYPE / REFANT")
    if not kind:
        if is_version_2:  # which has only absolute values
            return True, None
        raise InputError("its header has no line PCV TYPE / REFANT.")
    letter = kind.content.strip()[:1].upper()
    if letter not in ("A", "R"):
        raise kind.fault("must begin with A for absolute values, or R for relative ones.")
    reference = " ".join(kind.content[20:40].split()) or antinfo.REFERENCE
    return is_version_2, None if letter == "A" else reference


def _entry(text: str, start: int, stop: int, line: int) -> Entry:
    end = _line_with(text, "END OF ANTENNA", start, stop)
    place = _line_with(text, "TYPE / (?:SERIAL NO|SN|SVN)", start, stop)
    if place is None:
        fault = f"the antenna from line {line} has no TYPE / SERIAL NO, or TYPE / SN."
        return Entry(start, stop, "", "", fault=fault)
    content, _, label = text[slice(*place)].rpartition("TYPE / ")
    entry = named(start, end[1] if end else stop, content[:60].expandtabs())
    if label.startswith("SVN"):  # a satellite's, here marked as version 1 would
        entry = entry._replace(radome="", serial="G00")
    fault = f"the antenna from line {line} has no END OF ANTENNA. Is the file cut short?"
    return entry if end else entry._replace(fault=fault)
