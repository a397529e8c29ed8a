"""What an antenna must show, and which values may be changed to get there."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from fdtdgnss.quantities import as_number, as_pair, as_word, within

Goal = Literal["match", "rhcp", "lhcp"]
Freedom = tuple[str, tuple[float, float] | None]  # a key, and its bounds if it has any

MOST_FREEDOMS = 12
_POINTS_IN_A_BAND = 21


@dataclass(frozen=True)
class GoalLimits:
    """How well, and over how wide a band round each design frequency, the goal must hold."""

    mismatch_db: float = -10.0
    axial_ratio_db: float = 3.0
    bandwidth_mhz: tuple[float, ...] = (0.0,)  # one for all frequencies, or one for each
    pass_band_mhz: float = 0.0  # a filter's; 0 asks for none
    ripple_db: float = 1.0  # from the highest to the lowest transmission in it

    def frequencies(self, design_mhz: tuple[float, ...]) -> list[np.ndarray]:
        """Where each design frequency's goal is tested."""
        widths = np.broadcast_to(self.bandwidth_mhz, len(design_mhz))
        return [
            f + width * np.linspace(-0.5, 0.5, _POINTS_IN_A_BAND if width else 1)
            for f, width in zip(design_mhz, widths, strict=True)
        ]

    def pass_bands(self, design_mhz: tuple[float, ...]) -> list[np.ndarray]:
        """Where the ripple is tested, round each design frequency."""
        offsets = self.pass_band_mhz * np.linspace(-0.5, 0.5, 2 * _POINTS_IN_A_BAND - 1)
        return [f + offsets for f in design_mhz] if self.pass_band_mhz else []


def read_goal(value: Any) -> str:
    word = as_word(value)
    if word not in ("match", "rhcp", "lhcp", "none"):
        raise ValueError('must be "match", "rhcp", "lhcp" or "none"')
    return word


def read_bandwidth(value: Any) -> tuple[float, ...]:
    forms = "a width in MHz, or a list with one for each of the frequencies"
    widths = value if isinstance(value, list | tuple) and value else [value]
    return tuple(within(as_number(width, forms), 0, 30_000, "MHz") for width in widths)


def read_freedoms(value: Any) -> tuple[Freedom, ...]:
    """From ["length", "feed_offset"] or { length = [18, 22], feed_offset = "free" }."""
    if isinstance(value, str):
        value = [value]
    if isinstance(value, list | tuple) and all(isinstance(key, str) for key in value):
        value = dict.fromkeys(value, "free")
    if not isinstance(value, Mapping):
        raise ValueError("must be a list of keys, or a table such as { length = [18, 22] }")
    freedoms = tuple(dict(_freedoms(value, "")).items())
    if len(freedoms) > MOST_FREEDOMS:
        raise ValueError(f"names {len(freedoms)} keys: at most {MOST_FREEDOMS} can be tuned")
    return freedoms


def _freedoms(table: Mapping[str, Any], prefix: str) -> Iterator[Freedom]:
    for spelling, bounds in table.items():
        key = prefix + str(spelling).strip().lower().replace("-", "_")
        if isinstance(bounds, Mapping):
            yield from _freedoms(bounds, key + ".")
        elif bounds is None or as_word(bounds) == "free":
            yield key, None
        else:
            low, high = as_pair(bounds, f'given as {key} = [low, high] or {key} = "free"')
            if not low < high:
                raise ValueError(f"must give the lower bound of {key} first, and a higher one next")
            yield key, (low, high)
