"""MSI Planet files: keywords, then a horizontal and a vertical cut in dB below the stated gain.

Both angles start at the boresight. The horizontal one turns clockwise as seen from above, and the
vertical one downwards. With the boresight along z and y downwards, they are θ at φ = 0 and 90°.
"""

import re

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.headings import DIPOLE_DBI, MHZ_PER
from fdtdgnss.measured.patterns.numbers import LARGEST, NUMBER, numbers, plain
from fdtdgnss.measured.patterns.pattern import Pattern, Quantity

FORMAT = "MSI Planet"

_PHI = {"horizontal": 0.0, "vertical": 90.0}
_CUT = re.compile(r"^[ \t]*(horizontal|vertical)[ \t]+(\d{1,6})[ \t]*$", re.MULTILINE)
_KEYWORD = re.compile(r"^[ \t]*(?:name|frequency|gain)\b", re.MULTILINE)
_ROUNDING_DB = 0.1
_FRAME = "θ counts from the boresight. The horizontal cut is at φ = 0, and the vertical one at 90°."


def recognises(start: str) -> bool:
    start = plain(start).lower()
    cut = _CUT.search(start)
    return bool(cut and (cut[2] == "360" or _KEYWORD.search(start, 0, cut.start())))


def read(text: str) -> list[Pattern]:
    text = plain(text).lower()
    _, *pieces = _CUT.split(text)
    if len(set(pieces[::3])) < len(pieces[::3]):
        raise InputError("it has a cut twice, so it holds several patterns. Keep one in each file.")
    cuts = []
    for name, count, body in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        rows = re.sub(r"(?m)^[ \t]*[a-z#].*", "", body)
        values = numbers(rows, 2 * int(count), f"its {name} cut").reshape(-1, 2)
        cuts.append(np.column_stack([values, np.full(len(values), _PHI[name])]))
    theta, below, phi = np.vstack(cuts).T
    if len(theta) < 2 or np.abs(theta).max() > 360:
        raise InputError("its cuts are not rows of an angle in degrees and an attenuation in dB.")

    notes = [_FRAME]
    if below.max() <= _ROUNDING_DB and below.min() < -_ROUNDING_DB:
        below = -below
        notes.append("The attenuations have a minus sign, and are taken as below the gain.")
    elif below.min() < -_ROUNDING_DB:
        raise InputError(
            f"its cuts run from {below.min():g} to {below.max():g} dB, and the format has "
            "attenuations of 0 dB or more. Export it again, or save a cut as a table."
        )
    gain = _gain_dbi(_value(text, "gain"), notes)
    levels = {"total": (gain or 0.0) - below}
    f_mhz = _mhz(_value(text, "frequency"), notes)
    quantity: Quantity = "relative" if gain is None else "gain"
    return [Pattern("", FORMAT, theta, phi, levels, quantity, f_mhz=f_mhz, notes=(*notes,))]


def _value(text: str, keyword: str) -> str:
    line = re.search(rf"(?m)^[ \t]*{keyword}\b(.*)", text)
    return " ".join(re.sub(r"[()\[\]:=]", " ", line[1]).split())[:80] if line else ""


def _gain_dbi(value: str, notes: list[str]) -> float | None:
    if not value:
        notes.append("The file states no GAIN, so the levels are relative.")
        return None
    found = re.fullmatch(rf"(dbd|dbic?)? ?({NUMBER}) ?(dbd|dbic?)?", value)
    if not found or not abs(float(found[2])) < 100:
        raise InputError(f'its GAIN is "{value}". Write a number, and dBi or dBd after it.')
    unit = found[1] or found[3]
    if not unit:
        notes.append("The GAIN has no unit, which in this format means dBd.")
    return float(found[2]) + (DIPOLE_DBI if unit in (None, "dbd") else 0)


def _mhz(value: str, notes: list[str]) -> float | None:
    found = re.fullmatch(rf"([kmg]?hz)? ?({NUMBER}) ?([kmg]?hz)?", value)
    if found and 0 < float(found[2]) < LARGEST:
        return float(found[2]) * MHZ_PER[found[1] or found[3] or "mhz"]
    if value:
        notes.append(f'FREQUENCY "{value}" is not one frequency. See --frequency.')
    return None
