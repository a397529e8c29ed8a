"""What a table says of each row: its fitness, its working mode and its frequency."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.files.cells import plain
from fdtdgnss.studies.batch.saved_table import is_figure
from fdtdgnss.studies.batch.table import TEXT, BatchTable
from fdtdgnss.wording import shorten

FREQUENCY_HEADINGS = ("f_mhz", "frequency", "frequency_mhz", "frequencies")  # of a table by hand


@dataclass(frozen=True)
class Columns:
    """A missing column reads as empty. The table's names are matched in any letter case."""

    table: BatchTable
    mode: int | None = None  # the one to judge; by default that nearest the design frequency

    @cached_property
    def names(self) -> dict[str, str]:
        return {name.lower(): name for name in self.table.columns}

    def unit(self, name: str) -> str:
        return self.table.units[self.names[name]] if name in self.names else ""

    def numbers(self, name: str) -> np.ndarray:
        if name not in self.names:
            return np.full(len(self.table), np.nan)
        column = self.table[self.names[name]]
        if column.dtype == TEXT:
            words = [cell for cell in column.tolist() if not is_figure(cell)] or [column[0]]
            raise InputError(f'The column {name} holds "{shorten(words[0])}", and not a number.')
        return np.where(np.isfinite(column), column, np.nan)

    def texts(self, name: str) -> list[str]:
        if name not in self.names:
            return [""] * len(self.table)
        cells = self.table[self.names[name]].tolist()
        return [c if isinstance(c, str) else "" if np.isnan(c) else f"{c:.10g}" for c in cells]

    def words(self, name: str) -> list[str]:
        """The texts in the one spelling by which they are compared."""
        return [" ".join(plain(text).casefold().split()).rstrip(".") for text in self.texts(name)]

    def numbered(self, prefix: str, figure: str) -> np.ndarray:
        """As [row, n], from the columns of `prefix` "mode" or "at"."""
        found = (re.match(rf"{prefix}(\d\d?)_", name) for name in self.names)
        count = max((int(one[1]) for one in found if one), default=1)
        columns = [self.numbers(f"{prefix}{n + 1}_{figure}") for n in range(max(count, 1))]
        return np.column_stack(columns)

    def of_mode(self, figure: str) -> np.ndarray:
        """A figure of each row's working mode."""
        return _pick(self.numbered("mode", figure), self._mode_index)

    @cached_property
    def _mode_index(self) -> np.ndarray:
        if self.mode:
            return np.full(len(self.table), self.mode - 1)
        return _nearest(self.numbered("mode", "f0_mhz"), self.numbers("at1_f_mhz"))

    @cached_property
    def design_mhz(self) -> np.ndarray:
        """The first design frequency, or the one nearest to a mode that was asked for."""
        design = self.numbered("at", "f_mhz")
        first = _pick(design, _nearest(design, self.of_mode("f0_mhz")) * bool(self.mode))
        for name in FREQUENCY_HEADINGS:
            if np.isnan(first).all() and name in self.names:
                if self.unit(name) not in ("", "MHz", "text"):
                    raise InputError(f"The column {name} is in {self.unit(name)}. Give it in MHz.")
                first = self.numbers(name)
        return first

    @cached_property
    def meets_goal(self) -> np.ndarray:
        return self.numbers("goal_met") == 1

    def objections(self, keep_missed: bool) -> list[str]:
        """For each row, why it must stay out of a front; empty if it may enter."""
        statuses = self.words("status") if "status" in self.names else ["ok"] * len(self.table)
        missed = self.numbers("goal_met") == 0

        def objection(status: str, reason: str, misses: bool) -> str:
            if status == "failed":
                return f"it failed: {reason}".removesuffix(": ")
            if status not in ("ok", "short"):
                return f'its status is "{shorten(status)}"' if status else "it has no status"
            if keep_missed:
                return ""
            return "it misses its goal" if misses else "it fell short" * (status == "short")

        return list(map(objection, statuses, self.texts("reason"), missed))


def _nearest(candidates: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """For each row, the index of the nearest candidate; 0 where either is missing."""
    return np.nan_to_num(abs(candidates - wanted[:, None]), nan=np.inf).argmin(axis=1)


def _pick(values: np.ndarray, index: np.ndarray) -> np.ndarray:
    return np.take_along_axis(values, index[:, None], axis=1)[:, 0]
