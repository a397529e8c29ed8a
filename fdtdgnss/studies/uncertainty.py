"""From the doubts about a mesh limit to the error bar of each figure."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fdtdgnss.analysis.limit import Doubt, Limit, moved
from fdtdgnss.analysis.modes import MODE_FIGURES, Mode, excited, modes_of
from fdtdgnss.analysis.response import Response
from fdtdgnss.conventions import DB_LIMIT
from fdtdgnss.result import Antenna

_DEEPEST_DOUBT = 0.5  # of an amplitude: further down, a null's decibels run away and mean nothing


def curve_errors(antenna: Antenna, limit: Limit, modes: list[Mode]) -> dict[str, np.ndarray]:
    """Levels are compared as amplitudes, in which errors add, and then given in decibels again."""

    def figures(response: Response) -> dict[str, np.ndarray]:
        curves = replace(antenna, response=response).curves()
        return {name: 10 ** (y / 20) if _is_level(name) else y for name, y in curves.items()}

    values, errors = figures(limit.response), _spread(figures, limit.response, limit.doubts)
    # The doubts are sampled at their ends, and may step right over a sharp resonance.
    reach = _shift_in_points(antenna.frequency_mhz, modes)
    errors = {name: np.maximum(bar, _swing(values[name], reach)) for name, bar in errors.items()}
    for name in filter(_is_level, values):
        share = errors[name] / values[name]
        errors[name] = 20 * np.log10(np.maximum(1 + share, 1 / (1 - share.clip(0, _DEEPEST_DOUBT))))
    return {name: bar.clip(0, DB_LIMIT) if "_db" in name else bar for name, bar in errors.items()}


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


def modes_with_errors(limit: Limit, loss_mhz: float) -> list[Mode]:
    """A mode that could not be followed through the grids has no errors."""

    def with_errors(n: int, mode: Mode) -> Mode:
        def figures(response: Response) -> dict[str, float]:
            values = vars(modes_of(response, [n])[0])
            return {name: values[name] for name in MODE_FIGURES if values[name] is not None}

        # The losses are exact at `loss_mhz`, not at the mode.
        drift = (1 - mode.efficiency) * abs(mode.f0_mhz / loss_mhz - 1)
        damping = moved(limit.response, 1j * min(drift, _DEEPEST_DOUBT) * limit.response.poles.imag)
        errors = _spread(figures, limit.response, [*limit.doubts, damping])
        return replace(mode, errors={k: float(v) for k, v in errors.items()}, order=limit.orders[n])

    chosen = excited(limit.response)
    modes = modes_of(limit.response, chosen)
    return [
        with_errors(n, m) if limit.followed[n] else m for n, m in zip(chosen, modes, strict=True)
    ]


def _spread(
    figures: Callable[[Response], dict[str, Any]], centre: Response, doubts: list[Doubt]
) -> dict[str, np.ndarray]:
    """The uncertainty of each figure that exists for every doubt."""
    values = figures(centre)
    others = [[figures(side) for side in doubt] for doubt in doubts]
    errors = {}
    for name, value in values.items():
        if all(name in side for pair in others for side in pair):
            changes = np.array([[side[name] for side in pair] for pair in others]) - value
            errors[name] = np.linalg.norm(np.abs(changes).max(axis=1), axis=0)
    return errors
