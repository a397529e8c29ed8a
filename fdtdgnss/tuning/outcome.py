"""What tuning gives: a model, its result, the way there, and what stood in the way."""

import os
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from fdtdgnss.antennas.parameters import spell
from fdtdgnss.formats.atomic import atomic_write
from fdtdgnss.formats.ownership import guarded
from fdtdgnss.model import Model
from fdtdgnss.model.paths import value_at
from fdtdgnss.result import Result
from fdtdgnss.result.verdict import verdict
from fdtdgnss.tuning.shortfall import goal_frequencies
from fdtdgnss.tuning.variables import is_in_circuit


@dataclass(frozen=True)
class Trial:
    """One model that was tried. The decibels are the worst where the goal must hold."""

    values: dict[str, Any]
    accuracy: str
    f0_mhz: list[float]
    mismatch_db: float
    axial_ratio_db: float | None
    ladder: dict[str, float | None] | None = None  # of a filter that is tuned by it
    target: dict[str, float | None] | None = None

    @classmethod
    def of(cls, values: dict[str, Any], result: Result) -> "Trial":
        curves = result.curves(np.concatenate(result.limits.frequencies(result.design_mhz)))
        circular = result.goal in ("rhcp", "lhcp")
        return cls(
            values,
            result.accuracy,
            [mode.f0_mhz for mode in result.modes],
            float(curves["mismatch_db"].max()),
            float(curves["axial_ratio_db"].max()) if circular else None,
        )


@dataclass(frozen=True)
class Tuning:
    model: Model
    result: Result  # of `model`, solved
    met: bool
    obstacle: str | None  # why the goal is not met
    changes: dict[str, tuple[Any, Any]]  # from and to
    evaluations: int  # solves, coarse ones included
    trials: tuple[Trial, ...]

    def summary(self) -> dict[str, Any]:
        """That of the result, with the keys on tuning."""
        return self.result.summary() | {
            "tuned": self.met,
            "obstacle": self.obstacle,
            "values": {key: value for key, (_, value) in self.changes.items()},
            "values_before": {key: value for key, (value, _) in self.changes.items()},
            "evaluations": self.evaluations,
            "trials": [asdict(trial) for trial in self.trials],
        }

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the model file, whole or not at all."""
        with guarded(force=force, fell_short=not (self.met or force)), atomic_write(path) as file:
            file.write(self.model.to_toml().encode())


def conclude(
    original: Model,
    tuned: Model,
    result: Result,
    shortfall: float,
    trials: list[Trial],
    evaluations: int,
    blocked: tuple[str, ...],
    exhausted: bool,
) -> Tuning:
    before, after = original.values(), tuned.values()
    keys = [*type(tuned.structure).model_fields]
    keys += [key for trial in trials for key in trial.values if is_in_circuit(key)]
    pairs = {key: (value_at(before, key), value_at(after, key)) for key in keys}
    changes = {key: (old, new) for key, (old, new) in pairs.items() if old != new}
    # The shortfall only estimates a filter's droop.
    is_filter = tuned.goal and tuned.limits.pass_band_mhz
    met = verdict(result)["goal_met"] if is_filter else shortfall <= 1
    if changes:
        caveat = "" if met else ", without meeting its goal"
        told = f"Tuned at {result.accuracy} accuracy{caveat}: {', '.join(changes)}."
        tuned = tuned.replace(source=f"{told} {original.source}".strip())
    obstacle = None if met else _obstacle(tuned, result, evaluations, blocked, exhausted)
    result = replace(result, model_toml=tuned.to_toml())
    return Tuning(tuned, result, met, obstacle, changes, evaluations, tuple(trials))


def _obstacle(
    model: Model, result: Result, evaluations: int, blocked: tuple[str, ...], exhausted: bool
) -> str:
    if not result.modes:
        return (
            "The feed excites no resonance in the band, so there is nothing to steer by. Start "
            "from nearer sizes, or widen `band`."
        )
    if exhausted:
        return f"All {evaluations} evaluations are spent. Tune the model again to go on from here."
    if model.goal is None and result.modes[0].kind == "series":
        return 'Only a parallel mode can be tuned with no goal. Set goal = "match".'
    senses = {at["sense"] for at in result.summary()["at"]}
    if model.goal in ("rhcp", "lhcp") and senses == {"RHCP", "LHCP"} - {model.goal.upper()}:
        return (
            f"The antenna is {senses.pop()}, and these keys cannot turn it round. `mirror` gives "
            "the other hand."
        )
    if blocked:
        values = ", ".join(f"{key} = {spell(value_at(model.values(), key))}" for key in blocked)
        return (
            f"The goal is out of reach: {values} can go no farther, because of a bound or of the "
            "rest of the geometry. Make room for it, or let other keys vary."
        )
    advice = "Let other keys vary."
    if any(model.limits.bandwidth_mhz) or model.limits.pass_band_mhz:
        f = goal_frequencies(model)
        q0 = min(result.modes, key=lambda mode: np.abs(f - mode.f0_mhz).min()).q0
        advice = (
            f"A Q0 of {q0:.0f} may be too high for that bandwidth: let the height vary too, lower "
            "the permittivity, or choose another feed."
        )
    return f"The goal is out of reach: no change of these keys near here does better. {advice}"
