"""What a satellite navigator asks of its antenna (Bankov 2014, Introduction), as checks.

Each figure is taken towards the boresight, and at its worst over the band. Where the book gives a
range for a limit, the lenient end is used.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fdtdgnss.analysis.polarisation import LINEAR_FROM_DB, decibels
from fdtdgnss.conventions import DB_LIMIT
from fdtdgnss.result import Result
from fdtdgnss.result.antenna import vswr_of
from fdtdgnss.result.bounds import Bounds, curve_bounds
from fdtdgnss.result.verdict import goal_worst
from fdtdgnss.status import Status

Band = tuple[float, float]

ONE_SYSTEM_MHZ = 5.0
GPS_AND_GLONASS_MHZ = (1570.0, 1610.0)
NAVIGATION_BANDS_MHZ = ((1164.0, 1300.0), (1559.0, 1610.0))

_POINTS_IN_A_BAND = 101
# RHCP over LHCP where the summary stops calling an ellipse linear.
_CIRCULAR_FROM_DB = 40 / math.log(10) * math.atanh(10 ** (-LINEAR_FROM_DB / 20))
_NO_FAR_FIELD = "no far field inside an enclosure"


@dataclass(frozen=True)
class Check:
    """`value_err` is the error bar on the side that faces the limit, so the two give the status."""

    name: str
    status: Status
    value: float | None = None
    value_err: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Assessment:
    f_mhz: float
    band_mhz: Band
    checks: tuple[Check, ...]


class Requirement(NamedTuple):
    title: str
    figure: str
    limit: float
    is_ceiling: bool
    unit: str = "dB"


REQUIREMENTS = {
    "rhcp": Requirement("RHCP", "RHCP over LHCP", _CIRCULAR_FROM_DB, False),
    "axial_ratio": Requirement("Circularity", "axial ratio", 3.0, True),
    "vswr": Requirement("Match", "VSWR", 3.0, True, ""),
    "gain_droop": Requirement("Flat gain", "droop of realised RHCP gain", 1.5, True),
    "efficiency_slow": Requirement("Slow platform", "efficiency", -6.0, False),
    "efficiency_fast": Requirement("Fast platform", "efficiency", -2.0, False),
}
_SET_THE_BAND = ("rhcp", "axial_ratio", "vswr", "gain_droop")


def assess(result: Result) -> list[Assessment]:
    """For each design frequency, over the model's bandwidth or one system's, if that is wider."""
    widths = np.broadcast_to(result.limits.bandwidth_mhz, len(result.design_mhz))
    assessments = []
    for f, width in zip(result.design_mhz, widths, strict=True):
        reach = max(float(width), ONE_SYSTEM_MHZ) / 2
        band = (f - reach, f + reach)
        checks = (*_checks(result, f, band), _two_systems(result, f), _hemisphere(result, f))
        assessments.append(Assessment(f, band, checks))
    return assessments


def goal_checks(result: Result) -> list[Check]:
    """One for each figure that the goal limits, by its name in the summary."""
    return [
        _judge(result, name, worst, getattr(result.limits, name), True)
        for name, worst in goal_worst(result).items()
    ]


def overall(statuses: Sequence[Status]) -> Status:
    """One sure failure outweighs any that is in doubt."""
    gravest_first = (Status.NOT_MET, Status.IN_DOUBT, Status.MET)
    return next((one for one in gravest_first if one in statuses), Status.NOT_APPLICABLE)


def has_loads(result: Result) -> bool:
    """Whether power that the antenna returns can end anywhere but at the input."""
    return not result.impressed and not np.allclose(result.mismatch_db(), result.s11_db())


def _checks(result: Result, f_mhz: float, band: Band) -> list[Check]:
    if band[0] < result.band[0] or band[1] > result.band[1]:
        note = f"{band[0]:g} to {band[1]:g} MHz was not all simulated"
        return [Check(name, Status.NOT_APPLICABLE, note=note) for name in REQUIREMENTS]
    navigates = any(low <= f_mhz <= high for low, high in NAVIGATION_BANDS_MHZ)
    figures = _worst_figures(result, np.linspace(*band, _POINTS_IN_A_BAND))
    missing = "an impressed source has no port" if result.impressed else _NO_FAR_FIELD

    def check(name: str, wanted: Requirement) -> Check:
        if name not in figures:
            return Check(name, Status.NOT_APPLICABLE, note=missing)
        judged = _judge(result, name, figures[name], wanted.limit, wanted.is_ceiling)
        if not navigates:
            return replace(judged, status=Status.NOT_APPLICABLE, note="not a GNSS band")
        if name == "vswr" and has_loads(result) and not judged.note:
            return replace(judged, note="counting the power in loads")
        return judged

    return [check(*item) for item in REQUIREMENTS.items()]


def _two_systems(result: Result, f_mhz: float) -> Check:
    name, (low, high) = "gps_and_glonass", GPS_AND_GLONASS_MHZ
    if not low <= f_mhz <= high:
        return Check(name, Status.NOT_APPLICABLE, note="designed for another band")
    parts = [one for one in _checks(result, f_mhz, (low, high)) if one.name in _SET_THE_BAND]
    if reasons := [one.note for one in parts if one.status is Status.NOT_APPLICABLE]:
        return Check(name, Status.NOT_APPLICABLE, note=reasons[0])
    status = overall([one.status for one in parts])
    if status is Status.MET:
        return Check(name, status)
    culprits = ", ".join(REQUIREMENTS[one.name].title for one in parts if one.status is status)
    return Check(name, status, note=f"because of: {culprits}")


def _hemisphere(result: Result, f_mhz: float) -> Check:
    """The book names the ideal, 3 dBi, and accepts whatever a real antenna has above it."""
    if not result.radiates:
        return Check("hemisphere", Status.NOT_APPLICABLE, note=_NO_FAR_FIELD)
    value, _, high = map(float, curve_bounds(result, np.array(f_mhz))["directivity_dbi"])
    error = high - value if result.errors else None
    return Check("hemisphere", Status.NOT_APPLICABLE, value, error, "the book sets no limit")


def _worst_figures(result: Result, f: np.ndarray) -> dict[str, Bounds]:
    curves, figures = curve_bounds(result, f), {}
    if result.radiates:
        figures["rhcp"] = curves["rhcp_gain_dbic"].minus(curves["lhcp_gain_dbic"]).lowest()
        figures["axial_ratio"] = curves["axial_ratio_db"].highest()
    if result.impressed:
        return figures
    # The input of an isolated divider is matched whatever the antenna does.
    vswr = Bounds(*map(_vswr, curves["mismatch_db"])) if has_loads(result) else curves["vswr"]
    figures["vswr"] = vswr.highest()
    if not result.radiates:
        return figures
    gain = curves["realised_rhcp_gain_dbic"]
    efficiency = Bounds(*map(decibels, curves["efficiency"].lowest()))
    return figures | {
        "gain_droop": gain.highest().minus(gain.lowest()),
        "efficiency_slow": efficiency,
        "efficiency_fast": efficiency,
    }


def _vswr(mismatch_db: np.ndarray) -> np.ndarray:
    return vswr_of(10 ** (mismatch_db / 20))


def _judge(result: Result, name: str, figure: Bounds, limit: float, is_ceiling: bool) -> Check:
    def holds(level: float) -> bool:
        return level <= limit if is_ceiling else level >= limit

    value, low, high = map(float, figure)
    status = Status.MET if holds(value) else Status.NOT_MET
    if holds(low) != holds(high):
        status = Status.IN_DOUBT
    if math.isinf(value):
        return Check(name, status, note="all the power comes back")
    if name != "vswr" and abs(value) >= DB_LIMIT:
        return Check(name, status, math.copysign(DB_LIMIT, value))
    error = high - value if value < limit else value - low
    return Check(name, status, value, error if result.errors else None)
