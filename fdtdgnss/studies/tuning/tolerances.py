"""How a model's resonances follow its values, and how many built antennas will meet its goal.

Each value is solved a step to either side. The resonators are taken as parabolas through those
solves, and random antennas are drawn from them. S11 and the axial ratio are worked out afresh for
each, so they need not be linear in anything.

Those solves are trials, and give only the differences. The chosen engine solves the nominal model,
and the parabolas are moved to pass through that.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from fdtdgnss.analysis.resonators import Basis
from fdtdgnss.engines.choice import obeys_engine
from fdtdgnss.errors import InputError
from fdtdgnss.model import Model, load_model
from fdtdgnss.model.goals import MOST_FREEDOMS
from fdtdgnss.model.model import ModelSource
from fdtdgnss.result import Mode, Result
from fdtdgnss.result.resonances import series_modes
from fdtdgnss.simulation.runs import Progress
from fdtdgnss.simulation.trials import TRIAL_ENGINE, confirmed
from fdtdgnss.studies.tuning.evaluator import Evaluator
from fdtdgnss.studies.tuning.residual import Residual, goal_frequencies
from fdtdgnss.studies.tuning.spreads import Spread, deviations, read_spread
from fdtdgnss.studies.tuning.surrogate import Evaluation, Surrogate
from fdtdgnss.studies.tuning.variables import Space, Variable

_MATERIAL_KEYS = ("eps_r", "height")
_SPREADS_IN_A_STEP = 2.0


@dataclass(frozen=True)
class Sensitivity:
    key: str
    value: float
    unit: str
    mhz_per_unit: list[float | None]  # for each mode of the nominal result
    mhz_per_unit_err: list[float | None]
    spread: float | None  # in the value's unit
    yield_alone: float | None  # if nothing else varied


@dataclass(frozen=True)
class Tolerances:
    result: Result  # of the nominal model, by the chosen engine
    distribution: str
    sensitivities: tuple[Sensitivity, ...]
    f0_deviation_mhz: list[float | None]  # standard, of each mode
    passing: float | None  # the yield
    passing_range: tuple[float, float] | None  # with the modes anywhere within their error bars
    evaluations: int

    def summary(self) -> dict[str, Any]:
        nominal = self.result.summary()
        return {
            **{k: nominal[k] for k in ("model", "accuracy", "engine", "modes")},
            **{k: nominal[k] for k in ("goal", "goal_limits")},
            **{k: nominal[k] for k in ("goal_met", "goal_certain")},
            "distribution": self.distribution,
            "sensitivities": [asdict(one) for one in self.sensitivities],
            "f0_deviation_mhz": self.f0_deviation_mhz,
            "yield": self.passing,
            "yield_range": self.passing_range and list(self.passing_range),
            "evaluations": self.evaluations,
            "trial_engine": TRIAL_ENGINE,
            "warnings": nominal["warnings"],
        }


@obeys_engine
def tolerance(
    model: ModelSource,
    spreads: Mapping[str, Spread] | None = None,
    *,
    distribution: str = "normal",
    accuracy: str = "normal",
    engine: str | None = None,
    progress: Progress | None = None,
) -> Tolerances:
    """A spread is a number in the key's unit, or a text such as "1%".

    It is the standard deviation of a "normal" distribution, or half the width of a "uniform" one.
    Without spreads, the main keys get their sensitivities, and there is no yield.
    """
    model = load_model(model)
    model.require_port("vary")
    spreads = {key.strip().lower().replace("-", "_"): x for key, x in (spreads or {}).items()}
    if len(spreads) > MOST_FREEDOMS:
        raise InputError(f"{len(spreads)} spreads are given; at most {MOST_FREEDOMS} can be")
    space = Space.of(model, [(key, None) for key in spreads or _main_keys(model)])
    sizes = np.array([read_spread(v, spreads.get(v.key, 0.0)) for v in space.variables])
    space = replace(space, variables=tuple(map(_with_step_for, space.variables, sizes)))
    draws = deviations(distribution, len(sizes)) * sizes / [v.step for v in space.variables]

    sides = [_sides(space, int(n)) for n in np.flatnonzero(space.solved)]
    evaluate = Evaluator(progress)
    points = [np.zeros(len(sizes)), *(point for pair in sides for point in pair)]
    solved = evaluate(space, points, accuracy)
    nominal = confirmed(space.model_at(points[0]), solved[0].result, progress)
    surrogate = _parabolas(space, nominal, solved, at_limit=True)
    slopes, errors = _frequency_slopes(space, nominal, solved, surrogate)

    judge = _Judge(space, surrogate) if spreads and model.goal else None
    sensitivities = tuple(
        Sensitivity(
            variable.key,
            variable.origin,
            variable.unit,
            _listed(slopes[:, n] / variable.step),
            _listed(errors[:, n] / variable.step),
            float(sizes[n]) if spreads else None,
            judge.passing(draws * np.eye(len(sizes))[n]) if judge else None,
        )
        for n, variable in enumerate(space.variables)
    )
    deviation = (draws @ slopes.T).std(axis=0) if spreads else np.full(len(slopes), np.nan)
    return Tolerances(
        nominal,
        distribution,
        sensitivities,
        _listed(deviation),
        judge.passing(draws) if judge else None,
        judge.passing_range(draws, nominal) if judge else None,
        evaluate.count,
    )


def _main_keys(model: Model) -> list[str]:
    keys = [*model.structure.tuning_keys(model.goal in ("rhcp", "lhcp"))]
    fields = type(model.structure).model_fields
    keys += [key for key in _MATERIAL_KEYS if key in fields and _can_vary(model, key)]
    if not keys:
        raise InputError(f"{model.name} has no main dimensions. Name the keys with --spread.")
    return list(dict.fromkeys(keys))


def _can_vary(model: Model, key: str) -> bool:
    """A helix without a tube has a permittivity, but nothing to give it to."""
    try:
        _sides(Space.of(model, [(key, None)]), 0)
    except InputError:
        return False
    return True


def _with_step_for(variable: Variable, spread: float) -> Variable:
    """Far enough out to hold most of the antennas between the solves."""
    step = max(variable.step, _SPREADS_IN_A_STEP * spread)
    return replace(variable, step=step, logarithmic=False)


def _sides(space: Space, n: int) -> list[np.ndarray]:
    """Two points on an axis, one on each side of the origin if there is room."""
    axis = np.eye(len(space.variables))[n]
    for pair in [(-1, 1), (0.5, 1), (-0.5, -1), (-0.3, 0.3)]:
        if all(space.allows(step * axis) for step in pair):
            return [step * axis for step in pair]
    refusal = f"{space.variables[n].key} has no room to vary that far."
    try:
        space.model_at(axis).scene()
    except InputError as cause:
        refusal += f" {cause}"
    raise InputError(refusal)


def _parabolas(
    space: Space, nominal: Result, solved: list[Evaluation], at_limit: bool
) -> Surrogate:
    """At the mesh limit, or on the finest grid. Both are in terms of the nominal result's modes."""
    basis = Basis(nominal.response, goal_frequencies(space.model), nominal.boresight)
    found = [
        basis.resonators(one.result.response if at_limit else one.result.passes[-1].response)
        for one in solved
    ]
    slopes, curvatures = _through(space, solved, np.array([one.as_vector() for one in found]), 0)
    return Surrogate(solved[0].point, basis.resonators(nominal.response), slopes, curvatures)


