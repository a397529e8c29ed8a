"""Figures of merit: a short name or any column of numbers, and how each goes with the size."""

import re
from dataclasses import dataclass

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.result.metrics import CURVES, MODE
from fdtdgnss.studies.pareto.columns import Columns
from fdtdgnss.wording import shorten, suggestion

_AXIAL_RATIO = CURVES["axial_ratio_db"]
# A title, a unit, and the batch's column, in which "mode" stands for each row's working mode.
SHORT_NAMES = {
    "q": (MODE["q0"].label, "1", "mode_q0"),
    "q_radiation": (MODE["q_radiation"].label, "1", "mode_q_radiation"),
    "loss": ("loss", "1", "mode_efficiency"),
    "axial_ratio": (_AXIAL_RATIO.label, _AXIAL_RATIO.unit, "at1_axial_ratio_db"),
    "largest": ("largest size", "mm", "size_largest_mm"),
    "area": ("area", "mm2", "size_area_mm2"),
    "volume": ("volume", "mm3", "size_volume_mm3"),
    "sphere": ("enclosing radius", "mm", "size_radius_mm"),
}
_KINDS = {column: name for name, (_, _, column) in SHORT_NAMES.items() if name != "loss"}
# The power of length by which a figure changes when a whole antenna is scaled.
_POWERS = {"mm": 1, "mm2": 2, "mm3": 3, "pF": 1, "nH": 1, "MHz": -1}
_UNSCALED = ("1", "%", "dB", "dBi", "dBic", "ohm", "deg", "degree", "°", "wavelength")


@dataclass(frozen=True)
class Merit:
    name: str
    kind: str  # the short name of what it measures, if it has one
    title: str
    unit: str
    maximised: bool

    @property
    def power(self) -> int | None:
        """None if its unit does not tell."""
        if "_db_per_ghz" in self.name:
            return 1
        return 0 if self.unit in _UNSCALED else _POWERS.get(self.unit)

    @property
    def is_frequency(self) -> bool:
        return bool(re.fullmatch(r"(\w+_)?(f0?_mhz|frequenc(y|ies)(_mhz)?)", self.name))

    @property
    def is_of_mode(self) -> bool:
        return self.kind in ("q", "q_radiation", "loss") or bool(re.match(r"mode\d", self.name))

    @property
    def is_at_design(self) -> bool:
        return self.kind == "axial_ratio" or bool(re.match(r"at\d", self.name))


def read_merit(
    columns: Columns, name: str, maximised: bool
) -> tuple[Merit, np.ndarray, np.ndarray]:
    """With its values and their error bars: 0 for a dimension, and NaN where unknown."""
    if name in columns.names:
        return _own_column(columns, name, maximised)
    if name not in SHORT_NAMES:
        known = [*SHORT_NAMES, *columns.names]
        raise InputError(
            f'The table has no column "{shorten(name)}".{suggestion(name, known)} A figure is a '
            f"column of numbers, or one of {', '.join(SHORT_NAMES)}."
        )
    title, unit, column = SHORT_NAMES[name]
    merit, figure = Merit(name, name, title, unit, maximised), column.removeprefix("mode_")
    if (source := column.replace("mode_", "mode1_")) not in columns.names:
        advice = " Running its batch again adds it." * source.startswith("size_")
        raise InputError(f"The table has no column {source}, which {name} needs.{advice}")
    if figure == column:
        return merit, *_own_column(columns, column, maximised)[1:]
    values = columns.of_mode(figure)
    return merit, 1 - values if name == "loss" else values, abs(columns.of_mode(f"{figure}_err"))


def _own_column(
    columns: Columns, name: str, maximised: bool
) -> tuple[Merit, np.ndarray, np.ndarray]:
    values, unit = columns.numbers(name), columns.unit(name)
    kind, title = _KINDS.get(re.sub(r"^mode\d+", "mode", name), ""), name
    if name in SHORT_NAMES:  # in a table by hand
        title, usual, _ = SHORT_NAMES[name]
        if unit not in ("", usual):
            return Merit(name, "", name, unit, maximised), values, columns.numbers(f"{name}_err")
        kind, unit = name, usual
    merit = Merit(name, kind, title, unit, maximised)
    errors = abs(columns.numbers(f"{name}_err"))
    is_simulated = merit.is_of_mode or merit.is_at_design or f"{name}_err" in columns.names
    return merit, values, errors if is_simulated else np.zeros_like(values)
