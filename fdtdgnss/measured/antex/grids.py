"""What the versions of ANTEX share: an antenna's grid of angles, and the rows on it."""

import re
from typing import Any

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.antex.calibration import CalibratedBand
from fdtdgnss.measured.antex.records import Record

_FINEST_STEP = 0.1  # degrees: the format has one decimal
_SEAM_MM = 0.05


def grid(heads: dict[str, Record], line: int) -> tuple[np.ndarray, np.ndarray]:
    """The zenith angles and the azimuths, of which a DAZI of 0 gives none."""
    for label in ("DAZI", "ZEN1 / ZEN2 / DZEN"):
        if label not in heads:
            raise InputError(f"the antenna from line {line} has no {label}.")
    return _zeniths(heads["ZEN1 / ZEN2 / DZEN"]), _azimuths(heads["DAZI"])


def origin(heads: dict[str, Record]) -> dict[str, Any]:
    text = heads["METH / BY / # / DATE"].content if "METH / BY / # / DATE" in heads else ""
    return {"method": text[:20].strip(), "agency": text[20:40].strip(), "date": text[50:].strip()}


def codes(record: Record) -> list[str]:
    code, text = r"([A-Z]) ?([0-9]{1,2})", record.content.upper()
    if not re.fullmatch(rf"(?: *+{code})+ *", text):
        raise record.fault("must name a frequency by a code such as G01.")
    return [f"{system}{int(number):02d}" for system, number in re.findall(code, text)]


def table(
    start: Record, rows: list[Record], count: int, azimuth: np.ndarray, gaps: bool = False
) -> np.ndarray:
    """[zenith angle, azimuth]. With `gaps`, a blank field is NaN."""
    read = [row.numbers(count + 1, 8, gaps=gaps) for row in rows]
    for row, values, due in zip(rows, read, azimuth, strict=False):
        if not abs(values[0] - due) <= 0.01:
            raise row.fault(f"is for an azimuth of {values[0]:g}°, where {due:g}° is due.")
    if len(rows) != len(azimuth):
        raise start.fault(f"begins {len(rows)} rows of azimuths, and DAZI needs {len(azimuth)}.")
    return np.array(read)[:, 1:].T


def seams(bands: dict[str, CalibratedBand]) -> list[str]:
    steps = {
        code: np.abs(one.pcv_mm[:, 0] - one.pcv_mm[:, -1]).max() for code, one in bands.items()
    }
    return [
        f"The rows of {code} for 0° and 360° differ by up to {step:.2f} mm."
        for code, step in steps.items()
        if step > _SEAM_MM
    ]


def _zeniths(record: Record) -> np.ndarray:
    first, last, step = record.numbers(3, 6, start=2 * record.content.startswith("  "))
    if not (0 <= first < last <= 180 and _divides(step, last - first)):
        raise record.fault("must give zenith angles that rise within 0° to 180°, in whole steps.")
    return np.linspace(first, last, round((last - first) / step) + 1)


def _azimuths(record: Record) -> np.ndarray:
    (step,) = record.numbers(1, 8)
    if step and not _divides(step, 360):
        raise record.fault(f"gives an azimuth step of {step:g}°; it must be 0, or divide 360.")
    return np.linspace(0, 360, round(360 / step) + 1 if step else 0)


def _divides(step: float, span: float) -> bool:
    return _FINEST_STEP <= step <= span and abs(span / step - round(span / step)) < 1e-6
