"""The records of one antenna: its grid, and a section for each frequency."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.antex.calibration import CalibratedBand
from fdtdgnss.measured.antex.records import Record
from fdtdgnss.model.wording import shorten

_ENDS = {"START OF FREQUENCY": "END OF FREQUENCY", "START OF FREQ RMS": "END OF FREQ RMS"}
_FINEST_STEP = 0.1  # degrees: the format has one decimal
_SEAM_MM = 0.05


def read_block(lines: list[Record]) -> tuple[dict[str, Any], list[str]]:
    """Fields of a `PhaseCalibration`, and what was odd."""
    heads, sections = _sorted(iter(lines))
    for label in ("DAZI", "ZEN1 / ZEN2 / DZEN"):
        if label not in heads:
            raise InputError(f"the antenna from line {lines[0].line} has no {label}.")
    if not sections:
        raise InputError(f"the antenna from line {lines[0].line} has no START OF FREQUENCY.")
    zenith, azimuth = _zeniths(heads["ZEN1 / ZEN2 / DZEN"]), _azimuths(heads["DAZI"])
    bands = {code: _band(section, len(zenith), azimuth) for code, section in sections.items()}

    notes = []
    declared = heads.get("# OF FREQUENCIES")
    if declared and (count := declared.content.strip()).lstrip("0") != str(len(bands)):
        notes.append(f"It declares {shorten(count)} frequencies, and holds {len(bands)}.")
    for code, band in bands.items():
        if (seam := np.abs(band.pcv_mm[:, 0] - band.pcv_mm[:, -1]).max()) > _SEAM_MM:
            notes.append(f"The rows of {code} for 0° and 360° differ by up to {seam:.2f} mm.")
    origin = heads["METH / BY / # / DATE"].content if "METH / BY / # / DATE" in heads else ""
    return {
        "method": origin[:20].strip(),
        "agency": origin[20:40].strip(),
        "date": origin[50:].strip(),
        "zenith_deg": zenith,
        "azimuth_deg": azimuth if len(azimuth) else np.array([0.0, 360.0]),
        "bands": bands,
    }, notes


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
    found = re.fullmatch(r"([A-Z]) ?([0-9]{1,2})", record.content.strip().upper())
    if not found:
        raise record.fault("must name a frequency by a code such as G01.")
    return f"{found[1]}{int(found[2]):02d}"


def _zeniths(record: Record) -> np.ndarray:
    first, last, step = record.numbers(3, 6, start=2 * record.content.startswith("  "))
    if not (0 <= first < last <= 180 and _divides(step, last - first)):
        raise record.fault("must give zenith angles that rise within 0° to 180°, in whole steps.")
    return np.linspace(first, last, round((last - first) / step) + 1)


def _azimuths(record: Record) -> np.ndarray:
    """Empty if the pattern does not depend on them."""
    (step,) = record.numbers(1, 8)
    if step and not (step <= 180 and _divides(step, 360)):
        raise record.fault(f"gives an azimuth step of {step:g}°; it must be 0, or divide 360.")
    return np.linspace(0, 360, round(360 / step) + 1 if step else 0)


def _divides(step: float, span: float) -> bool:
    return _FINEST_STEP <= step <= span and abs(span / step - round(span / step)) < 1e-6


def _band(section: list[Record], count: int, azimuth: np.ndarray) -> CalibratedBand:
    start, *body = section
    if not body or body[0].label != "NORTH / EAST / UP":
        raise start.fault("must be followed by NORTH / EAST / UP.")
    offset, *rows = body
    if not rows or not (flag := re.match(r"\s*NOAZI", rows[0].content, re.IGNORECASE)):
        raise offset.fault("must be followed by the row NOAZI.")
    noazi = rows.pop(0).numbers(count, 8, start=flag.end())
    table = [row.numbers(count + 1, 8) for row in rows]
    for row, values, due in zip(rows, table, azimuth, strict=False):
        if abs(values[0] - due) > 0.01:
            raise row.fault(f"is for an azimuth of {values[0]:g}°, where {due:g}° is due.")
    if len(rows) != len(azimuth):
        raise start.fault(f"begins {len(rows)} rows of azimuths, and DAZI needs {len(azimuth)}.")
    pcv = np.array(table)[:, 1:].T if table else np.column_stack([noazi, noazi])
    return CalibratedBand(offset.numbers(3, 10), noazi, pcv)
