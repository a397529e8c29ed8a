"""Axial ratio and gain against frequency: from headings and columns to curves in dB."""

import re
from dataclasses import replace
from itertools import permutations

import numpy as np

from fdtdgnss.analysis.polarisation import decibels
from fdtdgnss.conventions import DB_LIMIT
from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.headings import conditions, parse_heading
from fdtdgnss.measured.sweeps.choice import named, several
from fdtdgnss.measured.sweeps.guesses import Unclear, in_mhz, span
from fdtdgnss.measured.sweeps.header import names_frequency
from fdtdgnss.measured.sweeps.headings import (
    AXIAL_RATIO,
    Radiated,
    Role,
    parameters_in,
    unknown_words,
)
from fdtdgnss.measured.sweeps.radiation import Curve, RadiationSweep
from fdtdgnss.measured.sweeps.reflection import ascending, runs_of
from fdtdgnss.measured.sweeps.tables import Table
from fdtdgnss.measured.sweeps.trace import Hints, Trace

# With one of these, a heading names something about a gain, or the gain of something else.
_NOT_THE_ANTENNAS = re.compile(
    r"(?<![a-z])(av(era)?ge?|mean|min(imum)?|limit|spec|mask|delta|diff\w*|dev\w*|ripple|flatness"
    r"|variation|slope|roll.?off|[a-z]*width|bw|lna|amplifier|noise|cable|ref|reference|standard"
    r"|sgh|probe|front|back|side.?lobe|rejection|discrimination|eff|correction|factor)(?![a-z])"
)
_PEAK = re.compile(r"(?<![a-z])(peak|max(imum)?)(?![a-z])")
_HANDS = {"rhcp", "lhcp", "rcp", "lcp", "rhc", "lhc"}
_ANGLES = ("theta", "phi", "elevation", "azimuth")
_ROUNDING = 0.01  # by which an axial ratio may pass that of a circle
_SAME_DB = 0.1  # two columns so close are one curve in two forms


def radiated_in(heading: str) -> Radiated | None:
    """None unless it names an axial ratio, or a gain that is total or circular."""
    heading = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", heading[:300].replace("·", ","))
    heading = re.sub(r"\[(real|magnitude)\]|\(solid angle\)", " ", heading, flags=re.I)  # CST
    name = re.split(r"(?<=\]) - ", heading)[0]  # HFSS adds the values of its variables
    fixed, words = conditions(heading)[0], conditions(name)[1]
    if re.fullmatch(r"\W*sin\W*2\W*(χ|chi)\W*", words):
        return _towards(Radiated(AXIAL_RATIO, scale="sin2chi"), fixed)
    if _NOT_THE_ANTENNAS.search(words) or parameters_in(name):
        return None
    fixed = {"theta": 0.0} | fixed if "zenith" in words else fixed
    found = parse_heading(name)
    is_linear = found.scale in ("linear", "power") or re.search(r"\b(mag|abs)\(|: ?1\b", words)
    scale = "db" if found.scale == "db" else "linear" if is_linear else None
    if found.role == AXIAL_RATIO:
        is_named = re.search(r"axial|\bax\W*ratio|\bar\b", words)
        is_other = _PEAK.search(words) or re.search(r"\b(err|error|std|uncertainty|phase)\b", words)
        return (
            _towards(Radiated(AXIAL_RATIO, scale=scale), fixed)
            if is_named and not is_other
            else None
        )
    is_hand = found.polarisation in _HANDS and unknown_words(words) <= _HANDS
    if found.role != "level" or not (found.quantity or found.isotropic or is_hand):
        return None
    if found.quantity == "relative" or found.polarisation not in (None, "total", "rhcp", "lhcp"):
        return None
    radiated = Radiated(
        found.quantity or "gain",
        found.polarisation or ("circular" if "dbic" in words else None),
        scale,
        (found.factor or 1.0) if scale == "db" else 1.0,
        found.offset_db,
        is_peak=bool(_PEAK.search(words)),
    )
    return _towards(radiated, fixed)


def _towards(radiated: Radiated, angles: dict[str, float]) -> Radiated:
    """A direction that it has already stays."""
    theta = angles.get("theta", 90 - angles["elevation"] if "elevation" in angles else None)
    phi = angles.get("phi", angles.get("azimuth"))
    if radiated.is_peak:
        return radiated
    return replace(
        radiated,
        theta_deg=_rounded(theta) if radiated.theta_deg is None else radiated.theta_deg,
        phi_deg=_rounded(phi) if radiated.phi_deg is None else radiated.phi_deg,
    )


def _rounded(degrees: float | None) -> float | None:
    return None if degrees is None else round(degrees, 6)


def _angles(table: Table) -> dict[str, np.ndarray]:
    """The different values of each column of angles, in degrees."""
    headings = [parse_heading(heading[:300]) for heading in table.headings]
    return {
        heading.role: np.unique(values[np.isfinite(values)].real) * (heading.factor or 1)
        for heading, values in zip(headings, table.columns, strict=True)
        if heading.role in _ANGLES
    }


def directed(radiated: Radiated, table: Table) -> Radiated:
    """With the direction of a column that stays the same, or of a line above the table."""
    fixed = {name: float(one[0]) for name, one in _angles(table).items() if len(one) == 1}
    titles = [line[:300] for line in table.above if not names_frequency(line, " ")]
    return _towards(_towards(radiated, fixed), conditions("\n".join(titles))[0])


def is_over_angles(table: Table, frequency: np.ndarray) -> bool:
    """Whether it is a pattern, whose frequencies repeat for each direction."""
    if len(np.unique(frequency)) > len(frequency) / 2:
        return False
    is_far_field = any(map(radiated_in, table.headings))
    return is_far_field and any(len(values) > 1 for values in _angles(table).values())


