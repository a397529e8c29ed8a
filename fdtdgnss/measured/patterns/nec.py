"""Printouts of NEC-2, NEC-4 and NEC-5.

The first two gain columns are either vertical and horizontal or major and minor, so only the total
is taken from them. Its parts come from the printed fields, which are the same in both.
"""

import math
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.derive import NO_FIELD_DB, field_levels
from fdtdgnss.measured.patterns.pattern import Pattern, Quantity

FORMAT = "NEC output"

_SIGN = re.compile(r"NUMERICAL ELECTROMAGNETICS CODE|- RADIATION PATTERNS -")
_TITLE = re.compile(r"- RADIATION PATTERNS -")
# Fortran's columns may touch, and it drops the E from an exponent of three digits.
_NUMBER = r"[-+]?\d*\.\d+(?:E[-+]\d+|-\d{3}(?![.\d]))?"
_ROW = re.compile(rf"\s*(?:{_NUMBER}\s*){{7}}[A-Z]*\s*(?:{_NUMBER}\s*){{4}}")
_FREQUENCY = re.compile(r"FREQUENCY\s*[:=]\s*(\d*\.\d+E[-+]\d+)\s*MHZ")
_SOURCES = re.compile(r"ANTENNA INPUT PARAMETERS.*\s+TAG.*\s+NO.*\s+((?: *\d.*\n)+)")
_EFFICIENCY = re.compile(rf"EFFICIENCY\s*=\s*({_NUMBER})")
_RANGE = re.compile(rf"EXP\(-JKR\)/R\s*[:=]\s*({_NUMBER})\s*AT PHASE:?\s*({_NUMBER})")


def recognises(start: str) -> bool:
    return bool(_SIGN.search(start.upper()))


def read(text: str) -> list[Pattern]:
    pieces = _TITLE.split(text.upper())
    if len(pieces) == 1:
        raise InputError("this NEC output holds no radiation pattern. Add an RP card to its input.")
    patterns: list[Pattern] = []
    f_mhz, impedance, efficiency, lossy_ground, driven = None, None, None, False, False
    for before, table in pairwise(pieces):
        # Several RP cards may follow one solution, with nothing printed between them.
        if frequencies := _FREQUENCY.findall(before):
            f_mhz = float(frequencies[-1])
        if "ANTENNA ENVIRONMENT" in before:
            lossy_ground = "FINITE GROUND" in before.rpartition("ANTENNA ENVIRONMENT")[2]
        sources = _SOURCES.findall(before)
        if sources:
            driven, impedance = True, _impedance(sources[-1])
        if budgets := _EFFICIENCY.findall(before):
            efficiency = float(budgets[-1]) / 100
        one = _pattern(table, efficiency, lossy_ground)
        one = replace(one, f_mhz=f_mhz, impedance=impedance)
        if not driven and "PLANE WAVE" in pieces[0]:
            raise InputError(
                "its pattern is the scattering of a plane wave, not an antenna's gain."
            )
        if patterns and not (frequencies or sources) and patterns[-1].quantity == one.quantity:
            one = _joined(patterns.pop(), one)
        patterns.append(one)
    return patterns


def _floats(line: str) -> list[float]:
    return [float(re.sub(r"(?<=\d)-", "E-", word)) for word in re.findall(_NUMBER, line)]


def _impedance(lines: str) -> complex | None:
    """None if several sources are driven."""
    values = _floats(lines)
    return complex(*values[4:6]) if len(values) == 9 else None


def _pattern(table: str, efficiency: float | None, lossy_ground: bool) -> Pattern:
    heading: list[str] = []
    rows: list[list[float]] = []
    for line in table.split("\n"):
        if _ROW.fullmatch(line):
            rows.append(_floats(line))
        elif re.match(rf"\s*{_NUMBER}\s+{_NUMBER}", line):
            raise InputError(
                f'the row "{" ".join(line.split())[:60]}" of its pattern is not whole.'
            )
        elif rows and line.strip():
            break
        else:
            heading.append(line)
    if not rows:
        raise InputError("its radiation pattern has no rows. Check the RP card.")
    columns, title = np.array(rows), "\n".join(heading)
    field = columns[:, [7, 9]] * np.exp(1j * np.radians(columns[:, [8, 10]]))
    if (distance := _RANGE.search(title)) and float(distance[1]):
        field /= float(distance[1]) * np.exp(1j * np.radians(float(distance[2])))

    quantity: Quantity = "directivity" if "DIRECTIVE" in title else "gain"
    offsets: dict[Quantity, float] = {}
    # NEC's efficiency leaves out what a real ground absorbs.
    if efficiency and efficiency > 0 and quantity == "directivity":
        offsets["gain"] = 10 * math.log10(efficiency)
    elif efficiency and efficiency > 0 and not lossy_ground:
        offsets["directivity"] = -10 * math.log10(efficiency)
    levels = field_levels(field, np.maximum(columns[:, 4], NO_FIELD_DB))
    return Pattern("", FORMAT, columns[:, 0], columns[:, 1], levels, quantity, offsets, None, field)


def _joined(first: Pattern, second: Pattern) -> Pattern:
    assert first.far_field is not None and second.far_field is not None
    return replace(
        first,
        theta=np.append(first.theta, second.theta),
        phi=np.append(first.phi, second.phi),
        levels={
            name: np.append(level, second.levels[name]) for name, level in first.levels.items()
        },
        far_field=np.vstack([first.far_field, second.far_field]),
    )
