"""An antenna as a filter whose second port is free space (Bankov 2014, §4.2 and §4.4).

Its curve is Kpe if the goal names a hand, and otherwise Kp. Each error bar follows from that of
the curve, as if all of it were off the worst way.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fdtdgnss.analysis.passband import Edges, PassBand, pass_band
from fdtdgnss.result.metric import Entry, as_entry, computed
from fdtdgnss.result.metrics import FILTER

if TYPE_CHECKING:
    from fdtdgnss.result.result import Result


def hand_of(goal: str | None) -> str | None:
    return goal if goal in ("rhcp", "lhcp") else None


def curve_name(hand: str | None) -> str:
    return f"kpe_{hand}_db" if hand else "kp_db"


@dataclass(frozen=True)
class Filter:
    """The pass band round one frequency."""

    result: "Result"
    f_mhz: float

    @property
    def polarisation(self) -> str:
        return hand_of(self.result.goal) or "total"

    @cached_property
    def level(self) -> np.ndarray:
        return self.result.transmission(None, self.polarisation)

    @cached_property
    def band(self) -> PassBand:
        return pass_band(self.result.frequency_mhz, self.level, self.f_mhz)

    @property
    def has_goal_band(self) -> bool:
        return bool(self.result.limits.pass_band_mhz) and self.f_mhz in self.result.design_mhz

    def summary(self, reject_mhz: Sequence[float] = ()) -> Entry:
        values = computed(FILTER, self)
        errors = {
            name: metric.uncertainty(self)
            for name, metric in FILTER.items()
            if self._has_errors and name in values and callable(metric.uncertainty)
        }
        return {
            "f_mhz": self.f_mhz,
            "polarisation": self.polarisation,
            "humps_mhz": list(self.band.humps_mhz),
            "pass_band_edges_mhz": self.band.pass_edges and list(self.band.pass_edges),
            **as_entry(FILTER, values, errors),
            "rejection": [self._rejection(float(f)) for f in reject_mhz],
        }

    def error(self, f_mhz: ArrayLike) -> np.ndarray:
        return self.result.error_at(curve_name(hand_of(self.result.goal)), f_mhz)

    def width(self, edges: Edges | None) -> float | None:
        return edges and edges[1] - edges[0]

    def width_error(self, edges: Edges | None) -> float:
        assert edges
        f = self.result.frequency_mhz
        slopes = np.abs(np.interp(edges, f, np.gradient(self.level, f)))
        return float(min((self.error(edges) / np.maximum(slopes, 1e-12)).sum(), f[-1] - f[0]))

    def skirt_error(self) -> float:
        top, foot, skirt = self.band.pass_edges, self.band.stop_edges, self.band.skirt_db_per_ghz
        assert top and foot and skirt
        error = np.hypot(self.width_error(top), self.width_error(foot))
        return float(skirt * error / (np.ptp(foot) - np.ptp(top)))

    def beyond(self, distance_mhz: float) -> list[float]:
        """An edge of the pass band, and a frequency that far outside it; or none, if unknown."""
        edge = self.band.pass_edges[distance_mhz > 0] if self.band.pass_edges else np.nan
        f, stop = self.result.frequency_mhz, edge + distance_mhz
        return [edge, stop] if f[0] <= stop <= f[-1] else []

    def drop(self, between_mhz: list[float]) -> float | None:
        """Eq. 4.4.15."""
        levels = np.interp(between_mhz, self.result.frequency_mhz, self.level)
        return float(levels[0] - levels[1]) if between_mhz else None

    def droop(self, error_bars: int = 0) -> float:
        """In the goal's band, from the highest level to the lowest less so many error bars."""
        [f] = self.result.limits.pass_bands((self.f_mhz,))
        level = self.result.transmission(f, self.polarisation)
        return float(level.max() - (level - error_bars * self.error(f)).min())

    @property
    def _has_errors(self) -> bool:
        return curve_name(hand_of(self.result.goal)) in self.result.errors

    def _rejection(self, f_mhz: float) -> Entry:
        below = self.band.peak_db - float(self.result.transmission(f_mhz, self.polarisation))
        error = float(self.error([f_mhz, self.band.peak_mhz]).sum()) if self._has_errors else None
        return {"f_mhz": f_mhz, "rejection_db": below, "rejection_db_err": error}