def _through(
    space: Space, solved: list[Evaluation], values: np.ndarray, in_circuit: float
) -> np.ndarray:
    """From [solve, figure] to [slope or curvature, figure, variable]."""
    terms = np.full((2, values.shape[1], len(space.variables)), in_circuit, values.dtype)
    for k, n in enumerate(np.flatnonzero(space.solved)):
        sides = slice(1 + 2 * k, 3 + 2 * k)
        x = np.array([one.point[n] for one in solved[sides]])
        terms[:, :, n] = np.linalg.solve(np.stack([x, x**2], axis=1), values[sides] - values[0])
    return terms


def _frequency_slopes(
    space: Space, nominal: Result, solved: list[Evaluation], surrogate: Surrogate
) -> tuple[np.ndarray, np.ndarray]:
    """MHz for each step, and the uncertainty of that, as [mode, variable]."""
    centre = surrogate.resonators
    if nominal.modes and nominal.modes[0].kind == "series":
        return _series_slopes(space, len(nominal.modes), solved)
    own = np.exp(centre.couplings.diagonal()).real

    def per_step(columns: np.ndarray) -> np.ndarray:
        logs = np.array([centre.from_vector(c).couplings.diagonal().real for c in columns.T])
        table = np.full((len(nominal.modes), len(logs)), np.nan)
        for row, mode in zip(table, nominal.modes, strict=True):
            if (same := np.isclose(own, mode.f0_mhz)).any():  # not if it is very weak
                row[:] = mode.f0_mhz * logs[:, same].mean(axis=1)
        return table

    slopes = per_step(surrogate.slopes)
    if len(nominal.passes) == 1:
        return slopes, np.full_like(slopes, np.nan)
    # The grid's noise shows as curvature, and its error as the way from the last grid to the limit.
    on_finest = per_step(_parabolas(space, nominal, solved, at_limit=False).slopes)
    return slopes, np.hypot(per_step(surrogate.curvatures), on_finest - slopes)


