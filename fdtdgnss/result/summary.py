"""A result's main figures as plain data."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fdtdgnss.analysis import polarisation
from fdtdgnss.analysis.beams import beamwidth_deg
from fdtdgnss.analysis.dips import ranges_below
from fdtdgnss.analysis.modes import Mode
from fdtdgnss.result.antenna import Antenna
from fdtdgnss.result.passes import Pass
from fdtdgnss.result.resonances import resonances
from fdtdgnss.result.verdict import verdict
from fdtdgnss.rounding import is_beyond_limit

_LABELS = {
    "s11_10db_mhz": "S11 ≤ -10 dB",
    "vswr_2_mhz": "VSWR ≤ 2",
    "vswr_3_mhz": "VSWR ≤ 3",
    "axial_ratio_3db_mhz": "axial ratio ≤ 3 dB",
}
_WITH_LOADS = {
    "s11_10db_mhz": "mismatch ≤ -10 dB",
    "vswr_2_mhz": "mismatch ≤ -9.5 dB",
    "vswr_3_mhz": "mismatch ≤ -6 dB",
}


if TYPE_CHECKING:
    from fdtdgnss.result.result import Result

MATCHED_DB = -10.0
CIRCULAR_DB = 3.0

_AT_FIGURES = (
    "s11_db",
    "mismatch_db",
    "vswr",
    "isolation_db",
    "load_loss",
    "coupling_loss",
    "network_loss",
    "amplitude_balance_db",
    "phase_balance_deg",
    "efficiency",
    "directivity_dbi",
    "gain_dbi",
    "rhcp_gain_dbic",
    "lhcp_gain_dbic",
    "realised_rhcp_gain_dbic",
    "axial_ratio_db",
    "front_to_back_db",
    "kp_db",
    "kpe_rhcp_db",
    "kpe_lhcp_db",
)
# By the mismatch, since the input of an isolated divider is matched whatever the antenna does.
_BANDWIDTHS = {
    "s11_10db_mhz": ("mismatch_db", MATCHED_DB),
    "vswr_2_mhz": ("mismatch_db", 20 * math.log10(1 / 3)),
    "vswr_3_mhz": ("mismatch_db", 20 * math.log10(1 / 2)),
    "axial_ratio_3db_mhz": ("axial_ratio_db", CIRCULAR_DB),
}


def summarise(result: "Result") -> dict[str, Any]:
    at = [_at(result, f, result.errors) for f in result.design_mhz]
    is_filter = result.radiates and not result.impressed
    summary = {
        "model": result.name,
        "accuracy": result.accuracy,
        "band_mhz": list(result.band),
        "reference_ohm": result.reference_ohm,
        "modes": [describe_mode(mode) for mode in result.modes],
        "at": at,
        "bandwidths": bandwidths(result),
        "bandwidths_err": _edge_errors(result) if result.errors else None,
        "filter": [result.filter_figures(f) for f in result.design_mhz if is_filter],
        "gnss": [one.summary() for one in result.design_gnss],
        "soil": result.soil,
        **verdict(result),
        "warnings": list(result.warnings),
    }
    if result.converged is not None:
        summary["converged"] = result.converged
        summary["passes"] = [describe_pass(result, one) for one in result.passes]
    return summary


def describe_mode(mode: Mode) -> dict[str, Any]:
    entry: dict[str, Any] = {"kind": mode.kind}
    for name, value in mode.figures().items():
        entry[name], entry[f"{name}_err"] = value, mode.errors.get(name)
    return entry | {"order": mode.order}


def describe_pass(result: "Result", one: Pass) -> dict[str, Any]:
    """One grid's own figures, which have no error bars."""
    antenna = replace(result, response=one.response)
    modes = [describe_mode(mode) for mode in resonances(antenna)]
    return {
        "density": one.settings.density,
        "cells": one.cells,
        "seconds": one.seconds,
        "modes": [without_errors(mode) for mode in modes],
        "at": [without_errors(_at(antenna, f, {})) for f in result.design_mhz],
    }


def bandwidths(antenna: Antenna) -> dict[str, list[list[float]]]:
    curves = antenna.curves()
    return {
        name: ranges_below(antenna.frequency_mhz, curves[curve], limit) if curve in curves else []
        for name, (curve, limit) in _BANDWIDTHS.items()
    }


