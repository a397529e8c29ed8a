"""What the solves so far predict for an antenna that has not been solved.

The resonators are exact at one solve, the anchor, and linear round it. Their slopes come from a
step in each variable on the coarse grid. Every later pair of solves corrects them, as a Kalman
update does: a slope is uncertain in proportion to its size, so a miss in frequency is put down to
the length and not to the probe. The anchor carries the mesh limit over to the coarse grid's slopes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fdtdgnss.analysis.resonators import Basis, Resonators
from fdtdgnss.result import Result

# As shares of a slope, or of the largest slope of the same quantity.
_SLOPE_UNCERTAINTY = 0.3
_CROSS_UNCERTAINTY = 0.02
_GRID_NOISE = 0.03
_CURVATURE = 0.03  # for each step of distance from the anchor
_OTHER_GRID = 0.3


@dataclass(frozen=True, eq=False)
class Evaluation:
    point: np.ndarray
    result: Result


@dataclass(frozen=True, eq=False)
class Surrogate:
    anchor: np.ndarray
    resonators: Resonators
    slopes: np.ndarray  # [quantity, variable]
    curvatures: np.ndarray  # likewise, halved

    def at(self, point: np.ndarray) -> Resonators:
        step = point - self.anchor
        change = self.slopes @ step + self.curvatures @ step**2
        return self.resonators.from_vector(self.resonators.as_vector() + change)


def learned(
    anchor: Evaluation,
    probes: Sequence[Evaluation],
    later: Sequence[Evaluation],
    solved: np.ndarray,
    frequency_mhz: np.ndarray,
) -> Surrogate:
    """`probes` are a centre and a step in each `solved` variable. `later` are in their order."""
    basis = Basis(anchor.result.response, frequency_mhz, anchor.result.boresight)
    vectors = {one: basis.resonators(one.result.response).as_vector() for one in {*probes, *later}}
    resonators = basis.resonators(anchor.result.response)

    def changes(pairs: list[tuple[Evaluation, Evaluation]]) -> tuple[np.ndarray, np.ndarray]:
        steps = np.array([(end.point - start.point) * solved for start, end in pairs])
        return steps, np.array([vectors[end] - vectors[start] for start, end in pairs]).T

    flat = np.zeros((resonators.as_vector().size, len(solved)))
    if len(probes) < 2:
        return Surrogate(anchor.point, resonators, flat, flat)
    steps, differences = changes([(probes[0], probe) for probe in probes[1:]])
    slopes = differences @ np.linalg.pinv(steps).T

    pairs = [
        (start, end)
        for start, end in pairwise([probes[0], *later])
        if start.result.accuracy == end.result.accuracy
    ]
    if pairs:
        middles = np.array([(start.point + end.point) / 2 for start, end in pairs])
        uncertainty = _CURVATURE * np.linalg.norm((middles - anchor.point) * solved, axis=1)
        uncertainty += [
            _OTHER_GRID * (end.result.accuracy != anchor.result.accuracy) for _, end in pairs
        ]
        slopes = _corrected(slopes, *changes(pairs), uncertainty)
    return Surrogate(anchor.point, resonators, slopes, flat)


def _corrected(
    slopes: np.ndarray, steps: np.ndarray, differences: np.ndarray, uncertainty: np.ndarray
) -> np.ndarray:
    misses = differences - slopes @ steps.T
    sizes = np.abs(slopes)
    largest = sizes.max(axis=1, keepdims=True) + 1e-12
    prior = (_SLOPE_UNCERTAINTY * sizes + _CROSS_UNCERTAINTY * largest) ** 2
    noise = (_GRID_NOISE * largest + uncertainty * np.sqrt(sizes**2 @ steps.T**2)) ** 2
    gains = prior[:, :, None] * steps.T
    covariance = steps @ gains + noise[:, :, None] * np.eye(len(steps))
    return slopes + (gains @ np.linalg.solve(covariance, misses[:, :, None]))[:, :, 0]
