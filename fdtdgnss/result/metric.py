"""What a metric is. `metrics.py` lists them all."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Any, Generic, TypeVar

from fdtdgnss.rounding import rounded

Subject = TypeVar("Subject")  # what a metric is of, such as a mode or an antenna
Entry = dict[str, Any]  # a part of the summary, with the error bar of `X` as `X_err`


class Uncertainty(Enum):
    """How `uncertainty.py` finds an error bar."""

    SPREAD = auto()  # the metric is computed again at both ends of each uncertainty term
    LEVEL = auto()  # the same for decibels, compared as amplitudes, in which errors add


@dataclass(frozen=True)
class Figure:
    """A named number, and how every output writes it."""

    name: str  # in JSON, tables and files; it ends in its unit
    label: str
    unit: str
    decimals: int  # an error bar may add one

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def rounded(self, entry: Entry, prefix: str = "", decimals: int = 0) -> tuple[str, str]:
        """Its value and its ±, from a summary or, with a `prefix`, a row of a batch.

        A value that has no error bar gets at least `decimals`.
        """
        value, error = (entry.get(prefix + self.name + end) for end in ("", "_err"))
        if isinstance(value, str):
            return value, ""
        places = self.decimals if error else max(self.decimals, decimals)
        return rounded(value, error, places, self.name)

    def text(self, entry: Entry, prefix: str = "", decimals: int = 0) -> str:
        return " ".join(self.rounded(entry, prefix, decimals)).rstrip()

    def with_unit(self, entry: Entry) -> str:
        return f"{self.text(entry)} {self.unit}".rstrip()


@dataclass(frozen=True)
class Metric(Figure, Generic[Subject]):
    """A figure of a result, with how it is computed and how its error bar is found."""

    meaning: str
    compute: Callable[[Subject], Any]
    _: KW_ONLY
    applies: Callable[[Subject], object] = lambda subject: True
    # A function if it follows from another metric's, and None if it is not estimated.
    uncertainty: Uncertainty | Callable[[Subject], float] | None = Uncertainty.SPREAD
    brief: bool = True  # among the main figures, which the text of a summary shows
    long_label: str = ""

    @property
    def title(self) -> str:
        """Of a plot."""
        return self.long_label or self.label[0].upper() + self.label[1:]


@dataclass(frozen=True)
class Bandwidth:
    """The ranges of frequency in which a curve stays below a limit."""

    name: str
    label: str
    curve: str
    limit_db: float
    label_with_loads: str = ""  # where the mismatch is more than S11


Metrics = dict[str, Metric[Subject]]


def by_name(*metrics: Metric[Subject]) -> Metrics[Subject]:
    return {metric.name: metric for metric in metrics}


def computed(metrics: Metrics[Subject], subject: Subject) -> dict[str, Any]:
    """The value of each that applies and has one."""
    values = {name: one.compute(subject) for name, one in metrics.items() if one.applies(subject)}
    return {name: value for name, value in values.items() if value is not None}


def as_entry(
    metrics: Metrics[Any], values: Mapping[str, Any], errors: Mapping[str, float]
) -> Entry:
    """Ready for JSON, with None for what is missing or not finite."""
    entry = {}
    for name, metric in metrics.items():
        entry[name] = plain(values.get(name))
        if metric.uncertainty:
            entry[f"{name}_err"] = None if entry[name] is None else plain(errors.get(name))
    return entry


def plain(value: Any) -> Any:
    if value is None or isinstance(value, str):
        return value
    return float(value) if math.isfinite(value) else None