def _edge_errors(result: "Result") -> dict[str, list[list[float]]]:
    """How far each end of each range may be off: the curve's own bar over its slope.

    That bar saturates on a sharp resonance, so an end is never surer than the nearest mode.
    """
    f, curves = result.frequency_mhz, result.curves()

    def moves_with_mode(edge: float) -> float:
        if not result.modes or not f[0] < edge < f[-1]:
            return 0.0
        return min(result.modes, key=lambda m: abs(m.f0_mhz - edge)).errors.get("f0_mhz", 0.0)

    def error(curve: str, edges: list[float]) -> list[float]:
        slope = np.abs(np.interp(edges, f, np.gradient(curves[curve], f)))
        bar = np.interp(edges, f, result.errors[curve]) / np.maximum(slope, 1e-12)
        return np.clip(bar, list(map(moves_with_mode, edges)), f[-1] - f[0]).tolist()

    return {
        name: [error(_BANDWIDTHS[name][0], edges) for edges in ranges]
        for name, ranges in bandwidths(result).items()
    }


def _at(antenna: Antenna, f_mhz: float, errors: dict[str, np.ndarray]) -> dict[str, Any]:
    values = {name: float(value) for name, value in antenna.curves(f_mhz).items()}
    bars = {
        name: float(np.interp(f_mhz, antenna.frequency_mhz, bar)) for name, bar in errors.items()
    }
    if values.get("vswr") == math.inf:
        del values["vswr"]
    if is_beyond_limit("directivity_dbi", values.get("directivity_dbi", 0)):
        values.pop("front_to_back_db", None)  # of a null, it would be that of the cut-off
    bars = {name: bar for name, bar in bars.items() if _is_a_bar(name, values.get(name), bar)}
    has_arms = "load_loss" in values
    arms = [f"port{n}_" for n in range(1, antenna.ports + 1)]
    entry: dict[str, Any] = {
        "f_mhz": f_mhz,
        "input": int(antenna.feed.serving(f_mhz)) + 1,
        "z_ohm": _impedance(values),
        "z_ohm_err": _impedance(bars),
        "active_z_ohm": [_impedance(values, arm) for arm in arms] if has_arms else None,
        "active_z_ohm_err": [_impedance(bars, arm) for arm in arms] if has_arms and bars else None,
        "sense": polarisation.sense(antenna.far_field(f_mhz)) if antenna.radiates else None,
        "beamwidth_deg": _beamwidths(antenna, f_mhz),
    }
    for name in _AT_FIGURES:
        entry[name], entry[f"{name}_err"] = values.get(name), bars.get(name)
    return entry


def _is_a_bar(name: str, value: float | None, bar: float) -> bool:
    """Neither it nor its figure is cut off."""
    return (
        value is not None
        and math.isfinite(bar)
        and not any(is_beyond_limit(name, one) for one in (value, bar))
    )


def _beamwidths(antenna: Antenna, f_mhz: float) -> list[float | None] | None:
    """In the planes x-z and y-z."""
    if not antenna.radiates or antenna.boresight[0]:
        return None
    theta = np.arange(181.0)
    levels = antenna.directivity(f_mhz, theta, [0, 180, 90, 270])
    return [beamwidth_deg(theta, cut) for cut in np.split(levels, 2, axis=1)]


def _impedance(figures: dict[str, float], port: str = "") -> list[float | None] | None:
    resistance, reactance = (figures.get(f"{port}{x}_ohm") for x in ("resistance", "reactance"))
    return None if resistance is None or math.isnan(resistance) else [resistance, reactance]


def without_errors(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if not key.endswith(("_err", "order"))}


def has_loads(summary: dict[str, Any]) -> bool:
    """Then the mismatch is more than S11."""
    return any((at["load_loss"] or 0) > 1e-12 for at in summary["at"])


def bandwidth_labels(summary: dict[str, Any]) -> dict[str, str]:
    """They go by the mismatch, which is S11 only without loads."""
    return _LABELS | _WITH_LOADS if has_loads(summary) else _LABELS
