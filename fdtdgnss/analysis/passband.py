"""The figures of a band-pass curve (Bankov 2014, §4.2).

The pass band is taken 1 dB below the peak, or at the deepest dip between humps if that is lower.
The book takes it at the dip whenever there is one, which is `dip_width_mhz`: that width vanishes as
the humps merge, so it cannot compare a flat filter with a plain patch.
"""

from dataclasses import dataclass

import numpy as np

PASS_DB = 1.0
STOP_DB = 20.0
_SAME_BAND_DB = 6.0  # a deeper dip parts two bands
_LEAST_RIPPLE_DB = 0.005
_NEAR = 0.05  # of the design frequency

Edges = tuple[float, float]


@dataclass(frozen=True)
class PassBand:
    """A width is None where the curve does not fall that far within its sweep."""

    peak_mhz: float
    peak_db: float
    humps_mhz: tuple[float, ...]
    ripple_db: float  # the peak over the deepest dip between humps
    pass_edges: Edges | None
    dip_edges: Edges | None
    stop_edges: Edges | None

    @property
    def skirt_db_per_ghz(self) -> float | None:
        """Ks of eq. 4.2.3."""
        if not (self.pass_edges and self.stop_edges):
            return None
        return float(2 * STOP_DB / (np.ptp(self.stop_edges) - np.ptp(self.pass_edges)) * 1e3)


def pass_band(f_mhz: np.ndarray, level_db: np.ndarray, near_mhz: float) -> PassBand:
    """That of the highest hump near a frequency, or else of the hump that the curve rises to."""
    distance = np.abs(f_mhz / near_mhz - 1)
    top = int(np.where(distance <= max(_NEAR, distance.min()), level_db, -np.inf).argmax())
    while True:
        first, last = _run_above(level_db, top, level_db[top] - _SAME_BAND_DB)
        highest = first + int(level_db[first : last + 1].argmax())
        if level_db[highest] <= level_db[top]:
            break
        top = highest
    humps = _humps(level_db, first, last) or [top]
    ripple = float(level_db[top] - level_db[min(top, humps[0]) : max(top, humps[-1]) + 1].min())

    def edges(drop_db: float) -> Edges | None:
        floor = level_db[top] - drop_db
        low, high = _run_above(level_db, top, floor - 1e-9)
        if low == 0 or high == len(f_mhz) - 1:
            return None
        below, above = [low - 1, low], [high + 1, high]
        return (
            float(np.interp(floor, level_db[below], f_mhz[below])),
            float(np.interp(floor, level_db[above], f_mhz[above])),
        )

    return PassBand(
        float(f_mhz[top]),
        float(level_db[top]),
        tuple(f_mhz[humps].tolist()),
        ripple,
        edges(max(PASS_DB, ripple)),
        edges(ripple) if len(humps) > 1 else None,
        edges(STOP_DB),
    )


def _run_above(level: np.ndarray, start: int, floor: float) -> tuple[int, int]:
    """The first and the last index of the stretch round `start` that stays above the floor."""
    below = np.flatnonzero(level < floor)
    first = below[below < start].max(initial=-1) + 1
    return int(first), int(below[below > start].min(initial=len(level)) - 1)


def _humps(level: np.ndarray, first: int, last: int) -> list[int]:
    """The maxima that stand out from the dip on each side."""
    inner = np.arange(max(first, 1), min(last, len(level) - 2) + 1)
    maxima = inner[(level[inner] > level[inner - 1]) & (level[inner] >= level[inner + 1])]
    humps: list[int] = []
    for n in maxima.tolist():
        if humps and level[[humps[-1], n]].min() - level[humps[-1] : n].min() < _LEAST_RIPPLE_DB:
            humps[-1] = max(humps[-1], n, key=lambda index: level[index])
        else:
            humps.append(n)
    return humps
