"""The records of one antenna in ANTEX 1.0 to 1.4 (Rothacher and Schmid 2010)."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.antex import grids
from fdtdgnss.measured.antex.calibration import CalibratedBand
from fdtdgnss.measured.antex.records import Record
from fdtdgnss.wording import shorten

_ENDS = {"START OF FREQUENCY": "END OF FREQUENCY", "START OF FREQ RMS": "END OF FREQ RMS"}
_WITHOUT_AZIMUTHS = 3  # records of a section: its start, the offset and NOAZI


def read_block(lines: list[Record]) -> tuple[dict[str, Any], list[str]]:
    """Fields of a `PhaseCalibration`, and what was odd."""
    heads, sections = _sorted(iter(lines))
    zenith, azimuth = grids.grid(heads, lines[0].line)
    if not sections:
        raise InputError(f"the antenna from line {lines[0].line} has no START OF FREQUENCY.")

    notes = []
    flat = [code for code, section in sections.items() if len(section) <= _WITHOUT_AZIMUTHS]
    if flat and len(azimuth):
        notes.append(f"It has a DAZI, but only the row NOAZI for {', '.join(flat)}.")
        azimuth = azimuth[:0] if len(flat) == len(sections) else azimuth
    bands = {code: _band(section, len(zenith), azimuth) for code, section in sections.items()}
    declared = heads.get("# OF FREQUENCIES")
    if declared and (count := declared.content.strip()).lstrip("0") != str(len(bands)):
        notes.append(f"It declares {shorten(count)} frequencies, and holds {len(bands)}.")
    return {
        **grids.origin(heads),
        "zenith_deg": zenith,
        "azimuth_deg": azimuth if len(azimuth) else np.array([0.0, 360.0]),
        "bands": bands,
    }, notes + grids.seams(bands)


def _sorted(lines: Iterator[Record]) -> tuple[dict[str, Record], dict[str, list[Record]]]:
    """The antenna's own records by label, and each frequency's by code. Those of rms are left."""
    heads: dict[str, Record] = {}
    sections: dict[str, list[Record]] = {}
    for record in lines:
        if record.label == "START OF FREQUENCY":
            if (code := _code(record)) in sections:
                raise record.fault(f"begins {code} for the second time.")
            sections[code] = _section(record, lines)
        elif record.label in _ENDS:
            _section(record, lines)
        elif record.label in ("", "NORTH / EAST / UP", *_ENDS.values()):
            raise record.fault("stands outside a frequency's section, or has an unknown label.")
        elif heads.setdefault(record.label, record) is not record:
            raise record.fault(f"gives {record.label} for the second time.")
    return heads, sections


def _section(start: Record, lines: Iterator[Record]) -> list[Record]:
    section = [start]
    for record in lines:
        if record.label == _ENDS[start.label] and _code(record) == _code(start):
            return section
        if record.label not in ("", "NORTH / EAST / UP"):
            break
        section.append(record)
    raise start.fault(f"begins {_code(start)}, which has no {_ENDS[start.label]}.")


def _code(record: Record) -> str:
    code, *others = grids.codes(record)
    if others:
        raise record.fault("must name one frequency.")
    return code


def _band(section: list[Record], count: int, azimuth: np.ndarray) -> CalibratedBand:
    start, *body = section
    if not body or body[0].label != "NORTH / EAST / UP":
        raise start.fault("must be followed by NORTH / EAST / UP.")
    offset, *rows = body
    if not rows or not (flag := re.match(r"\s*NOAZI", rows[0].content, re.IGNORECASE)):
        raise offset.fault("must be followed by the row NOAZI.")
    noazi = rows.pop(0).numbers(count, 8, start=flag.end())
    if rows:
        pcv = grids.table(start, rows, count, azimuth)
    else:
        pcv = np.broadcast_to(noazi[:, None], (count, len(azimuth) or 2))
    return CalibratedBand(offset.numbers(3, 10), noazi, pcv)
