"""An antenna's figures as a filter whose second port is free space (Bankov 2014, §4.2 and §4.4).

They are those of Kpe if the goal names a hand, and otherwise those of Kp. Each bar follows from
that of the curve, as if all of it were off the worst way.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fdtdgnss.analysis.passband import Edges, pass_band

if TYPE_CHECKING:
    from fdtdgnss.result.result import Result

BEYOND_MHZ = 100.0


def hand_of(goal: str | None) -> str | None:
    return goal if goal in ("rhcp", "lhcp") else None


def curve_name(hand: str | None) -> str:
    return f"kpe_{hand}_db" if hand else "kp_db"


def droop_db(result: "Result", f_mhz: np.ndarray, bars: int = 0) -> float:
    """From the highest level there to the lowest, once that is lowered by so many error bars."""
    level = result.transmission(f_mhz, hand_of(result.goal) or "total")
    return float(level.max() - (level - bars * _bar(result, f_mhz)).min())


def filter_figures(
    result: "Result", f_mhz: float, reject_mhz: Sequence[float] = ()
) -> dict[str, Any]:
    hand, f = hand_of(result.goal), result.frequency_mhz
    level = result.transmission(None, hand or "total")
    band = pass_band(f, level, f_mhz)
    has_errors = curve_name(hand) in result.errors

    def with_error(name: str, value: float | None, bar: Any) -> dict[str, float | None]:
        known = has_errors and value is not None
        return {name: value, f"{name}_err": float(bar) if known else None}

    def width(name: str, edges: Edges | None) -> dict[str, float | None]:
        return with_error(name, edges and edges[1] - edges[0], edges and width_bar(edges))

    def width_bar(edges: Edges) -> float:
        slopes = np.abs(np.interp(edges, f, np.gradient(level, f)))
        bars = (_bar(result, np.array(edges)) / np.maximum(slopes, 1e-12)).sum()
        return float(min(bars, f[-1] - f[0]))

    def rejection(at: float) -> dict[str, float | None]:
        below = band.peak_db - float(result.transmission(at, hand or "total"))
        return {"f_mhz": at, **with_error("rejection_db", below, _bar(result, at) + peak_bar)}

    def skirt_beyond(side: str, end: int) -> dict[str, float | None]:
        """Eq. 4.4.15: the drop from the pass band's edge to a fixed distance beyond it."""
        edge = band.pass_edges[end] if band.pass_edges else np.nan
        stop = edge + BEYOND_MHZ * (2 * end - 1)
        if not f[0] <= stop <= f[-1]:
            return with_error(f"{side}_skirt_db", None, None)
        drop = float(np.interp(edge, f, level) - np.interp(stop, f, level))
        return with_error(f"{side}_skirt_db", drop, _bar(result, np.array([edge, stop])).sum())

    skirt, skirt_bar = band.skirt_db_per_ghz, None
    if skirt and band.pass_edges and band.stop_edges:
        doubt = np.hypot(width_bar(band.pass_edges), width_bar(band.stop_edges))
        skirt_bar = skirt * doubt / (np.ptp(band.stop_edges) - np.ptp(band.pass_edges))
    peak_bar = _bar(result, band.peak_mhz)
    figures = {
        "f_mhz": f_mhz,
        "polarisation": hand or "total",
        "humps_mhz": list(band.humps_mhz),
        "pass_band_edges_mhz": band.pass_edges and list(band.pass_edges),
        **width("pass_band_mhz", band.pass_edges),
        **width("dip_width_mhz", band.dip_edges),
        **width("width_20db_mhz", band.stop_edges),
        **with_error("loss_db", -band.peak_db, peak_bar),
        **with_error("ripple_db", band.ripple_db, _bar(result, np.array(band.humps_mhz)).max()),
        **with_error("skirt_db_per_ghz", skirt, skirt_bar),
        **skirt_beyond("lower", 0),
        **skirt_beyond("upper", 1),
        **with_error("droop_db", None, None),
        "rejection": [rejection(float(at)) for at in reject_mhz],
    }
    if f_mhz in result.design_mhz:
        for asked in result.limits.pass_bands((f_mhz,)):
            droop = droop_db(result, asked)
            figures |= with_error("droop_db", droop, droop_db(result, asked, 1) - droop)
    return figures


def _bar(result: "Result", f_mhz: np.ndarray | float) -> np.ndarray:
    bars = result.errors.get(curve_name(hand_of(result.goal)), np.zeros(len(result.frequency_mhz)))
    return np.asarray(np.interp(f_mhz, result.frequency_mhz, bars))
