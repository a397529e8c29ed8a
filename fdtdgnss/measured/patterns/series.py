"""From a table's columns to runs of values, each with its own directions and frequencies."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.headings import ANGLES, VALUES, Heading, parse_heading

NAME_THEM = 'Name the columns with --columns, as in "theta,rhcp dBic,-"'
_RADIANS_UP_TO = 2 * math.pi + 0.01
_LARGEST_ANGLE = 720.0


class Column(NamedTuple):
    heading: Heading
    values: np.ndarray  # NaN where there is no number; for polarisations, their names


class Series(NamedTuple):
    heading: Heading
    values: np.ndarray
    axes: dict[str, np.ndarray]  # by the names in ANGLES, in degrees, and "f_mhz"


def series_of(columns: list[Column], stated: dict[str, float], notes: list[str]) -> list[Series]:
    """`stated` is what the lines above the table say of all of it."""
    axes = _axes(columns, notes)
    measured = [column for column in columns if column.heading.role in VALUES]
    if not any(column.heading.role != "phase" for column in measured):
        measured = [
            Column(replace(heading, role="level"), values)
            for heading, values in columns
            if not heading.role and not np.isnan(values).all()
        ]
    names = next((values for heading, values in columns if heading.role == "polarisation"), None)

    found = []
    for heading, values in measured:
        own = dict(axes)
        for constants in (heading.fixed, stated):
            own = _with_constants(own, constants, len(values), notes)
        if names is None:
            found.append(Series(heading, values, own))
            continue
        for name in np.unique(names):
            part, rows = parse_heading(name).polarisation, names == name
            if part is None:
                raise InputError(f'"{name}" is not a polarisation, such as RHCP, theta or H.')
            chosen = {role: axis[rows] for role, axis in own.items()}
            found.append(Series(replace(heading, polarisation=part), values[rows], chosen))
    return found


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
        raise InputError("it gives φ itself, so --phi does not apply.")
    for name in ("theta", "phi"):
        if (beyond := np.abs(axes[name]) > _LARGEST_ANGLE).any():
            raise InputError(f"{axes[name][beyond][0]:g} is no angle in degrees. {NAME_THEM}.")
    return axes


def _from_horizon(elevation: np.ndarray, series: list[Series]) -> bool:
    low, high = np.nanmin(elevation), np.nanmax(elevation)
    if low >= -90.01 and high <= 90.01:
        return True
    if low >= 0 and high <= 180.01 and not any("azimuth" in one.axes for one in series):
        raise InputError(
            f"its elevation runs from {low:g}° to {high:g}°, so it may start at the horizon or at "
            'the zenith. Name the column "elevation" or "theta" with --columns.'
        )
    return False


def _axes(columns: list[Column], notes: list[str]) -> dict[str, np.ndarray]:
    axes: dict[str, np.ndarray] = {}
    for heading, values in columns:
        if heading.role == "frequency":
            mhz = values * heading.factor if heading.factor else _as_mhz(values, notes)
            axes.setdefault("f_mhz", mhz)
        elif heading.role in ANGLES:
            if heading.role in axes:
                # As in "Theta, Phi, Total, Theta, Phi": the second pair are levels.
                raise InputError(f'"{heading.text}" names an angle a second time. {NAME_THEM}.')
            axes[heading.role] = values * (heading.factor or degrees_per_unit(values, notes))
    if not axes.keys() & ANGLES and not any(h.fixed.keys() & ANGLES for h, _ in columns):
        raise InputError(f"no column is an angle. {NAME_THEM}.")
    return axes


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
    """Radians, if the angles end at a quarter, a half or a whole turn in them."""
    distinct = np.unique(angles[~np.isnan(angles)])
    if len(distinct) < 3 or np.abs(distinct).max() > _RADIANS_UP_TO:
        return 1.0
    steps = np.diff(distinct)
    short_of_a_turn = np.array([0.5, 1, 2]) * math.pi - np.ptp(distinct)
    if (
        np.allclose(distinct, distinct.round(1))
        or np.abs(short_of_a_turn).min() > 1.01 * steps.max()
    ):
        return 1.0
    notes.append(f"Angles from {distinct[0]:.4g} to {distinct[-1]:.4g} are taken as radians.")
    return math.degrees(1)


def _as_mhz(values: np.ndarray, notes: list[str]) -> np.ndarray:
    """Just one unit puts a frequency between 30 MHz and 30 GHz."""
    typical = np.nanmedian(values) if not np.isnan(values).all() else 0.0
    for unit, factor in (("Hz", 1e-6), ("kHz", 1e-3), ("MHz", 1.0), ("GHz", 1e3)):
        if typical * factor >= 30:
            notes.append(f"The frequency has no unit, and is taken in {unit}.")
            return values * factor
    return np.full(len(values), np.nan)
