"""From a table's columns to runs of values, each with its own directions and frequencies."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.headings import ANGLES, MHZ_PER, VALUES, Heading, parse_heading
from fdtdgnss.measured.patterns.naming import LEFT_OUT, in_unit, option

RADIANS_UP_TO = 2 * math.pi + 0.01
_LARGEST_ANGLE = 720.0
# Where a frequency with no unit can have but one: 14.2 may be MHz or GHz, and 14.2e6 Hz or kHz.
_PLAIN_FREQUENCIES = {"GHz": (0.3, 10), "MHz": (100, 30_000), "Hz": (30e6, math.inf)}


class Column(NamedTuple):
    heading: Heading
    values: np.ndarray  # NaN where there is no number; for polarisations, their names


class Series(NamedTuple):
    heading: Heading
    values: np.ndarray
    axes: dict[str, np.ndarray]  # by the names in ANGLES, in degrees, and "f_mhz"
    elevation: Heading | None = None  # the column of that axis


def series_of(columns: list[Column], stated: dict[str, float], notes: list[str]) -> list[Series]:
    """`stated` is what the lines above the table say of all of it."""
    axes = _axes(columns, notes)
    measured = _measured(columns, notes)
    names = next((values for heading, values in columns if heading.role == "polarisation"), None)

    elevation = next((heading for heading, _ in columns if heading.role == "elevation"), None)

    found = []
    for heading, values in measured:
        own = dict(axes)
        for constants in (heading.fixed, stated):
            own = _with_constants(own, constants, len(values), notes)
        if names is None:
            found.append(Series(heading, values, own, elevation))
            continue
        for name in np.unique(names):
            part, rows = parse_heading(name).polarisation, names == name
            if part is None:
                raise InputError(f'"{name}" is not a polarisation, such as RHCP, theta or H.')
            chosen = {role: axis[rows] for role, axis in own.items()}
            found.append(
                Series(replace(heading, polarisation=part), values[rows], chosen, elevation)
            )
    return found


def _measured(columns: list[Column], notes: list[str]) -> list[Column]:
    """Those that are named as values; or, if none is, those with no name."""
    measured = [column for column in columns if column.heading.role in VALUES]
    rest = [one for one in columns if one.heading.role in ("", "other")]
    rest = [one for one in rest if not np.isnan(one.values).all() and one.heading.text != LEFT_OUT]
    if any(column.heading.role != "phase" for column in measured):
        if left_out := [f'"{one.heading.text}"' for one in rest if one.heading.text]:
            notes.append(f"Columns that are not read: {', '.join(dict.fromkeys(left_out[:8]))}.")
        return measured
    nameless = [one for one in rest if one.heading.is_nameless]
    if rest and not nameless:
        last = rest[-1].heading
        same = [one.heading for one in rest if one.heading.fixed or one.heading is last]
        raise InputError(
            f'no column is named as a level or an axial ratio. If "{last.text}" is a level in dB, '
            f"give {option((heading, 'dB') for heading in same)}."
        )
    return [Column(replace(heading, role="level"), values) for heading, values in nameless]


def with_theta_and_phi(
    series: list[Series], phi: float | None, by_the_user: bool, notes: list[str]
) -> list[Series]:
    """Every way of naming a direction, as θ and φ."""
    elevations = [one.axes["elevation"] for one in series if "elevation" in one.axes]
    from_horizon = bool(elevations) and (
        by_the_user or _from_horizon(np.hstack(elevations), series)
    )
    if elevations and not by_the_user:
        notes.append(
            "Elevation is taken from the horizon: θ = 90° − elevation. If it is counted from the "
            "boresight, name it theta with --columns."
            if from_horizon
            else "Elevation goes beyond 90°, so it is taken as θ, from the zenith."
        )
    return [one._replace(axes=_directions(one, phi, from_horizon, notes)) for one in series]


def _directions(
    series: Series, phi: float | None, from_horizon: bool, notes: list[str]
) -> dict[str, np.ndarray]:
    axes, count = dict(series.axes), len(series.values)
    if "elevation" in axes:
        axes.setdefault("theta", 90 - axes["elevation"] if from_horizon else axes["elevation"])
    if "azimuth" in axes:
        axes.setdefault("phi", axes["azimuth"])
    for unnamed in ("angle", "second angle"):
        if unnamed in axes and (free := [name for name in ("theta", "phi") if name not in axes]):
            axes[free[0]] = axes[unnamed]
            meaning = "θ, from the boresight" if free[0] == "theta" else "φ, round the boresight"
            notes.append(f"An angle with no name is taken as {meaning}. --columns can name it.")
    if "theta" not in axes:
        axes["theta"] = np.full(count, 90.0)
        notes.append(
            "Only an azimuth is given, so the cut is taken along the horizon, at θ = 90°. If it "
            "goes through the boresight, name the angle theta with --columns."
        )
    if "phi" not in axes:
        axes["phi"] = np.full(count, phi or 0.0)
        if phi is None:
            notes.append("The plane of the cut is not given, and is taken as φ = 0. See --phi.")
    elif phi is not None:
        raise InputError("it gives φ itself, so --phi does not apply. Leave it out.")
    for name in ("theta", "phi"):
        if (beyond := np.abs(axes[name]) > _LARGEST_ANGLE).any():
            raise InputError(f"{axes[name][beyond][0]:g} is no angle in degrees.")
    return axes


def _from_horizon(elevation: np.ndarray, series: list[Series]) -> bool:
    low, high = np.nanmin(elevation), np.nanmax(elevation)
    if low >= -90.01 and high <= 90.01:
        return True
    if low >= 0 and high <= 180.01 and not any("azimuth" in one.axes for one in series):
        column = series[0].elevation
        raise InputError(
            f"its elevation runs from {low:g}° to {high:g}°, so it may start at the horizon or at "
            + (
                f"the zenith. Give {option([(column, 'elevation')])} for the horizon, or "
                f"{option([(column, 'theta')])} for the zenith."
                if column
                else "the zenith. Write it as theta, from the zenith."
            )
        )
    return False


def _axes(columns: list[Column], notes: list[str]) -> dict[str, np.ndarray]:
    axes: dict[str, np.ndarray] = {}
    for heading, values in columns:
        if heading.role == "frequency":
            mhz = values * heading.factor if heading.factor else _as_mhz(values, notes, heading)
            axes.setdefault("f_mhz", mhz)
        elif heading.role in ANGLES:
            if heading.role in axes:
                raise InputError(_named_twice(heading, [one.heading for one in columns]))
            axes[heading.role] = values * (heading.factor or degrees_per_unit(values, notes))
    return axes


def _named_twice(second: Heading, headings: list[Heading]) -> str:
    """As in "Theta, Phi, Total, Theta, Phi", where the second pair are levels."""
    roles = [heading.role for heading in headings]
    again = [one for n, one in enumerate(headings) if one.role in ANGLES and one.role in roles[:n]]
    message = f'"{second.text}" names an angle a second time.'
    if all(one.role in ("theta", "phi") for one in again):
        levels = option((one, f"{one.role} dB") for one in again)
        message += f" If it is the level of that polarisation, give {levels}."
    if set(roles) & set(VALUES):
        message += f" To leave it out, give {option((one, LEFT_OUT) for one in again)}."
    return message


def _with_constants(
    axes: dict[str, np.ndarray], constants: dict[str, float], count: int, notes: list[str]
) -> dict[str, np.ndarray]:
    """What is already known stays."""
    same = {"theta": "elevation", "elevation": "theta", "phi": "azimuth", "azimuth": "phi"}
    axes = dict(axes)
    for name, value in constants.items():
        values = np.full(count, value)
        if name == "frequency" and "f_mhz" not in axes:
            axes["f_mhz"] = _as_mhz(values, notes)
        elif same.get(name) not in axes:
            axes.setdefault("second angle" if name == "angle" else name, values)
    return axes


def degrees_per_unit(angles: np.ndarray, notes: list[str]) -> float:
    """Radians, if the angles are round in degrees alone, or end at a quarter turn or more."""
    distinct = np.unique(angles[~np.isnan(angles)])
    if not len(distinct) or np.abs(distinct).max() > RADIANS_UP_TO:
        return 1.0
    half_degrees = 2 * np.degrees(distinct)
    is_round = np.allclose(half_degrees, half_degrees.round(), rtol=0, atol=0.01)
    short_of_a_turn = np.array([0.5, 1, 2]) * math.pi - np.ptp(distinct)
    is_a_turn = len(distinct) > 2 and np.abs(short_of_a_turn).min() < 1.01 * np.diff(distinct).max()
    if np.allclose(distinct, (4 * distinct).round() / 4) or np.allclose(
        distinct, distinct.round(1)
    ):
        return 1.0
    if not (is_round or is_a_turn):
        return 1.0
    notes.append(f"Angles from {distinct[0]:.4g} to {distinct[-1]:.4g} are taken as radians.")
    return math.degrees(1)


def _as_mhz(values: np.ndarray, notes: list[str], column: Heading | None = None) -> np.ndarray:
    """NaN if the unit is in doubt, and the file has no need of it."""
    known = values[~np.isnan(values)]
    if not len(known):
        return values
    typical = np.median(known)
    for unit, (low, high) in _PLAIN_FREQUENCIES.items():
        if low <= typical <= high:
            notes.append(f"The frequency has no unit, and is taken in {unit}.")
            return values * MHZ_PER[unit.lower()]
    if column and np.ptp(known):
        units = ("Hz", "kHz") if typical > _PLAIN_FREQUENCIES["MHz"][1] else ("MHz", "GHz")
        raise InputError(
            f"its frequencies, such as {typical:g}, have no unit. Give "
            f"{' or '.join(in_unit([column], unit) for unit in units)}."
        )
    notes.append(f"The frequency {typical:g} has no unit, and is left out. See --frequency.")
    return np.full(len(values), np.nan)
