"""Whether a result meets its goal, and whether its error bars leave any doubt of that."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from fdtdgnss.analysis import polarisation
from fdtdgnss.result.transmission import droop_db

if TYPE_CHECKING:
    from fdtdgnss.result.result import Result


def verdict(result: "Result") -> dict[str, Any]:
    """The summary's keys on the goal."""
    if not result.goal:
        return dict.fromkeys(("goal", "goal_limits", "goal_worst", "goal_met", "goal_certain"))
    f = np.concatenate(result.limits.frequencies(result.design_mhz))
    limits = {"mismatch_db": result.limits.mismatch_db}
    possible = result.goal == "match" or result.radiates
    if result.goal != "match" and result.radiates:
        limits["axial_ratio_db"] = result.limits.axial_ratio_db
        possible = all(polarisation.sense(e) == result.goal.upper() for e in result.far_field(f))
    curves = result.curves(f)
    if result.limits.pass_band_mhz:
        possible &= result.radiates
        limits |= {"ripple_db": result.limits.ripple_db} if result.radiates else {}

    def worst(name: str, bars: int) -> float:
        """Made worse by that many of its error bars."""
        if name == "ripple_db":
            bands = result.limits.pass_bands(result.design_mhz)
            return max(droop_db(result, band, bars) for band in bands)
        return float((curves[name] + bars * _bar(result, name, f)).max())

    def met(bars: int) -> bool:
        return possible and all(worst(name, bars) <= limit for name, limit in limits.items())

    return {
        "goal": result.goal,
        "goal_limits": asdict(result.limits) | {"bandwidth_mhz": [*result.limits.bandwidth_mhz]},
        "goal_worst": {name: worst(name, 0) for name in limits},
        "goal_met": met(0),
        "goal_certain": met(-1) == met(1) if result.errors else None,
    }


def _bar(result: "Result", name: str, f: np.ndarray) -> np.ndarray:
    if name not in result.errors:
        return np.zeros(len(f))
    return np.interp(f, result.frequency_mhz, result.errors[name])
