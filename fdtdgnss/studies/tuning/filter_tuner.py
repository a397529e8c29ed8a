"""Tuning an antenna-filter by its ladder, in place of the book's steps (Bankov 2014, §4.3).

Each solve is fitted, and each key is moved to cancel the error of the figure that it governs. The
structure says roughly how the figures follow the keys, so no solve is spent on slopes; each pair of
solves corrects them. The coarse grid finds the way, and solves at the wanted accuracy end it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fdtdgnss.analysis.ladder import Ladder
from fdtdgnss.antennas.filters import AntennaFilter, Lever
from fdtdgnss.errors import InputError, SolverError
from fdtdgnss.model import Model
from fdtdgnss.model.paths import value_at
from fdtdgnss.result import Result
from fdtdgnss.result.channels import ladder_of, seen_from_afar
from fdtdgnss.result.transmission import hand_of
from fdtdgnss.result.verdict import verdict
from fdtdgnss.studies.tuning.evaluator import Evaluator
from fdtdgnss.studies.tuning.filter_design import Specification, target_ladder
from fdtdgnss.studies.tuning.surrogate import Evaluation
from fdtdgnss.studies.tuning.variables import Space, is_in_circuit

# How far each figure may be off to count as an error of 1: of its logarithm, or of `split` itself.
_TOLERANCES = {
    "resonator_mhz": 0.0015,
    "patch_mhz": 0.0015,
    "second_mhz": 0.0006,
    "coupling": 0.04,
    "q_external": 0.08,
    "split": 0.0012,
}
_NEAR_TARGET = 2.0  # a grid's own noise is not much less
_FAR_FROM_TUNE = 8.0  # about half a pass band
_MOST_DRAFTS = 7
_FINAL_SOLVES = 3  # are kept in hand, and are the most once the goal is met
_PATIENCE = 3  # solves in a row that do not improve on the best
_CIRCUIT_ROUNDS = 6
_LONGEST_STEP = 0.4  # of a key's logarithm
_LONGEST_DETUNING = 0.06
_PROBE = 0.003
_SLOPE_UNCERTAINTY = 0.4
_MOST_CORRECTION = 2.0
_CROSS_UNCERTAINTY = 0.04  # of what the key does to its own figure, both counted in tolerances
_GUARD = 0.001  # of the frequency, on each side of the pass band: what a solve may be off by
_MATCH_AIM = 0.8  # of the limit's amplitude


def levers_of(model: Model) -> tuple[Lever, ...]:
    """One for each figure that can be governed; none if the ladder cannot tune this model."""
    structure, values = model.structure, model.values()
    if not (isinstance(structure, AntennaFilter) and model.goal and model.limits.pass_band_mhz):
        return ()
    named = {key for key, _ in model.freedoms}
    offered = structure.levers(hand_of(model.goal) is not None)
    if any(not is_in_circuit(key) for key in named - {lever.key for lever in offered}):
        return ()
    chosen: dict[str, Lever] = {}
    for lever in offered:
        value = value_at(values, lever.key)
        if isinstance(value, float) and value > 0 and lever.key in (named or {lever.key}):
            chosen.setdefault(next(iter(lever.slopes)), lever)
    return tuple(chosen.values())


@dataclass(frozen=True, eq=False)
class Fit:
    """A solve as a ladder. The vectors hold the governed figures, in tolerances."""

    solved: Evaluation
    ladder: Ladder
    target: Ladder
    figures: np.ndarray
    errors: np.ndarray

    @property
    def error(self) -> float:
        return float(np.abs(self.errors).max())

    @property
    def rank(self) -> tuple[bool, float]:
        return not verdict(self.solved.result)["goal_met"], self.error


@dataclass
class FilterTuner:
    """The variables of `space` are the keys of `levers`, in their order."""

    space: Space
    levers: Sequence[Lever]
    evaluate: Evaluator
    report: Callable[[Fit], None]
    moves: list[tuple[Fit, Fit]] = field(default_factory=list)

    def run(
        self, accuracy: str, budget: int, ladder_is_enough: bool = False
    ) -> tuple[Evaluation, tuple[str, ...]]:
        """The best solve at the wanted accuracy, and the keys that could go no farther.

        With `ladder_is_enough` it ends on target, even if the goal is not met there.
        """
        point = np.zeros(len(self.levers))
        if accuracy != "draft" and self.space.solved.any():
            drafts = min(_MOST_DRAFTS, budget - _FINAL_SOLVES)
            best = self.descend(point, "draft", drafts, lambda fit, _: fit.error < _NEAR_TARGET)
            point = best.solved.point

        def is_done(fit: Fit, solves: int) -> bool:
            met, on_target = not fit.rank[0], fit.error < _NEAR_TARGET
            return (met and solves >= _FINAL_SOLVES) or (on_target and (met or ladder_is_enough))

        best = self.descend(point, accuracy, budget, is_done)
        return best.solved, self._step(best)[1]

    def descend(
        self, point: np.ndarray, accuracy: str, budget: int, is_done: Callable[[Fit, int], bool]
    ) -> Fit:
        fits = [self._settled(point, accuracy)]
        self.report(fits[0])
        best = fits[0]
        while not is_done(best, len(fits)) and self.evaluate.count < budget:
            last = fits[-1]
            point, _ = self._step(last)
            stays = not ((point - last.solved.point) * self.space.solved).any()
            if stays or len(fits) - fits.index(best) > _PATIENCE:
                break
            try:
                fits.append(self._fit(point, accuracy))
            except (SolverError, InputError):  # too fine a detail, say: a shorter move may work
                if self.evaluate.count >= budget:
                    break
                fits.append(
                    self._fit(self.space.snapped((point + last.solved.point) / 2), accuracy)
                )
            self.moves.append((last, fits[-1]))
            fits[-1] = self._settled(fits[-1].solved.point, accuracy)
            self.report(fits[-1])
            best = min(fits, key=lambda fit: fit.rank if accuracy != "draft" else (True, fit.error))
        return best

    def _settled(self, point: np.ndarray, accuracy: str) -> Fit:
        """With the network's keys at their best, which takes no further solve."""
        fit, own = self._fit(point, accuracy), ~self.space.solved
        for _ in range(_CIRCUIT_ROUNDS * int(own.any())):
            if np.abs(fit.errors[own]).max() < 0.3:
                break
            change = np.zeros(len(own))
            change[own] = np.linalg.lstsq(self._slopes(fit)[np.ix_(own, own)], -fit.errors[own])[0]
            fit = self._fit(self._moved(fit.solved.point, change)[0], accuracy)
        return fit

    def _step(self, fit: Fit) -> tuple[np.ndarray, tuple[str, ...]]:
        """Far from tune, a fit misjudges the coupling and the external Q, so those keys wait."""
        detuning = np.abs(fit.errors[self._is_frequency]).max(initial=0) / _FAR_FROM_TUNE
        errors = np.where(self._is_frequency, fit.errors, fit.errors / (1 + detuning**2))
        return self._moved(fit.solved.point, np.linalg.lstsq(self._slopes(fit), -errors)[0])

    def _moved(self, start: np.ndarray, change: np.ndarray) -> tuple[np.ndarray, tuple[str, ...]]:
        """By that change of the keys' logarithms, as far as each can be built."""
        sets_a_frequency = self._is_frequency & self.space.solved
        longest = np.where(sets_a_frequency, _LONGEST_DETUNING, _LONGEST_STEP)
        change = change.clip(-longest, longest)
        whole = self._point(self._logs(start) + change)
        point, blocked = start.copy(), []
        for n, variable in enumerate(self.space.variables):
            trial = whole if self.space.allows(whole) else point.copy()
            for share in (1, 0.5, 0.25, 0):
                trial[n] = self._point(self._logs(start) + share * change)[n] if share else start[n]
                if self.space.allows(trial):
                    break
            point[n] = trial[n]
            if (
                share < 1
                or np.isclose(variable.value(point[n]), [variable.low, variable.high]).any()
            ):
                blocked.append(variable.key)
        return point, tuple(blocked)

    def _logs(self, point: np.ndarray) -> np.ndarray:
        return np.log(list(self.space.values(point).values()))

    def _point(self, logs: np.ndarray) -> np.ndarray:
        pairs = zip(self.space.variables, np.exp(logs).tolist(), strict=True)
        return np.array([v.position(v.rounded(value)) for v, value in pairs])

    @property
    def _governed(self) -> list[str]:
        return [next(iter(lever.slopes)) for lever in self.levers]

    @property
    def _is_frequency(self) -> np.ndarray:
        return np.char.endswith(self._governed, "mhz")

    def _slopes(self, fit: Fit) -> np.ndarray:
        """[figure, key], corrected by the moves so far as a Kalman update does."""
        here, accuracy = fit.solved.point, fit.solved.result.accuracy
        now = {lever.key: lever for lever in levers_of(self.space.model_at(here))}
        slopes = np.array(
            [
                [now[lever.key].slopes.get(name, 0) / _TOLERANCES[name] for lever in self.levers]
                for name in self._governed
            ]
        )
        variances = (_SLOPE_UNCERTAINTY * slopes) ** 2 + (_CROSS_UNCERTAINTY * np.diag(slopes)) ** 2
        for n in np.flatnonzero(~self.space.solved):
            probe = here.copy()
            variable = self.space.variables[n]
            probe[n] = variable.position(variable.value(here[n]) * np.exp(_PROBE))
            slopes[:, n] = (self._vector(self._solve(probe, accuracy)[1]) - fit.figures) / _PROBE
        if not self.moves:
            return slopes
        points = np.array([[self._logs(one.solved.point) for one in move] for move in self.moves])
        steps = points[:, 1] - points[:, 0]
        changes = np.array([end.figures - start.figures for start, end in self.moves])
        expected = slopes.copy()
        for row, prior, change in zip(slopes, variances, changes.T, strict=True):
            # A long move, or one far from here, has met other slopes.
            far = np.abs(points - self._logs(here)).max(axis=(1, 2))
            noise = _NEAR_TARGET**2 + (far * np.sqrt(steps**2 @ row**2) / 2) ** 2
            gain = prior[:, None] * steps.T
            row += gain @ np.linalg.solve(steps @ gain + np.diag(noise), change - steps @ row)
        # A slope that noise has brought near zero would send its key far away.
        least, most = np.sort([expected / _MOST_CORRECTION, expected * _MOST_CORRECTION], axis=0)
        return np.where(
            np.abs(expected) >= np.sqrt(variances) * 2, slopes.clip(least, most), slopes
        )

    def _solve(self, point: np.ndarray, accuracy: str) -> tuple[Evaluation, Ladder]:
        (solved,) = self.evaluate(self.space, [point], accuracy)
        result = solved.result
        return solved, ladder_of(result, result.design_mhz[0], hand_of(result.goal))

    def _fit(self, point: np.ndarray, accuracy: str) -> Fit:
        solved, ladder = self._solve(point, accuracy)
        target, figures = _target(solved.result, ladder, self._governed), self._vector(ladder)
        return Fit(solved, ladder, target, figures, figures - self._vector(target))

    def _vector(self, ladder: Ladder) -> np.ndarray:
        values = {name: getattr(ladder, name) for name in self._governed}
        return np.array(
            [
                (x if name == "split" else np.log(x)) / _TOLERANCES[name]
                for name, x in values.items()
            ]
        )


