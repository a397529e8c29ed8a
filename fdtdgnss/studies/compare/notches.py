"""Where a sweep absorbs power, and which of those places is the simulated resonance.

A notch is one dip of |S11|, or several that overlap, as the two of a circularly polarised patch do.
Its width is taken where the absorbed power has halved: that is the loaded bandwidth.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fdtdgnss.analysis.dips import find_dips, ranges_below

FARTHEST = 0.15  # of the frequency: a dip beyond is not taken for the same resonance

_USUAL_SHIFT = 0.05
_SHIFT_BETWEEN_MODES = 0.015
_MOST_WIDTH_RATIO = 8.0
_LEAST_SHARE = 0.25  # of another notch's absorption: less is not its like
_RIPPLE_SHARE, _MORE_IN_A_RIPPLE = 0.7, 4
_UNMATCHED_COST = 2.0
_MOST_DIPS = 40  # the deepest


@dataclass(frozen=True)
class Notch:
    low: float
    high: float
    absorbed: float  # the largest share of the power, against the notch's surroundings
    room: tuple[float, float] = (0.0, math.inf)  # up to the crests before its neighbours

    @property
    def centre(self) -> float:
        return (self.low + self.high) / 2

    @property
    def width(self) -> float:
        return self.high - self.low


def find_notches(f: np.ndarray, magnitude: np.ndarray, paired: bool = False) -> list[Notch]:
    """Lowest first. Where modes are known to be `paired`, like dips that nearly touch are one."""
    found: list[Notch] = []
    for dip in sorted(find_dips(magnitude), key=lambda dip: magnitude[dip.index])[:_MOST_DIPS]:
        at, bottom = f[dip.index], magnitude[dip.index]
        if not any(notch.low <= at <= notch.high for notch in found):
            ranges = ranges_below(f, magnitude**2, (dip.rim**2 + bottom**2) / 2)
            low, high = next(ends for ends in ranges if ends[0] <= at <= ends[1])
            found.append(Notch(low, high, float(1 - (bottom / dip.rim) ** 2)))
    notches: list[Notch] = []
    for notch in sorted(found, key=lambda notch: notch.low):
        if notches and paired and _are_a_pair(last := notches[-1], notch):
            notches[-1] = Notch(last.low, notch.high, max(last.absorbed, notch.absorbed))
        else:
            notches.append(notch)
    return [_with_room(notch, notches, f, magnitude) for notch in notches]


def nearest(notches: Sequence[Notch], f_mhz: float) -> Notch | None:
    """The one that serves a frequency. A ripple next to it does not outrank a true dip."""

    def cost(notch: Notch) -> float:
        return (math.log(notch.centre / f_mhz) / _USUAL_SHIFT) ** 2 + math.log(notch.absorbed) ** 2

    return min(notches, key=cost, default=None)


def counterparts(
    own: Notch, simulated: Sequence[Notch], measured: Sequence[Notch], swept: tuple[float, float]
) -> list[tuple[float, Notch]]:
    """The measured notches that could be `own`, each with its unlikeness, the likeliest first.

    The other simulated notches vote too: a change of material moves them all alike.
    """

    def cost(notch: Notch) -> float:
        scale = notch.centre / own.centre
        total = _unlikeness(own, notch, 1.0, _USUAL_SHIFT)
        for other in simulated:
            if other != own and swept[0] < other.centre * scale < swept[1]:
                costs = [_unlikeness(other, one, scale, _SHIFT_BETWEEN_MODES) for one in measured]
                total += other.absorbed * min(_UNMATCHED_COST, *costs)
        return total

    possible = [
        notch
        for notch in measured
        if abs(notch.centre / own.centre - 1) <= FARTHEST
        and 1 / _MOST_WIDTH_RATIO < notch.width / own.width < _MOST_WIDTH_RATIO
        and notch.absorbed >= _LEAST_SHARE * own.absorbed
    ]
    return sorted(((cost(notch), notch) for notch in possible), key=lambda pair: pair[0])


def is_ripple(notch: Notch, simulated: Sequence[Notch], measured: Sequence[Notch]) -> bool:
    """Whether it is one of a row of like dips that the simulation lacks, as a cable makes."""

    def likes(notches: Sequence[Notch]) -> int:
        near = [one for one in notches if abs(one.centre / notch.centre - 1) <= 2 * FARTHEST]
        return sum(one.absorbed >= _RIPPLE_SHARE * notch.absorbed for one in near)

    return likes(measured) >= likes(simulated) + _MORE_IN_A_RIPPLE


def _unlikeness(simulated: Notch, measured: Notch, scale: float, usual_shift: float) -> float:
    shift = math.log(measured.centre / (simulated.centre * scale)) / usual_shift
    wider, deeper = measured.width / simulated.width, measured.absorbed / simulated.absorbed
    return shift**2 + math.log(wider) ** 2 + (2 * math.log(deeper)) ** 2


def _are_a_pair(lower: Notch, upper: Notch) -> bool:
    alike = _LEAST_SHARE < lower.absorbed / upper.absorbed < 1 / _LEAST_SHARE
    narrow = upper.high / lower.low < 1 + FARTHEST
    return alike and narrow and upper.low - lower.high < lower.width + upper.width


def _with_room(notch: Notch, notches: list[Notch], f: np.ndarray, magnitude: np.ndarray) -> Notch:
    def crest(low: float, high: float) -> float:
        between = (f >= low) & (f <= high)
        return float(f[between][magnitude[between].argmax()]) if between.any() else low

    # A ripple on its flank takes no room from it.
    rivals = [one for one in notches if one.absorbed >= _LEAST_SHARE**2 * notch.absorbed]
    below = [crest(one.high, notch.low) for one in rivals if one.high <= notch.low]
    above = [crest(notch.high, one.low) for one in rivals if one.low >= notch.high]
    return replace(notch, room=(below[-1] if below else 0.0, above[0] if above else math.inf))
