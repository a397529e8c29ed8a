"""Patterns from the series of a table: one for each frequency, with every level in dB."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.derive import field_levels, power_db, with_total
from fdtdgnss.measured.patterns.headings import Heading
from fdtdgnss.measured.patterns.naming import LEFT_OUT, option
from fdtdgnss.measured.patterns.pattern import Pattern, Quantity
from fdtdgnss.measured.patterns.series import Series
from fdtdgnss.measured.patterns.units import in_decibels

FORMAT = "table"

_QUANTITIES: tuple[Quantity, ...] = ("gain", "realised gain", "directivity", "relative")
_MOST_REPEATS = 0.1  # of a column: a digitised curve has a few, a hidden sweep many
_SAME = 0.005  # dB: a level may be given twice, as a ratio and in dB
_FEWEST_DIRECTIONS = 2


class Key(NamedTuple):
    role: str
    polarisation: str
    quantity: Quantity | None


def patterns_of(series: list[Series], notes: list[str]) -> list[Pattern]:
    series = in_decibels([kept for kept in map(_known_rows, series) if len(kept.values)], notes)
    if not any(one.heading.role != "phase" for one in series):
        raise InputError("no column holds levels or axial ratios.")
    places = np.vstack([_places(one) for one in series])
    places, index = np.unique(places, axis=0, return_inverse=True)
    ends = np.cumsum([len(one.values) for one in series])

    members: dict[Key, list[tuple[Series, np.ndarray]]] = defaultdict(list)
    for one, rows in zip(series, np.split(index.ravel(), ends[:-1]), strict=True):
        heading = one.heading
        members[Key(heading.role, heading.polarisation or "total", heading.quantity)] += [
            (one, rows)
        ]
    columns = {key: _merged(parts, len(places), notes) for key, parts in members.items()}

    frequencies, starts = np.unique(places[:, 0], return_index=True)
    found = []
    for f_mhz, start, stop in zip(frequencies, starts, [*starts[1:], len(places)], strict=True):
        own = {key: all_[start:stop] for key, all_ in columns.items()}
        own = {key: values for key, values in own.items() if not np.isnan(values).all()}
        if stop - start >= _FEWEST_DIRECTIONS:
            found.append(_pattern(places[start:stop], own, float(f_mhz) or None, notes))
    if not found:
        raise InputError("it holds only one direction at a frequency, which is no pattern.")
    return found


def _known_rows(series: Series) -> Series:
    rows = ~np.isnan(series.values) & np.isfinite(series.axes["theta"] + series.axes["phi"])
    axes = {name: axis[rows] for name, axis in series.axes.items()}
    return Series(series.heading, series.values[rows], axes)


def _places(series: Series) -> np.ndarray:
    """Frequency, φ and θ. An unknown frequency is zero."""
    f_mhz = np.nan_to_num(series.axes.get("f_mhz", np.zeros(len(series.values))), posinf=0).clip(
        0, 1e9
    )
    angles = np.column_stack([series.axes["phi"], series.axes["theta"]]).round(4)
    return np.column_stack([f_mhz.round(6), angles]) + 0.0


def _merged(parts: list[tuple[Series, np.ndarray]], count: int, notes: list[str]) -> np.ndarray:
    values = np.hstack([one.values for one, _ in parts])
    rows = np.hstack([rows for _, rows in parts])
    merged = np.full(count, np.nan)
    distinct, first = np.unique(rows, return_index=True)
    merged[distinct] = values[first]
    same = _SAME if parts[0][0].heading.role in ("level", "axial ratio") else 1e-9
    differing = np.count_nonzero(np.abs(merged[rows] - values) > same)
    if differing > _MOST_REPEATS * len(rows):
        raise InputError(_conflict(parts))
    if differing:
        notes.append("Some directions occur twice with different values. The first is used.")
    return merged


def _conflict(parts: list[tuple[Series, np.ndarray]]) -> str:
    kept: dict[int, Heading] = {}  # by the directions that they give
    clashes: list[tuple[Heading, Heading]] = []
    for one, rows in parts:
        earlier = kept.setdefault(int(rows[0]), one.heading)
        if earlier.place != one.heading.place:
            clashes.append((earlier, one.heading))
    if not clashes:
        return (
            f'"{parts[0][0].heading.text}" has several values for the same direction, so it holds '
            "more than one pattern. Keep the rows of one."
        )
    first, second = (
        f'"{one.text}"' if one.text else f"column {one.place[0] + 1}" for one in clashes[0]
    )
    return (
        f"{first} and {second} give different values for the same directions. To read the first, "
        f"give {option((later, LEFT_OUT) for _, later in clashes)}."
    )


def _pattern(
    places: np.ndarray, columns: dict[Key, np.ndarray], f_mhz: float | None, notes: list[str]
) -> Pattern:
    notes = list(notes)
    groups: dict[Quantity, dict[str, np.ndarray]] = defaultdict(dict)
    for (role, part, quantity), values in columns.items():
        imaginary = columns.get(Key("im", part, None))
        if role == "level" and quantity:
            groups[quantity][part] = values
        elif role == "re" and imaginary is not None:
            groups["relative"].setdefault(part, power_db(values**2 + imaginary**2))
    groups = {name: with_total(groups[name]) for name in _QUANTITIES if name in groups}
    axial_ratio = columns.get(Key("axial ratio", "total", None))
    if not groups and axial_ratio is None:
        raise InputError("no column holds levels or axial ratios.")

    quantity = max(
        groups, key=lambda name: (name != "relative", len(groups[name])), default="relative"
    )
    levels = groups.pop(quantity, {})
    field = _field(columns, [levels, *groups.values()])
    if field is not None and "total" in levels:
        levels = field_levels(field, levels["total"]) | levels
        notes.append("The circular parts come from the phases, taken with exp(+jωt).")
    offsets: dict[Quantity, float] = {}
    for other, theirs in groups.items():
        steps = [theirs[part] - levels[part] for part in theirs if part in levels]
        if other != "relative" and steps and not np.isnan(steps).all():
            offsets[other] = float(np.nanmedian(steps))
        elif other != "relative" or field is None:
            notes.append(f"The columns of {other} levels are left out, for those of {quantity}.")
    theta, phi = places[:, 2], places[:, 1]
    return Pattern(
        "", FORMAT, theta, phi, levels, quantity, offsets, axial_ratio, f_mhz=f_mhz, notes=(*notes,)
    )


def _field(
    columns: dict[Key, np.ndarray], groups: list[dict[str, np.ndarray]]
) -> np.ndarray | None:
    """Eθ and Eφ to any common scale, if the table has their phases."""
    parts = ("theta", "phi")

    def both(role: str) -> np.ndarray | None:
        keys = [Key(role, part, None) for part in parts]
        return np.column_stack([columns[key] for key in keys]) if {*keys} <= {*columns} else None

    real, imaginary, phase = both("re"), both("im"), both("phase")
    if real is not None and imaginary is not None:
        return real + 1j * imaginary
    for levels in groups:
        if phase is not None and {*parts} <= {*levels}:
            decibels = np.column_stack([levels[part] for part in parts])
            return 10 ** (decibels / 20) * np.exp(1j * np.radians(phase))
    return None
