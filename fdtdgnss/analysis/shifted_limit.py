"""The mesh limit of a response whose modes are too crowded to be followed one by one.

Most of a grid's error is one factor on every frequency. That factor is extrapolated, and moves the
finest grid's response as a whole, which keeps it passive. All else that changes is a doubt.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fdtdgnss.analysis.extrapolation import limit_weights
from fdtdgnss.analysis.limit import (
    DESIGN_ORDER,
    FIT_DOUBT,
    LOWEST_ORDER,
    WALL_DOUBT,
    Doubt,
    Limit,
    detuned,
    floors,
    plus,
    wall_doubts,
)
from fdtdgnss.analysis.response import Response

_FARTHEST = 0.04  # of the frequency, from one grid to the finest
_FACTORS_TRIED = 81


def shifted_limit(
    responses: Sequence[Response],
    cell_sizes: Sequence[float],
    earlier_fit: Response,
    wall_reflection: float,
    oblique: bool,
    overhang: float = 0.0,
) -> Limit:
    """The arguments are those of `mesh_limit`."""
    *_, coarse, middle, finest = responses
    h = np.array(cell_sizes[-3:])
    factors = np.array([_factor(coarse, finest), _factor(middle, finest), 1.0])
    factor = float(limit_weights(h, DESIGN_ORDER) @ factors)
    centre, count = detuned(finest, factor), len(finest.poles)

    changes = [
        limit_weights(h, LOWEST_ORDER) @ factors - factor,
        limit_weights(h[1:], DESIGN_ORDER) @ factors[1:] - factor,
    ]
    doubts = [(detuned(finest, factor + x), detuned(finest, factor - x)) for x in changes]
    steps_to_go = h[2] / (h[1] - h[2])  # at first order
    doubts.append(_either_way(centre, detuned(middle, factor / factors[1]), steps_to_go))
    doubts.append(_either_way(centre, detuned(earlier_fit, factor), FIT_DOUBT))
    doubts += wall_doubts(centre, WALL_DOUBT * wall_reflection)
    doubts += floors(centre, np.ones(count, bool), float(h[2]), oblique, overhang)
    never = np.zeros(count, bool)
    return Limit(centre, doubts, never, never, [None] * count, [], shifted=True)


def _factor(other: Response, finest: Response) -> float:
    """The frequencies of `other` over those of `finest`, where their impedances agree best."""
    f = np.linspace(finest.band[0] / (1 - _FARTHEST), finest.band[1] / (1 + _FARTHEST), 401)
    z, best = finest.impedance_at(f), 1.0
    for reach in (_FARTHEST, 2 * _FARTHEST / _FACTORS_TRIED):
        tried = best + np.linspace(-reach, reach, _FACTORS_TRIED)
        differences = np.array([other.impedance_at(f * factor) - z for factor in tried])
        # A probe's own reactance changes with the grid too, by the same at every frequency.
        best = float(tried[differences.var(axis=1).sum(axis=(1, 2)).argmin()])
    return best


def _either_way(centre: Response, other: Response, times: float) -> Doubt:
    def multiplied(one: Response) -> Response:
        pattern = None if one.pattern is None else times * one.pattern
        return replace(one, impedance=times * one.impedance, pattern=pattern)

    ours, theirs = multiplied(centre), multiplied(other)
    return plus(centre, ours, theirs), plus(centre, theirs, ours)
