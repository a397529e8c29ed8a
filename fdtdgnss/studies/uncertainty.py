"""From the doubts about a mesh limit to the error bar of each figure."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fdtdgnss.analysis.limit import Doubt, Limit
from fdtdgnss.analysis.modes import MODE_FIGURES, Mode, excited, modes_of
from fdtdgnss.analysis.response import Response
from fdtdgnss.conventions import DB_LIMIT
from fdtdgnss.result import Antenna

_DEEPEST_DOUBT = 0.5  # of an amplitude: further down, a null's decibels run away and mean nothing


def curve_errors(antenna: Antenna, limit: Limit) -> dict[str, np.ndarray]:
    """Levels are compared as amplitudes, in which errors add, and then given in decibels again."""

    def figures(response: Response) -> dict[str, np.ndarray]:
        curves = replace(antenna, response=response).curves()
        return {name: 10 ** (y / 20) if _is_level(name) else y for name, y in curves.items()}

    values, errors = figures(limit.response), _spread(figures, limit.response, limit.doubts)
    for name in filter(_is_level, values):
        share = errors[name] / values[name]
        errors[name] = 20 * np.log10(np.maximum(1 + share, 1 / (1 - share.clip(0, _DEEPEST_DOUBT))))
    return {name: bar.clip(0, DB_LIMIT) if "_db" in name else bar for name, bar in errors.items()}


def _is_level(name: str) -> bool:
    return "_db" in name and name != "axial_ratio_db"


def modes_with_errors(limit: Limit) -> list[Mode]:
    """A mode that could not be followed through the grids has no errors."""

    def with_errors(n: int, mode: Mode) -> Mode:
        def figures(response: Response) -> dict[str, float]:
            values = vars(modes_of(response, [n])[0])
            return {name: values[name] for name in MODE_FIGURES if values[name] is not None}

        errors = _spread(figures, limit.response, limit.doubts)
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
    return {
        name: np.linalg.norm(
            np.abs(np.array([[side[name] for side in pair] for pair in others]) - value).max(
                axis=1
            ),
            axis=0,
        )
        for name, value in values.items()
        if all(name in side for pair in others for side in pair)
    }
