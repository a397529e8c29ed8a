"""The unit and the quantity of each series of a table, and its values in dB or degrees."""

import math
import re
from dataclasses import replace

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.derive import NO_FIELD_DB, peaks_at_zero, power_db
from fdtdgnss.measured.patterns.headings import Heading
from fdtdgnss.measured.patterns.naming import in_unit
from fdtdgnss.measured.patterns.numbers import LARGEST
from fdtdgnss.measured.patterns.pattern import Quantity
from fdtdgnss.measured.patterns.series import RADIANS_UP_TO, Series

# CST writes dBi for a directivity, unless the plot was normalised.
_CST_NORMALISED = re.compile(r"(?i)abs\(dir\.\)\s*\[db\s*\]")


def in_decibels(series: list[Series], notes: list[str]) -> list[Series]:
    for heading, values, *_ in series:
        # A null may be written as −inf dB.
        if (wrong := values > LARGEST if heading.role == "level" else abs(values) > LARGEST).any():
            raise InputError(f"it holds {values[wrong][0]:g}, which cannot be right.")
        if re.search(r"(?i)(?<![a-z])[eh][-_ ]?plane", heading.text):
            notes.append("The E plane is taken as φ = 0, and the H plane as φ = 90°.")

    def having(*roles: str) -> list[Series]:
        return [one for one in series if one.heading.role in roles]

    others = [
        *_axial_ratios(having("axial ratio"), notes),
        *_phases(having("phase"), notes),
        *(
            one._replace(values=one.values * (one.heading.factor or 1))
            for one in having("re", "im")
        ),
    ]
    others = [one._replace(heading=replace(one.heading, quantity=None)) for one in others]
    return _with_quantities(_levels(having("level"), notes), notes) + others


def _levels(levels: list[Series], notes: list[str]) -> list[Series]:
    """A heading with no unit shares that of the others, where they agree."""
    scales = {one.heading.scale for one in levels} - {None, "linear"}
    shared = scales.pop() if len(scales) == 1 else None
    if shared is None and any(one.values.min() < 0 for one in levels):
        shared = "db"
    own = [_scale(one, shared) for one in levels]
    if unclear := [one.heading for one, scale in zip(levels, own, strict=True) if scale is None]:
        raise InputError(
            "its levels have no unit and are never negative, so they may be dB, powers or fields. "
            f"Give {in_unit(unclear, 'dB')}, {in_unit(unclear, 'power')} or "
            f"{in_unit(unclear, 'field')}."
        )
    return [
        one._replace(values=_level_db(one.heading, one.values, scale, notes))
        for one, scale in zip(levels, own, strict=True)
    ]


def _scale(level: Series, shared: str | None) -> str | None:
    heading = level.heading
    if level.values.min() < 0:
        if heading.scale == "field" and heading.factor:
            raise InputError(
                f'"{heading.text}" holds {level.values.min():g}, and the size of a field in volts '
                f"is never negative. If it is in dB, give {in_unit([heading], 'dB')}."
            )
        return "db"
    if heading.scale not in (None, "linear"):
        return heading.scale
    is_a_power = heading.quantity not in (None, "relative")
    if (heading.scale == "linear" and shared == "db") or (is_a_power and shared == "field"):
        return None
    return shared


def _level_db(
    heading: Heading, values: np.ndarray, scale: str | None, notes: list[str]
) -> np.ndarray:
    if scale == "db":
        if heading.scale != "db":
            notes.append("A level with no unit is taken in dB.")
        decibels = np.maximum(values * (heading.factor or 1.0) + heading.offset_db, NO_FIELD_DB)
        if decibels.max() > -NO_FIELD_DB:
            raise InputError(f"{decibels.max():g} is no level in dB.")
        return decibels
    if heading.scale == "field" and heading.factor is None:
        notes.append("A field with no unit is taken as linear, not in dB.")
    return power_db(values * (heading.factor or 1.0)) * (2 if scale == "field" else 1)


def _with_quantities(levels: list[Series], notes: list[str]) -> list[Series]:
    """A heading with no quantity shares that of the others, where they agree."""
    quantities = {one.heading.quantity for one in levels} - {None}
    shared = quantities.pop() if len(quantities) == 1 else None
    # A plot may be normalised to one polarisation, and the total then peaks above 0 dB.
    peaks: dict[tuple[str | None, Quantity | None], list[float]] = {}
    for heading, values, *_ in levels:
        if heading.quantity != "relative":
            peaks.setdefault((heading.polarisation, heading.quantity), []).append(values.max())
    normalised = None
    if any(peaks_at_zero(np.array(part)) for part in peaks.values()):
        normalised = "A level peaks at exactly 0 dB"
    elif any(_CST_NORMALISED.search(one.heading.text) for one in levels):
        normalised = "CST's directivity is in dB and not in dBi"
    return [
        one._replace(heading=_with_quantity(one.heading, shared, normalised, notes))
        for one in levels
    ]


def _with_quantity(
    heading: Heading, shared: Quantity | None, normalised: str | None, notes: list[str]
) -> Heading:
    """`normalised` is the reason to think that the table is."""
    quantity = heading.quantity or shared or ("gain" if heading.isotropic else "relative")
    if quantity == "relative" and heading.isotropic and not heading.quantity:
        quantity = "gain"
    if quantity != "relative" and normalised and not heading.isotropic:
        quantity = "relative"
        notes.append(
            f"{normalised}, so the levels are taken as normalised. If they are not, name them dBi "
            "with --columns."
        )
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


def _axial_ratios(ratios: list[Series], notes: list[str]) -> list[Series]:
    """Some chambers give it a sign for the sense, or give its inverse."""
    if bare := [one for one in ratios if one.heading.scale is None]:
        sizes = np.abs(np.hstack([one.values for one in bare]))
        if not sizes.min() < 1 < sizes.max():  # which neither a ratio nor its inverse does
            headings = [one.heading for one in bare]
            raise InputError(
                f'"{headings[0].text}" has no unit. Give {in_unit(headings, "dB")} or '
                f"{in_unit(headings, 'linear')}."
            )
        notes.append("An axial ratio with no unit is taken in dB.")
    return [
        Series(
            replace(heading, polarisation=None),
            np.abs(values if heading.scale in (None, "db") else power_db(values**2)),
            axes,
        )
        for heading, values, axes, _ in ratios
    ]


def _phases(phases: list[Series], notes: list[str]) -> list[Series]:
    """In degrees, no far field keeps all its phases within one turn's worth of radians."""
    largest = max((abs(one.values).max() for one in phases if not one.heading.factor), default=0)
    factor = 1.0
    if 0 < largest <= RADIANS_UP_TO:
        factor = math.degrees(1)
        notes.append("Phases with no unit that stay within ±2π are taken as radians.")
    return [one._replace(values=one.values * (one.heading.factor or factor)) for one in phases]