def _series_slopes(
    space: Space, count: int, solved: list[Evaluation]
) -> tuple[np.ndarray, np.ndarray]:
    """The same for modes that are no poles, from each solve's own. NaN if one comes or goes."""

    def parabolas(modes: list[list[Mode]]) -> np.ndarray:
        lacking = [np.nan] * count
        f0 = [[mode.f0_mhz for mode in some] if len(some) == count else lacking for some in modes]
        return _through(space, solved, np.array(f0), np.nan)

    slopes, curvatures = parabolas([list(one.result.modes) for one in solved])
    if len(solved[0].result.passes) == 1:
        return slopes, np.full_like(slopes, np.nan)
    finest = (replace(one.result, response=one.result.passes[-1].response) for one in solved)
    on_finest, _ = parabolas(list(map(series_modes, finest)))
    return slopes, np.hypot(curvatures, on_finest - slopes)


class _Judge:
    def __init__(self, space: Space, surrogate: Surrogate) -> None:
        self._space, self._surrogate = space, surrogate
        self._ports = surrogate.resonators.inputs.shape[1]
        self._nominal = Residual(space.model, self._ports)

    def passing(self, draws: np.ndarray, shift: float = 0.0) -> float:
        """The share of the draws that meets the goal, with the modes' logarithms shifted."""
        return float(np.mean([self._passes(point, shift) for point in draws]))

    def passing_range(self, draws: np.ndarray, nominal: Result) -> tuple[float, float] | None:
        f0_errors = [mode.errors.get("f0_mhz", math.nan) / mode.f0_mhz for mode in nominal.modes]
        if not f0_errors or math.isnan(sum(f0_errors)) or nominal.modes[0].kind == "series":
            return None
        shares = [self.passing(draws, max(f0_errors) * side) for side in np.linspace(-1, 1, 5)]
        return min(shares), max(shares)

    def _passes(self, point: np.ndarray, shift: float) -> bool:
        antenna = self._surrogate.at(point)
        antenna = replace(
            antenna, couplings=antenna.couplings + shift * np.eye(len(antenna.inputs))
        )
        circuit, residual = point * ~self._space.solved, self._nominal
        if circuit.any():
            residual = Residual(self._space.model_at(circuit), self._ports)
        return residual.worst(antenna) <= 1


def _listed(values: np.ndarray) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]