def radiation_of(traces: list[Trace], name: str, hints: Hints) -> RadiationSweep:
    notes: list[str] = []
    runs = [run for trace in traces for run in runs_of(trace)]
    curves: dict[tuple[object, ...], tuple[Trace, Curve]] = {}
    chosen = named(runs, hints, notes)
    for trace in chosen:
        try:
            curve = _curve(trace, hints, notes)
        except Unclear as error:
            raise error.advised(trace.beside) from None
        key = (curve.title, curve.direction)
        if key in curves and not _agree(curves[key][1], curve):
            raise several(chosen, runs)
        curves.setdefault(key, (trace, curve))
    read = [curve for _, curve in curves.values()]
    read += _from_both_hands(read, notes)
    for option in ("parameter", "impedance", "coupling"):
        if getattr(hints, option) is not None:
            notes.append(f"--{option} does not apply to an axial ratio or a gain.")
    return RadiationSweep(name, tuple(read), tuple(dict.fromkeys(notes)))


def _agree(one: Curve, other: Curve) -> bool:
    is_same_sweep = np.array_equal(one.frequency_mhz, other.frequency_mhz)
    return is_same_sweep and bool(np.abs(one.db - other.db).max() <= _SAME_DB)


def _curve(trace: Trace, hints: Hints, notes: list[str]) -> Curve:
    radiated, values = trace.radiated, trace.columns[Role.RADIATED]
    assert radiated is not None
    if np.iscomplexobj(values):
        raise Unclear(f"{trace.label} has complex numbers, which no {radiated.quantity} has.")
    notes += trace.notes
    usable = np.isfinite(trace.frequency) & ~np.isnan(values)
    if not usable.all():
        notes.append(f"Rows without a number are left out: {np.sum(~usable)} of {len(usable)}.")
    if usable.sum() < 2:
        raise InputError("it has fewer than 2 rows with numbers in them, and a sweep needs more.")
    with np.errstate(divide="ignore", over="ignore"):
        to_decibels = _axial_ratio_db if radiated.quantity == AXIAL_RATIO else _gain_db
        db = to_decibels(radiated, values[usable], trace.label, notes).clip(-DB_LIMIT, DB_LIMIT)
    f = in_mhz(trace.frequency[usable], trace.unit, hints.unit, notes)
    order = ascending(f, db, notes)
    polarisation = radiated.polarisation
    if radiated.quantity != AXIAL_RATIO and polarisation is None:
        polarisation = "total"
        notes.append(f"{trace.label} names no polarisation, so it is read as the total.")
    return Curve(
        radiated.quantity,
        polarisation,
        f[order],
        db[order] + 0.0,
        radiated.theta_deg,
        radiated.phi_deg,
        radiated.is_peak,
    )


def _axial_ratio_db(
    radiated: Radiated, values: np.ndarray, label: str, notes: list[str]
) -> np.ndarray:
    low, high = span(values)
    what = f"{label} runs from {low:.4g} to {high:.4g}"
    if radiated.scale == "sin2chi":
        if max(-low, high) > 1 + _ROUNDING:
            raise Unclear(f"{what}, and a sine stays within ±1.")
        return -20 * np.log10(np.tan(np.arcsin(np.abs(values).clip(max=1)) / 2))
    if radiated.scale == "linear":
        if low < 0 or (low < 1 - _ROUNDING and high > 1 + _ROUNDING):
            raise Unclear(f"{what}, and a ratio of two axes stays on one side of 1.")
        return np.abs(20 * np.log10(values))
    if radiated.scale is None:
        if not (0 <= low < 1 - _ROUNDING and high > 1 + _ROUNDING):
            raise Unclear(f"{what}, which could be decibels or a ratio.")
        notes.append(f"{label} has no unit. It passes 1, as a ratio cannot, so it is read as dB.")
    if low < -_ROUNDING:
        notes.append(f"{label} has negative decibels. The sign, which may mark a hand, is dropped.")
    return np.abs(values)


def _gain_db(radiated: Radiated, values: np.ndarray, label: str, notes: list[str]) -> np.ndarray:
    low, high = span(values)
    what = f"{label} runs from {low:.4g} to {high:.4g}"
    if radiated.scale == "linear":
        if low < 0:
            raise Unclear(f"{what}, and a ratio of powers is never negative.")
        return 10 * np.log10(values)
    if radiated.scale is None:
        if not low < 0:
            raise Unclear(f"{what}, which could be decibels or a ratio.")
        notes.append(f"{label} has no unit. It has negative values, so it is read as dB.")
    return values * radiated.factor + radiated.offset_db


def _from_both_hands(curves: list[Curve], notes: list[str]) -> list[Curve]:
    """The axial ratio in each direction that has both hands and lacks one."""
    derived = {one.direction: one for one in curves if one.quantity == AXIAL_RATIO}
    stated = len(derived)
    for right, left in permutations(curves, 2):
        if (
            (right.polarisation, left.polarisation) == ("rhcp", "lhcp")
            and (right.quantity, right.direction) == (left.quantity, left.direction)
            and not right.is_peak
            and np.array_equal(right.frequency_mhz, left.frequency_mhz)
        ):
            minor_over_major = np.tanh(np.abs(right.db - left.db) * np.log(10) / 40)
            db = -decibels(minor_over_major**2) + 0.0
            ratio = replace(right, quantity=AXIAL_RATIO, polarisation=None, db=db)
            derived.setdefault(right.direction, ratio)
    if len(derived) > stated:
        notes.append("The axial ratio follows from the RHCP and the LHCP level.")
    return list(derived.values())[stated:]
