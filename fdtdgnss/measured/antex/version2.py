"""The records of one antenna in ANTEX 2.0: calibrations of phase, code or gain, each on its grid.

The layout is that of the IGS's igs20_rcv.atx2. It has no row NOAZI, one section serves several
codes, and the offset is X / Y / Z, which is east, north, up. The azimuths are those of version 1.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.antex import grids
from fdtdgnss.measured.antex.calibration import CalibratedBand, regridded
from fdtdgnss.measured.antex.records import Record

_OF_THE_ANTENNA = ("START OF ANTENNA", "TYPE / SN", "ORIGIN", "END OF ANTENNA")
_MOST_VALUES = 5_000_000


class _Phase(NamedTuple):
    offset: np.ndarray
    zenith: np.ndarray
    azimuth: np.ndarray
    pcv: np.ndarray


def read_block(lines: list[Record]) -> tuple[dict[str, Any], list[str]]:
    """Fields of a `PhaseCalibration`, and what was odd."""
    phases: dict[str, _Phase] = {}
    origins, notes = [], []
    for start, *body in _calibrations(iter(lines)):
        kind = next((one.content for one in body if one.label == "TYPE / # OF FREQS"), "").split()
        if not kind:
            raise start.fault("begins a calibration that has no TYPE / # OF FREQS.")
        if kind[0].upper() != "PHASE":
            notes.append(f"Its calibration of {kind[0][:10].lower()} is not read.")
            continue
        heads, sections = _sorted(iter(body))
        origins.append(grids.origin(heads))
        for section in sections:
            phase = _phase(section, *grids.grid(heads, start.line))
            for code in grids.codes(section[0]):
                if phases.setdefault(code, phase) is not phase:
                    raise section[0].fault(f"begins {code} for the second time. Keep one of them.")
    if not phases:
        raise InputError(f"the antenna from line {lines[0].line} has no START OF PHASE.")

    zenith, azimuth = _common_grid(list(phases.values()))
    if any(np.isnan(one.pcv).any() for one in phases.values()):
        notes.append(
            f"Values are missing beyond {zenith[-1]:g}° from the zenith, so it ends there."
        )
    if len({(*one.zenith, *one.azimuth) for one in phases.values()}) > 1:
        notes.append("Its bands have different grids. All are given on the finest that they share.")
    bands = {}
    for code, one in phases.items():
        pcv = regridded(np.nan_to_num(one.pcv), (one.zenith, one.azimuth), (zenith, azimuth))
        bands[code] = CalibratedBand(one.offset, pcv[:, :-1].mean(axis=1), pcv)
    found = {key: ", ".join(dict.fromkeys(one[key] for one in origins)) for key in origins[0]}
    values = {"zenith_deg": zenith, "azimuth_deg": azimuth, "bands": bands}
    return {**found, **values}, [*dict.fromkeys(notes), *grids.seams(bands)]


def _calibrations(lines: Iterator[Record]) -> Iterator[list[Record]]:
    for record in lines:
        if record.label == "START OF CALIB":
            yield _up_to("END OF CALIB", record, lines)
        elif record.label not in _OF_THE_ANTENNA:
            raise record.fault("stands outside a calibration, or is no record of ANTEX 2.0.")


def _sorted(lines: Iterator[Record]) -> tuple[dict[str, Record], list[list[Record]]]:
    heads: dict[str, Record] = {}
    sections = []
    for record in lines:
        if record.label == "START OF PHASE":
            sections.append(_up_to("END OF PHASE", record, lines))
        elif record.label in ("", "X / Y / Z", "END OF PHASE"):
            raise record.fault("stands outside a frequency's section, or has an unknown label.")
        elif heads.setdefault(record.label, record) is not record:
            raise record.fault(f"gives {record.label} for the second time.")
    return heads, sections


def _up_to(end: str, start: Record, lines: Iterator[Record]) -> list[Record]:
    section = [start]
    for record in lines:
        if record.label == end:
            return section
        if record.label == start.label:
            break
        section.append(record)
    raise start.fault(f"begins a section that has no {end}.")


def _phase(section: list[Record], zenith: np.ndarray, azimuth: np.ndarray) -> _Phase:
    start, *body = section
    if not body or body[0].label != "X / Y / Z":
        raise start.fault("must be followed by X / Y / Z.")
    east, north, up = body[0].numbers(3, 10)
    azimuth = azimuth if len(azimuth) else np.array([0.0, 360.0])
    pcv = grids.table(start, body[1:], len(zenith), azimuth, gaps=True)
    if np.isnan(pcv[:2]).any():
        raise start.fault("begins a table that lacks values at its first two zenith angles.")
    return _Phase(np.array([north, east, up]), zenith, azimuth, pcv)


def _common_grid(phases: list[_Phase]) -> tuple[np.ndarray, np.ndarray]:
    """The finest, as far as every band has all its values."""
    whole = [one.zenith[~np.isnan(one.pcv.sum(axis=1).cumsum())] for one in phases]
    first, last = max(angles[0] for angles in whole), min(angles[-1] for angles in whole)
    zenith = min(whole, key=lambda angles: angles[1] - angles[0])
    zenith = zenith[(first - 1e-6 < zenith) & (zenith < last + 1e-6)]
    azimuth = max((one.azimuth for one in phases), key=len)
    if len(zenith) < 2:
        raise InputError("its bands share no range of zenith angles. Keep one START OF CALIB.")
    if len(phases) * len(zenith) * len(azimuth) > _MOST_VALUES:
        raise InputError(f"the antenna has more than {_MOST_VALUES:,} values, the limit.")
    return zenith, azimuth
