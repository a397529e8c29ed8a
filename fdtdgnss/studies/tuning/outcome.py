"""What tuning gives: a model, its result, the way there, and what stood in the way."""

import os
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from fdtdgnss.files.atomic import atomic_write
from fdtdgnss.files.ownership import guarded
from fdtdgnss.model import Model
from fdtdgnss.model.paths import value_at
from fdtdgnss.result import Result
from fdtdgnss.result.verdict import verdict
from fdtdgnss.studies.tuning.obstacles import obstacle_of
from fdtdgnss.studies.tuning.variables import is_in_circuit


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
        with (
            guarded(*self.model.files, force=force, fell_short=not (self.met or force)),
            atomic_write(path) as file,
        ):
            file.write(self.model.to_toml().encode())


def conclude(
    original: Model,
    tuned: Model,
    result: Result,
    residual: float,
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
    # The residual only estimates a filter's droop.
    is_filter = tuned.goal and tuned.limits.pass_band_mhz
    met = verdict(result)["goal_met"] if is_filter else residual <= 1
    if changes:
        caveat = "" if met else ", without meeting its goal"
        told = f"Tuned at {result.accuracy} accuracy{caveat}: {', '.join(changes)}."
        tuned = tuned.replace(source=f"{told} {original.source}".strip())
    obstacle = None if met else obstacle_of(tuned, result, evaluations, blocked, exhausted)
    result = replace(result, model_toml=tuned.to_toml())
    return Tuning(tuned, result, met, obstacle, changes, evaluations, tuple(trials))
