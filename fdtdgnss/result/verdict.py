"""Whether a result meets its goal, and whether its error bars could change that."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from fdtdgnss.analysis import polarisation
from fdtdgnss.result.bounds import Bounds, curve_bounds
from fdtdgnss.result.transmission import Filter

if TYPE_CHECKING:
    from fdtdgnss.result.result import Result


def verdict(result: "Result") -> dict[str, Any]:
    """The summary's keys on the goal."""
    if not result.goal:
        return dict.fromkeys(("goal", "goal_limits", "goal_worst", "goal_met", "goal_certain"))
    limits, worst = asdict(result.limits), goal_worst(result)
    possible = result.radiates or (result.goal == "match" and not result.limits.pass_band_mhz)
    if possible and result.goal != "match":
        fields = result.far_field(_tested_mhz(result))
        possible = all(polarisation.sense(e) == result.goal.upper() for e in fields)
    met, at_best, at_worst = (
        possible and all(value <= limits[name] for name, value in zip(worst, values, strict=True))
        for values in zip(*worst.values(), strict=True)
    )
    return {
        "goal": result.goal,
        "goal_limits": limits | {"bandwidth_mhz": [*result.limits.bandwidth_mhz]},
        "goal_worst": {name: float(bounds.value) for name, bounds in worst.items()},
        "goal_met": met,
        "goal_certain": at_best == at_worst if result.errors else None,
    }


def goal_worst(result: "Result") -> dict[str, Bounds]:
    """Each metric that the goal limits, at its worst, by the name of its limit."""
    if not result.goal:
        return {}
    curves = curve_bounds(result, _tested_mhz(result))
    names = ["mismatch_db", *["axial_ratio_db"] * (result.goal != "match" and result.radiates)]
    worst = {name: curves[name].highest() for name in names}
    if result.limits.pass_band_mhz and result.radiates:
        bands = [Filter(result, f) for f in result.design_mhz]
        worst["ripple_db"] = Bounds(*(max(one.droop(n) for one in bands) for n in (0, -1, 1)))
    return worst


def _tested_mhz(result: "Result") -> np.ndarray:
    return np.concatenate(result.limits.frequencies(result.design_mhz))
