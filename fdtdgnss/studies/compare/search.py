"""Finding the amount to cut, from few solves.

Drafts trace the best frequency against the amount. The curve is far from straight where metal
leaves the edge of a ceramic: the dielectric that is laid bare lowers the frequency at first. Solves
at the result's accuracy then move that curve, until one lies near the answer. That one is
solved again on the chosen engine, and moves the curve a last time.
"""

import math
from collections.abc import Callable

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.model import Model
from fdtdgnss.result import Result
from fdtdgnss.studies.compare.cuts import Cut
from fdtdgnss.studies.compare.simulated import SimulatedDip, dip_near
from fdtdgnss.studies.compare.solves import Solves

_NEAR_ENOUGH = 0.06  # of the dip's width: so far the drafts' curve may correct a solve
_LEAST_SLOPE = 0.5  # of the one expected, in going beyond the drafts
_MOST_DRAFTS, _MOST_SOLVES = 5, 4
_POINTS = 2001


class Search:
    """A miss is the logarithm of the best frequency over the design frequency."""

    def __init__(self, cut: Cut, design_mhz: float, solves: Solves) -> None:
        self._cut, self._design, self._solves = cut, design_mhz, solves
        self._drafts: dict[float, float] = {}
        self._accurate: dict[float, float] = {}

    def run(self, uncut: SimulatedDip, scale: float) -> tuple[float, SimulatedDip] | None:
        """The amount and the nearest solve to it, if they agree. `scale` corrects `uncut`."""
        solves = self._solves
        draft = _dip(solves.first_grid(uncut.result), uncut.notch.centre)
        self._drafts[0] = self._miss_of(draft) + math.log(scale)
        self._accurate[0] = self._miss_of(uncut) + math.log(scale)
        width = uncut.notch.width / uncut.notch.centre

        def is_near(tried: float, amount: float) -> bool:
            apart = abs(self.miss(tried) - self.miss(amount))
            return tried == amount or (self._cut.smooth and apart <= _NEAR_ENOUGH * width)

        amount = max(self._best_amount(), self._cut.amounts[1])
        for _ in range(_MOST_DRAFTS):
            self._drafts[amount] = self._miss_of(self._solved(amount, solves.draft))
            tried, amount = amount, self._best_amount()
            if amount in self._drafts or is_near(tried, amount):
                break
        if solves.accuracy == "draft" and is_near(tried, amount):
            amount = tried
        for _ in range(_MOST_SOLVES):
            if not amount:
                return amount, uncut
            tried = amount
            for solve in (solves.accurate, solves.answer):
                dip = self._solved(tried, solve)
                self._accurate[tried] = self._miss_of(dip)
                amount = self._best_amount()
                if not (amount and is_near(tried, amount)):
                    break
            else:
                return amount, dip
        return None

    def miss(self, amount: float) -> float:
        return float(self._misses(np.array(amount)))

    def _misses(self, amounts: np.ndarray) -> np.ndarray:
        """The drafts' curve, moved to pass through every accurate solve."""
        known, misses = np.array(sorted(self._accurate.items())).T
        return self._drafted(amounts) + np.interp(amounts, known, misses - self._drafted(known))

    def _drafted(self, amounts: np.ndarray) -> np.ndarray:
        known, misses = np.array(sorted(self._drafts.items())).T
        slope = self._cut.expected_slope
        if len(known) > 1:
            slope = max((misses[-1] - misses[-2]) / (known[-1] - known[-2]), _LEAST_SLOPE * slope)
        return np.interp(amounts, known, misses) + slope * np.maximum(amounts - known[-1], 0)

    def _best_amount(self) -> float:
        amounts = self._cut.amounts
        return amounts[int(np.abs(self._misses(np.array(amounts))).argmin())]

    def _solved(self, amount: float, solve: Callable[[Model], Result]) -> SimulatedDip:
        return _dip(solve(self._cut.model_at(amount)), self._design)

    def _miss_of(self, dip: SimulatedDip) -> float:
        return math.log(best_mhz(dip) / self._design)


def is_circular(result: Result) -> bool:
    return result.goal in ("rhcp", "lhcp") and result.radiates


def best_mhz(dip: SimulatedDip) -> float:
    """Where the match is best; for a circular goal, the axial ratio, between the two modes."""
    result, f = dip.result, np.linspace(dip.notch.low, dip.notch.high, _POINTS)
    return float(f[(result.axial_ratio(f) if is_circular(result) else result.s11_db(f)).argmin()])


def _dip(result: Result, near_mhz: float) -> SimulatedDip:
    dip = dip_near(result, near_mhz, result.reference_ohm)
    if dip is None:
        raise InputError(f"Once cut, {result.name} has no dip in its band. Simulate a wider band.")
    return dip
