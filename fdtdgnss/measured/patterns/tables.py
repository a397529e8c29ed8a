"""Patterns from the series of a table: one for each frequency, with every level in dB."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.derive import NO_FIELD_DB, field_levels, power_db, with_total
from fdtdgnss.measured.patterns.headings import Heading
from fdtdgnss.measured.patterns.numbers import LARGEST
from fdtdgnss.measured.patterns.pattern import Pattern, Quantity
from fdtdgnss.measured.patterns.series import NAME_THEM, Series

FORMAT = "table"

_QUANTITIES: tuple[Quantity, ...] = ("gain", "realised gain", "directivity", "relative")
_MOST_REPEATS = 0.1  # of a column: a digitised curve has a few, a hidden sweep many
_FEWEST_DIRECTIONS = 2


class Key(NamedTuple):
    role: str
    polarisation: str
    quantity: Quantity | None


def patterns_of(series: list[Series], notes: list[str]) -> list[Pattern]:
    series = _in_decibels([kept for kept in map(_known_rows, series) if len(kept.values)], notes)
    if not any(one.heading.role != "phase" for one in series):
        raise InputError(f"no column holds levels or axial ratios. {NAME_THEM}.")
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
    differing = np.count_nonzero(np.abs(merged[rows] - values) > 1e-9)
    if differing > _MOST_REPEATS * len(rows):
        names = list(dict.fromkeys(f'"{one.heading.text}"' for one, _ in parts))
        raise InputError(
            f"{' and '.join(names[:2])} give different values for the same directions. "
            f"{NAME_THEM}, where - leaves one out."
            if len(names) > 1
            else f"{names[0]} has several values for the same direction, so it holds more than "
            f"one pattern. {NAME_THEM}, or keep the rows of one."
        )
    if differing:
        notes.append("Some directions occur twice with different values. The first is used.")
    return merged


def _in_decibels(series: list[Series], notes: list[str]) -> list[Series]:
    """A heading that leaves something out shares it with the others, where they agree."""
    levels = [one for one in series if one.heading.role == "level"]
    quantities = {one.heading.quantity for one in levels} - {None}
    scales = {one.heading.scale for one in levels} - {None, "linear"}
    quantity = quantities.pop() if len(quantities) == 1 else None
    scale = scales.pop() if len(scales) == 1 else None
    if scale is None and any(one.values.min() < 0 for one in levels):
        scale = "db"
    is_normalised = bool(levels) and max(one.values.max() for one in levels) == 0

    converted = []
    for heading, values, axes in series:
        # A null may be written as −inf dB.
        if (wrong := values > LARGEST if heading.role == "level" else abs(values) > LARGEST).any():
            raise InputError(f"it holds {values[wrong][0]:g}, which cannot be right.")
        if re.search(r"(?i)(?<![a-z])[eh][-_ ]?plane", heading.text):
            notes.append("The E plane is taken as φ = 0, and the H plane as φ = 90°.")
        if heading.role == "level":
            values = _level_db(heading, values, scale, notes)
            heading = _with_quantity(heading, quantity, is_normalised, notes)
        elif heading.role == "axial ratio":
            values = _axial_ratio_db(heading, values, scale, notes)
            heading = replace(heading, polarisation=None, quantity=None)
        else:
            values = values * (heading.factor or 1.0)
            heading = replace(heading, quantity=None)
        converted.append(Series(heading, values, axes))
    return converted


def _level_db(
    heading: Heading, values: np.ndarray, shared: str | None, notes: list[str]
) -> np.ndarray:
    scale = heading.scale
    if scale is None or (scale == "linear" and shared != "db"):
        scale = shared
    if scale != "db" and values.min() < 0:
        scale = "db"
    if scale == "db":
        if heading.scale != "db":
            notes.append("A level with no unit is taken in dB.")
        decibels = np.maximum(values * (heading.factor or 1.0) + heading.offset_db, NO_FIELD_DB)
        if decibels.max() > -NO_FIELD_DB:
            raise InputError(f"{decibels.max():g} is no level in dB. {NAME_THEM}.")
        return decibels
    if scale not in ("power", "field"):
        raise InputError(
            "its levels have no unit and are never negative, so they may be "
            'dB, powers or fields. Say which with --columns, as in "theta,dB", "theta,power" or '
            '"theta,field".'
        )
    if heading.scale == "field" and heading.factor is None and "v" not in heading.text.lower():
        notes.append("A field with no unit is taken as linear, not in dB.")
    return power_db(values * (heading.factor or 1.0)) * (2 if scale == "field" else 1)


def _with_quantity(
    heading: Heading, shared: Quantity | None, is_normalised: bool, notes: list[str]
) -> Heading:
    quantity = heading.quantity or shared or ("gain" if heading.isotropic else "relative")
    if quantity == "relative" and heading.isotropic and not heading.quantity:
        quantity = "gain"
    if quantity != "relative" and is_normalised and not heading.isotropic:
        quantity = "relative"
        notes.append("The peak is exactly 0 dB, so the levels are taken as normalised.")
    elif quantity == "relative" and not heading.quantity and not shared:
        notes.append(
            "The levels are not called gains, so they count as relative. If they are, name them "
            "dBi or dBic with --columns."
        )
    is_solvers = heading.text.lower().startswith(("abs(", "db("))
    if quantity != "relative" and heading.scale == "db" and not (heading.isotropic or is_solvers):
        notes.append(
            'A gain in dB is taken in dBi. If it is not, name it "relative dB" with --columns.'
        )
    if heading.polarisation is None and not is_solvers:
        notes.append("A level with no polarisation is taken as the total. --columns can name it.")
    return replace(heading, quantity=quantity)


def _axial_ratio_db(
    heading: Heading, values: np.ndarray, of_levels: str | None, notes: list[str]
) -> np.ndarray:
    """Some chambers give it a sign for the sense, or give its inverse."""
    if heading.scale is None:
        if of_levels != "db" and not values.min() < 1 < values.max():
            raise InputError(
                f'"{heading.text}" has no unit. Name it "axial ratio dB" or "axial ratio linear" '
                "with --columns."
            )
        notes.append("An axial ratio with no unit is taken in dB.")
    return np.abs(values if heading.scale in (None, "db") else power_db(values**2))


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
        raise InputError(f"no column holds levels or axial ratios. {NAME_THEM}.")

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
