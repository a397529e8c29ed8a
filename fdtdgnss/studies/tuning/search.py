"""The best antenna that the surrogate knows of, among those that can be built."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from fdtdgnss.errors import InputError
from fdtdgnss.studies.tuning.residual import Residual
from fdtdgnss.studies.tuning.surrogate import Surrogate
from fdtdgnss.studies.tuning.variables import Space

_STARTS = 6
_CIRCUIT_REACH = 20.0  # steps: a circuit is exact, so it needs no trust region
_STIFFNESS = 0.004  # for each step: a value that does not help stays where it is
_DETOUR = 0.02  # for each step: a distant solution has to be clearly better
_RETREATS = 8
_BISECTIONS = 10
_MARGIN = 0.98
_UNBUILDABLE = 1e3


@dataclass(frozen=True, eq=False)
class Proposal:
    point: np.ndarray
    residual: float  # predicted
    blocked: tuple[str, ...]  # keys that stand at a bound, or where the geometry ends


class Search:
    def __init__(self, space: Space, surrogate: Surrogate) -> None:
        self._space, self._surrogate = space, surrogate
        self._residual = lru_cache(64)(self._residual_for)

    def best(self, radius: float) -> Proposal:
        """Within `radius` steps of the anchor."""
        space, anchor = self._space, self._surrogate.anchor
        bounds = space.bounds
        for _ in range(_RETREATS):
            reach = np.where(space.solved, radius, _CIRCUIT_REACH)
            low, high = np.maximum(bounds[0], anchor - reach), np.minimum(bounds[1], anchor + reach)
            point = space.snapped(self._minimum(low, high))
            if space.allows(point):
                break
            bounds = self._bounds_towards(point, bounds)
        else:
            point = anchor
        at_bound = np.abs(bounds - point).min(axis=0) < 0.02
        blocked = tuple(v.key for v, stuck in zip(space.variables, at_bound, strict=True) if stuck)
        return Proposal(point, self.worst(point), blocked)

    def worst(self, point: np.ndarray) -> float:
        return float(np.linalg.norm(self._parts(point), axis=1).max())

    def _parts(self, point: np.ndarray) -> np.ndarray:
        antenna = self._surrogate.at(point)
        try:
            return self._residual(tuple(point * ~self._space.solved)).parts(antenna)
        except InputError:
            return self._parts(self._surrogate.anchor) + _UNBUILDABLE

    def _residual_for(self, circuit: tuple[float, ...]) -> Residual:
        ports = self._surrogate.resonators.inputs.shape[1]
        return Residual(self._space.model_at(np.array(circuit)), ports)

    def _minimum(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """Least squares finds the valleys. Higher powers then favour the worst requirement."""
        anchor = self._surrogate.anchor
        high = np.maximum(high, low + 1e-6)

        def descend(start: np.ndarray, power: int) -> np.ndarray:
            scale = max(self.worst(start), 0.3)

            def residuals(point: np.ndarray) -> np.ndarray:
                parts = self._parts(point)
                weights = (np.linalg.norm(parts, axis=1, keepdims=True) / scale) ** (power / 2 - 1)
                flat = (parts * weights).ravel() / np.sqrt(len(parts))
                return np.concatenate([flat.real, flat.imag, _STIFFNESS * (point - anchor)])

            return least_squares(
                residuals, start.clip(low, high), bounds=(low, high), xtol=1e-4, max_nfev=60
            ).x

        starts = [anchor, *np.random.default_rng(0).uniform(low, high, (_STARTS, len(anchor)))]
        valleys = [descend(start, 2) for start in starts]
        best = min(valleys, key=lambda x: self.worst(x) + _DETOUR * np.abs(x - anchor).sum())
        limits = self._space.model.limits
        wide = any(limits.bandwidth_mhz) or limits.pass_band_mhz
        return descend(descend(best, 4), 16) if wide else descend(best, 4)

    def _bounds_towards(self, point: np.ndarray, bounds: np.ndarray) -> np.ndarray:
        """Tighter bounds, on the variables that are to blame alone or else on all that moved."""
        anchor = self._surrogate.anchor
        moves = np.diag(point - anchor)
        guilty = [move for move in moves if not self._space.allows(anchor + move)]
        bounds = bounds.copy()
        for move in guilty or [point - anchor]:
            end = anchor + _MARGIN * self._share_allowed(move) * move
            bounds[0, move < 0], bounds[1, move > 0] = end[move < 0], end[move > 0]
        return bounds

    def _share_allowed(self, move: np.ndarray) -> float:
        share = 0.0
        for n in range(1, _BISECTIONS + 1):
            share += self._space.allows(self._surrogate.anchor + (share + 2.0**-n) * move) * 2.0**-n
        return share
