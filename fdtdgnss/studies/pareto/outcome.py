"""What a Pareto study found, as plain data, as a table and as a figure."""

import math
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.files.atomic import atomic_write
from fdtdgnss.files.ownership import guarded
from fdtdgnss.studies.batch.table import TEXT, BatchTable, csv_image
from fdtdgnss.studies.pareto.merits import Merit
from fdtdgnss.theory.book_fronts import MEASURES, BookFront

Job = int | str


@dataclass(frozen=True)
class Point:
    """A row that was compared, with its figures at the study's frequency."""

    job: Job
    name: str
    row: int  # its index in the table
    values: dict[str, float]
    errors: dict[str, float | None]  # 95 % half-widths; None if not estimated
    on_front: bool
    certain: bool | None  # that no error bar can change `on_front`; None if some are missing
    stretch: float  # by which its lengths were multiplied
    chu_q_radiation: float | None  # the limit of its own sphere
    efficiency: float | None


@dataclass(frozen=True)
class Group:
    """A family with a front of its own."""

    name: str
    book_model: str | None  # whose front in the book it compares with
    points: tuple[Point, ...]

    @property
    def front(self) -> list[Point]:
        """By the first figure, rising."""
        front = [point for point in self.points if point.on_front]
        return sorted(front, key=lambda point: tuple(point.values.values()))


@dataclass(frozen=True)
class LeftOut:
    job: Job
    reason: str


@dataclass(frozen=True)
class BelowChu:
    job: Job
    row: int
    mode: int
    q_radiation: float
    q_radiation_err: float | None
    chu_q_radiation: float


@dataclass(frozen=True)
class ParetoStudy:
    table: BatchTable
    source: Path | None  # the table's file
    merits: tuple[Merit, ...]
    frequency_mhz: float | None  # to which all are scaled
    groups: tuple[Group, ...]
    left_out: tuple[LeftOut, ...]
    below_chu: tuple[BelowChu, ...]
    warnings: tuple[str, ...]

    def book_front(self, group: Group, size: Merit) -> BookFront | None:
        if group.book_model and self.frequency_mhz and size.kind in MEASURES:
            return BookFront(group.book_model, size.kind, self.frequency_mhz)
        return None

    def book_q0(self, group: Group, point: Point) -> float | None:
        """Twice the book's fitted Q at the first figure that is a size, if the fit reaches it."""
        for merit in self.merits:
            if front := self.book_front(group, merit):
                size = point.values[merit.name]
                return front.unloaded_q(size) if front.covers(size) else None
        return None

    def summary(self) -> dict[str, Any]:
        def describe(group: Group) -> dict[str, Any]:
            points = [_plain(one) | {"book_q0": self.book_q0(group, one)} for one in group.points]
            front = [point.job for point in group.front]
            return {
                "name": group.name,
                "book_model": group.book_model,
                "front": front,
                "points": points,
            }

        return {
            "figures": [
                {"name": merit.name, "unit": merit.unit, "maximised": merit.maximised}
                for merit in self.merits
            ],
            "frequency_mhz": self.frequency_mhz,
            "groups": list(map(describe, self.groups)),
            "left_out": list(map(asdict, self.left_out)),
            "below_chu": list(map(_plain, self.below_chu)),
            "warnings": list(self.warnings),
        }

    def front_table(self) -> BatchTable:
        """The rows on the fronts, unscaled, behind columns with what was compared."""
        front = [(group, point) for group in self.groups for point in group.front]
        points = [point for _, point in front]
        numbers: dict[str, tuple[Sequence[float | None], str]] = {
            "f_mhz": ([self.frequency_mhz] * len(points), "MHz"),
            "stretch": ([point.stretch for point in points], "1"),
            "certain": ([point.certain for point in points], "1"),
        }
        for merit in self.merits:
            numbers[merit.name] = [point.values[merit.name] for point in points], merit.unit
            numbers[f"{merit.name}_err"] = [one.errors[merit.name] for one in points], merit.unit
        columns = {"front_group": np.array([group.name for group, _ in front], TEXT)}
        units = {"front_group": "text"}
        for name, (cells, unit) in numbers.items():
            columns[f"front_{name}"], units[f"front_{name}"] = np.array(cells, float), unit
        rows = [point.row for point in points]
        kept = [name for name in self.table.columns if not name.startswith("front_")]
        columns |= {name: self.table[name][rows] for name in kept}
        units |= {name: self.table.units[name] for name in kept}
        return BatchTable(self.table.name, columns, units, self.table.varied)

    def save_table(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write `front_table` as CSV, whole or not at all."""
        target = Path(path)
        if target.suffix.lower() != ".csv":
            raise InputError(f"{target} does not name a table. End it in .csv.")
        read = [self.source, self.source.with_suffix(".csv")] if self.source else []
        with guarded(*read, force=force), atomic_write(target) as file:
            file.write(csv_image(self.front_table()))

    def save_figure(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the plot, whole or not at all. The suffix sets the format."""
        from fdtdgnss.studies.pareto.picture import save_pareto

        with guarded(force=force):
            save_pareto(self, path)


def _plain(record: Point | BelowChu) -> dict[str, Any]:
    return {key: value for key, value in asdict(record).items() if key != "row"}


def optional(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
