"""The NGS's ANTINFO format, version 003: seven lines for each antenna, and no azimuths.

A line names the antenna. Then come, for L1 and for L2, the offset north, east and up, and the
variation at 19 elevations from 90° down, in two rows. The signs are those of ANTEX.
"""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.antex.calibration import CalibratedBand
from fdtdgnss.measured.antex.entries import Entry, chosen, named
from fdtdgnss.measured.antex.records import MOST_LINES, Record, records

REFERENCE = "AOAD/M_T"  # of relative calibrations
_ROWS = ((3, 10), (10, 6), (9, 6)) * 2  # how many numbers, and how wide
_CALIBRATED_BY_THE_NGS = 17  # values: down to 10° of elevation
_SOURCE = re.compile(r"(\S{0,3}) ?\( {0,3}\d{1,4} ?\) {0,3}(\d\d/\d\d/\d\d)")
_SOURCE_COLUMN = 62
_OFFSET = r"(?:[ \t]++[-+]?\d++\.\d++){3}"
_ANTENNA = re.compile(
    rf"{_SOURCE.pattern}[ \t]*+[\r\n]++ ?{_OFFSET}|<ant_info\.003>", re.IGNORECASE
)
_KIND = re.compile(r"\bTYP: ?(ABS|REL)", re.IGNORECASE)
_WORDS = re.compile(r"[A-Za-z]")


def recognises(start: str) -> bool:
    """By its first line, or by an antenna's own lines, which are often passed on alone."""
    return bool(_ANTENNA.search(re.sub(r"[\r\n]+", "\n ", start)))


def read(text: str, antenna: str | None) -> tuple[Entry, dict[str, Any], list[str]]:
    """The chosen antenna, fields of a `PhaseCalibration`, and what was odd."""
    if text.count("\n") > MOST_LINES:
        raise InputError(f"it has more than {MOST_LINES:,} lines, the limit for ANTINFO.")
    lines = records(text, 1)
    if not (entries := _entries(lines)):
        raise InputError("it has the header of ANTINFO, but no antenna. Is the file cut short?")
    entry = chosen(entries, antenna)
    offsets, variations = _values(lines, entry)

    notes, codes = [], ["G01", "G02"]
    if offsets[0].any() and not (offsets[1].any() or variations[1].any()):
        notes.append("Its L2 is all zeros, which stands for no calibration, and is left out.")
        codes.pop()
    last = variations[:, _CALIBRATED_BY_THE_NGS - 1 :]
    if last[:, 0].any() and not last[:, 1:].any():
        notes.append("The zeros at 5° and 0° of elevation stand for no value, and are left out.")
        variations = variations[:, :_CALIBRATED_BY_THE_NGS]
    absolute = _is_absolute(lines, entries, entry)
    if absolute is None:
        notes.append(f"The file does not say whether it is absolute, or relative to {REFERENCE}.")
    source = _SOURCE.search(lines[entry.start].content)
    found = {
        "method": "",
        "agency": source[1] if source else "",
        "date": source[2] if source else "",
        "relative_to": REFERENCE if absolute is False else None,
        "reference_known": absolute is not None,
        "zenith_deg": 5.0 * np.arange(variations.shape[1]),
        "azimuth_deg": np.array([0.0, 360.0]),
        "bands": {
            code: CalibratedBand(offset, row, np.column_stack([row, row]))
            for code, offset, row in zip(codes, offsets, variations, strict=False)
        },
    }
    return entry, found, notes


def _entries(lines: list[Record]) -> list[Entry]:
    """Each line of words that names a source, or that has an offset below it."""
    worded = [n for n, line in enumerate(lines) if _WORDS.search(line.content)]
    entries = []
    for start, end in zip(worded, [*worded[1:], len(lines)], strict=False):
        text = lines[start].content
        source = _SOURCE.search(text)
        if not source and not (end > start + 1 and len(lines[start + 1].content.split()) == 3):
            continue
        if source and source.start() == _SOURCE_COLUMN:
            entry = named(start, end, text[:20])
        else:  # pasted, without its columns
            antenna, radome, *_ = *text.split(), ""
            entry = Entry(start, end, antenna, radome * bool(re.fullmatch("[A-Z]{4}", radome)))
        rows = sum(any(map(str.isdigit, line.content)) for line in lines[start + 1 : end])
        if rows != len(_ROWS):
            entry = entry._replace(
                fault=f"line {lines[start].line} is followed by {rows} rows of numbers, and "
                f"{len(_ROWS)} are needed: an offset and two rows, for L1 and for L2."
            )
        entries.append(entry)
    return entries


def _values(lines: list[Record], entry: Entry) -> tuple[np.ndarray, np.ndarray]:
    """The offsets and the variations, each [band, :]."""
    body = lines[entry.start + 1 :][: len(_ROWS)]
    rows = [line.numbers(*shape) for line, shape in zip(body, _ROWS, strict=False)]
    if len(rows) < len(_ROWS):
        raise InputError(entry.fault)
    both = np.concatenate(rows).reshape(2, -1)
    return both[:, :3], both[:, 3:]


def _is_absolute(lines: list[Record], entries: list[Entry], entry: Entry) -> bool | None:
    """Older files do not say. In a relative one, the reference antenna has no variation."""
    for line in reversed(lines[: entry.start]):
        if kind := _KIND.search(line.content):
            return kind[1].upper() == "ABS"
    for one in entries:
        if one.name in (REFERENCE, f"{REFERENCE} NONE"):
            with suppress(InputError):
                return bool(_values(lines, one)[1].any())
    return None