def _target(result: Result, ladder: Ladder, governed: list[str]) -> Ladder:
    f0, hand, limits = result.design_mhz[0], hand_of(result.goal), result.limits
    target = replace(ladder, patch_mhz=f0, misfit=0.0)
    if hand and ladder.second_mhz and ladder.q_second and ladder.split:
        seen_mhz, seen_split = seen_from_afar(result, f0, hand, ladder.q_second)
        # The far field tells only of a mode that is near.
        trust = np.exp(-(((ladder.second_mhz / f0 - 1) * ladder.q_second / 2) ** 2))
        second = f0 + trust * (ladder.second_mhz - seen_mhz)
        split = 1 / ladder.q_second + trust * (ladder.split - seen_split)
        target = replace(target, second_mhz=float(second), split=float(split))
        if "patch_mhz" not in governed:
            target = replace(target, patch_mhz=ladder.patch_mhz * float(second) / ladder.second_mhz)

    reflection = _MATCH_AIM * 10 ** (limits.mismatch_db / 20)
    if hand and result.feed.inputs[0].divider == "reactive":
        # A junction turns what the arms reflect into the other hand.
        ratio = 10 ** (limits.axial_ratio_db / 20)
        reflection = min(reflection, (ratio - 1) / (ratio + 1) / 2)
    guarded = replace(limits, pass_band_mhz=limits.pass_band_mhz + 2 * _GUARD * f0)
    band = guarded.pass_bands(result.design_mhz)[0].clip(*result.band)
    wanted = Specification(
        band, limits.ripple_db, limits.frequencies(result.design_mhz)[0], reflection
    )
    bias = result.transmission(band, hand or "total")
    bias -= ladder.transmission(band, ladder.split is not None)
    tilt = np.clip(np.polyfit(np.linspace(-1, 1, len(band)), bias, 1)[0], -0.5, 0.5)
    return target_ladder(target, wanted, governed, tilt * np.linspace(-1, 1, len(band)))
