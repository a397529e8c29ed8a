"""From the doubts about a mesh limit to the error bar of each figure."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fdtdgnss.analysis.limit import BOUNDARY_UNCERTAINTY, MeshLimit, UncertaintyTerm, moved
from fdtdgnss.analysis.modes import Mode, excited, modes_of
from fdtdgnss.analysis.response import Response
from fdtdgnss.conventions import DB_LIMIT, wavelength_mm
from fdtdgnss.meshing import MeshSettings
from fdtdgnss.result import Antenna
from fdtdgnss.result.reception import FITTED, Reception
from fdtdgnss.result.resonances import has_poles, nearest, series_modes

_DEEPEST_UNCERTAINTY = (
    0.5  # of an amplitude: further down, a null's decibels run away and mean nothing
)
_LOSS_CORRECTION_UNCERTAINTY = 0.15  # of the damping that is added for a second band


def curve_errors(antenna: Antenna, limit: MeshLimit, modes: list[Mode]) -> dict[str, np.ndarray]:
    """Levels are compared as amplitudes, in which errors add, and then given in decibels again."""

    def figures(response: Response) -> dict[str, np.ndarray]:
        curves = replace(antenna, response=response).curves()
        return {name: 10 ** (y / 20) if _is_level(name) else y for name, y in curves.items()}

    values = figures(limit.response)
    # The doubts are sampled at their ends, and may step right over a sharp resonance.
    reach = _shift_in_points(antenna.frequency_mhz, modes)
    with np.errstate(invalid="ignore"):  # an infinite VSWR has no bar
        errors = _spread(figures, limit.response, limit.uncertainty_terms)
        errors = {
            name: np.maximum(bar, _swing(values[name], reach)) for name, bar in errors.items()
        }
    if "vswr" in errors:
        errors["vswr"][np.isnan(errors["vswr"])] = np.inf
    for name in filter(_is_level, values):
        share = errors[name] / values[name]
        errors[name] = 20 * np.log10(
            np.maximum(1 + share, 1 / (1 - share.clip(0, _DEEPEST_UNCERTAINTY)))
        )
    return {name: bar.clip(0, DB_LIMIT) if "_db" in name else bar for name, bar in errors.items()}


def phase_centre_errors(
    receptions: Sequence[Reception], limit: MeshLimit, boundary_reflection: float
) -> dict[str, np.ndarray]:
    """With a value for each reception: NaN where the limit, or a doubt, has a null in the sky."""

    def errors(one: Reception) -> dict[str, np.ndarray]:
        def figures(response: Response) -> dict[str, float]:
            return replace(one, antenna=replace(one.antenna, response=response)).fitted()

        # The walls' own doubts only move poles, but an echo of ρ also turns a phase by up to ρ.
        echo = BOUNDARY_UNCERTAINTY * boundary_reflection * wavelength_mm(one.f_mhz) / (2 * np.pi)
        bars = _spread(figures, limit.response, limit.uncertainty_terms) if one.fit else {}
        return {name: np.hypot(bar, echo) for name, bar in bars.items()}

    found = list(map(errors, receptions))
    return {name: np.array([bars.get(name, np.nan) for bars in found]) for name in FITTED if found}


def _shift_in_points(f_mhz: np.ndarray, modes: list[Mode]) -> int:
    """How far the least certain of the sharp modes may be off, in steps of the sweep."""
    bars = [mode.errors.get("f0_mhz", 0.0) for mode in modes]
    sharp = [bar for bar, mode in zip(bars, modes, strict=True) if bar > mode.f0_mhz / mode.q0 / 8]
    return min(len(f_mhz), round(max(sharp, default=0) / np.diff(f_mhz).mean()))


def _swing(values: np.ndarray, reach: int) -> np.ndarray:
    """How far a curve strays from each point's value within `reach` points of it."""
    extremes, covered = np.stack([values, -values]), 0
    while covered < reach:
        step = min(covered + 1, reach - covered)
        padded = np.pad(extremes, [(0, 0), (step, step)], mode="edge")
        extremes = np.max([extremes, padded[:, : -2 * step], padded[:, 2 * step :]], axis=0)
        covered += step
    return np.maximum(extremes[0] - values, extremes[1] + values)


def _is_level(name: str) -> bool:
    return "_db" in name and name != "axial_ratio_db"


def modes_with_errors(antenna: Antenna, limit: MeshLimit, settings: MeshSettings) -> list[Mode]:
    if has_poles(antenna):
        return poles_with_errors(limit, antenna.feed_weights, settings)

    def with_errors(mode: Mode) -> Mode:
        def figures(response: Response) -> dict[str, float]:
            return _figures(nearest(series_modes(replace(antenna, response=response)), mode))

        errors = _spread(figures, limit.response, limit.uncertainty_terms)
        # Its Q is a slope over the resistance, so it is no surer than that.
        share = errors["r_ohm"] / mode.r_ohm if "r_ohm" in errors else 0
        values = _figures(mode)
        least = {name: share * value for name, value in values.items() if name.startswith("q")}
        bars = {name: float(max(bar, least.get(name, 0))) for name, bar in errors.items()}
        return replace(mode, errors=bars)

    return list(map(with_errors, series_modes(antenna)))


def poles_with_errors(limit: MeshLimit, weights: np.ndarray, settings: MeshSettings) -> list[Mode]:
    """Those that a feed excites. A mode that could not be followed through the grids has none."""

    def with_errors(n: int, mode: Mode) -> Mode:
        def figures(response: Response) -> dict[str, float]:
            return _figures(modes_of(response.fed_by(weights), [n])[0])

        # The losses are exact at `loss_mhz`, not at the mode.
        drift = (1 - mode.efficiency) * abs(mode.f0_mhz / settings.loss_mhz - 1)
        if settings.other_loss_mhz:
            drift *= _LOSS_CORRECTION_UNCERTAINTY * settings.loss_mhz / mode.f0_mhz
        damping = moved(
            limit.response, 1j * min(drift, _DEEPEST_UNCERTAINTY) * limit.response.poles.imag
        )
        errors = _spread(figures, limit.response, [*limit.uncertainty_terms, damping])
        return replace(mode, errors={k: float(v) for k, v in errors.items()}, order=limit.orders[n])

    fed = limit.response.fed_by(weights)
    chosen = excited(fed)
    modes = modes_of(fed, chosen)
    return [
        with_errors(n, m) if limit.followed[n] else m for n, m in zip(chosen, modes, strict=True)
    ]


def _figures(mode: Mode | None) -> dict[str, float]:
    values = mode.figures() if mode else {}
    return {name: value for name, value in values.items() if value is not None}


def _spread(
    figures: Callable[[Response], dict[str, Any]],
    centre: Response,
    uncertainty_terms: list[UncertaintyTerm],
) -> dict[str, np.ndarray]:
    """The uncertainty of each figure that exists for every doubt."""
    values = figures(centre)
    others = [[figures(side) for side in doubt] for doubt in uncertainty_terms]
    errors = {}
    for name, value in values.items():
        if all(name in side for pair in others for side in pair):
            changes = np.array([[side[name] for side in pair] for pair in others]) - value
            errors[name] = np.linalg.norm(np.abs(changes).max(axis=1), axis=0)
    return errors
