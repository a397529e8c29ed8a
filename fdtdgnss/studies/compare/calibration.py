"""The permittivity and the loss tangent that explain a measured resonance.

Aligning a solve with the sweep gives two misses: of ln f, and of 1/Q. One draft at another
permittivity gives the slope of both against ln εr. The loss tangent needs no solve: it is the
imaginary part of ln εr, so it adds −2·(d ln f / d ln εr)·tan δ to 1/Q. A Newton step leads from the
stored result to the calibrated model, whose own solve then leaves only a small step more.
"""

import math
import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.files.atomic import atomic_write
from fdtdgnss.files.ownership import guarded
from fdtdgnss.model import Model
from fdtdgnss.result import Result
from fdtdgnss.simulation.trials import TRIAL_ENGINE
from fdtdgnss.studies.compare.alignment import Alignment, alignments
from fdtdgnss.studies.compare.causes import estimated_slope
from fdtdgnss.studies.compare.dips import why_unclear
from fdtdgnss.studies.compare.objections import MOST_LOSS, cable_errors, objections, out_of_reach
from fdtdgnss.studies.compare.simulated import Change, dip_near
from fdtdgnss.studies.compare.solves import Solves
from fdtdgnss.studies.compare.sweeps import SweepComparison

KEYS = ("eps_r", "tan_delta")
CABLE = ("delay_ns", "phase_deg", "line_loss_db")

_LEAST_STEP = 0.02  # of ln εr: less would drown in the grid's noise
_LEAST_SLOPE = 0.02  # of ln f against ln εr
_SETTLED = (0.004, 0.1)  # a last step of ln εr, and of 1/Q as a share of it
_MOST_SOLVES = 3


@dataclass(frozen=True, eq=False)
class Calibration:
    """`values` and their 95 % `errors` are by the names in KEYS and CABLE, as far as known."""

    before: Model
    objections: tuple[str, ...]  # why the values do not explain the sweep
    values: dict[str, float]
    errors: dict[str, float]
    model: Model | None = None  # calibrated; None if there are objections
    last: Alignment | None = None  # of the last solve with the sweep
    misfit: float | None = None  # of the calibrated model

    @property
    def explained(self) -> bool:
        return not self.objections

    @property
    def last_step(self) -> Change:
        """From the last solve to the calibrated model."""
        assert self.last is not None
        return _as_change(_misses(self.last))

    def summary(self) -> dict[str, Any]:
        entry: dict[str, Any] = {"explained": self.explained, "objections": list(self.objections)}
        for name in (*KEYS, *CABLE):
            entry[name], entry[f"{name}_err"] = self.values.get(name), self.errors.get(name)
        before = self.before.values()
        return entry | {
            "values_before": {key: before[key] for key in KEYS},
            "misfit": self.misfit,
            "engine": self.last and self.last.dip.result.engine,
            "trial_engine": TRIAL_ENGINE,
        }

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the calibrated model's file, whole or not at all."""
        if self.model is None:
            raise InputError(f"There is no calibrated model. {' '.join(self.objections)}")
        with guarded(force=force), atomic_write(path) as file:
            file.write(self.model.to_toml().encode())


def check_fittable(model: Model) -> None:
    values = model.values()
    if not all(isinstance(values.get(key), float) for key in KEYS):
        raise InputError(
            f"--fit needs a model with one eps_r and one tan_delta, and {model.name} has not. "
            "Compare without it."
        )


def calibrate(result: Result, compared: SweepComparison, solves: Solves) -> Calibration:
    before = result.model
    if not compared.dips:
        return Calibration(before, ("The sweep has no resonance to fit.",), {}, {})
    last = compared.dips[0].alignment
    if reason := why_unclear(last):
        return Calibration(before, (f"The dip cannot be fitted: {reason}.",), {}, {})

    seen, own = last.seen, last.dip.notch
    model = _covering(before, seen.low - seen.width / 2, seen.high + seen.width / 2)
    slope = estimated_slope(model)
    step = _misses(last)[0] / slope
    if reason := out_of_reach(_materials(model)[0] * math.exp(step)):
        return Calibration(before, (reason,), {}, {})

    step = step if abs(step) > _LEAST_STEP else _LEAST_STEP
    ends = np.array([own.low, own.high]) * math.exp(slope * step)
    stepped = _covering(model, *ends).replace(eps_r=_materials(model)[0] * math.exp(step))
    drafts = (
        _aligned(solves.first_grid(result), own.centre, compared),
        _aligned(solves.draft(stepped), ends.mean(), compared),
    )
    slopes = np.zeros((2, 2))  # of ln f and 1/Q, against ln εr and tan δ
    slopes[:, 0] = (_misses(drafts[0]) - _misses(drafts[1])) / step
    slopes[1, 1] = -2 * slopes[0, 0] * np.mean(model.frequencies) / seen.centre
    if slopes[0, 0] > -_LEAST_SLOPE:
        return Calibration(before, ("The resonance hardly depends on eps_r.",), {}, {})

    eps_r, tan_delta = _stepped(model, slopes, last)
    for _ in range(_MOST_SOLVES):
        if reason := out_of_reach(eps_r):
            return Calibration(before, (reason,), {}, {})
        model = _with_materials(model, eps_r, tan_delta)
        last = _aligned(solves.accurate(model), seen.centre, compared)
        eps_r, tan_delta = _stepped(model, slopes, last)
        moves = np.subtract(_materials(_with_materials(model, eps_r, tan_delta)), _materials(model))
        if np.all(np.abs(moves * [1 / eps_r, slopes[1, 1] * last.dip.nominal_q0]) < _SETTLED):
            break
    last = _aligned(solves.answer(model), seen.centre, compared)
    return _concluded(before, model, last, slopes, compared.sweep.name)


def _concluded(
    before: Model, solved: Model, last: Alignment, slopes: np.ndarray, file: str
) -> Calibration:
    eps_r, tan_delta = _stepped(solved, slopes, last)
    values = {"eps_r": eps_r, "tan_delta": tan_delta}
    values |= {name: last.measured[name] for name in CABLE if name in last.measured}
    if "phase_deg" in values:
        values["phase_deg"] = (values["phase_deg"] + 180) % 360 - 180
    errors = _material_errors(last, slopes, eps_r) | cable_errors(last)
    misfit = last.misfit_with(_as_change(_misses(last)))
    against = objections(last, misfit, values, errors, slopes[1, 1] * last.dip.nominal_q0)
    calibration = Calibration(before, tuple(against), values, errors, None, last, misfit)
    if against:
        return calibration
    model = _with_materials(solved, eps_r, tan_delta)
    told = f"Fitted to {file} at {last.dip.result.accuracy} accuracy: {', '.join(KEYS)}."
    model = model.replace(source=f"{told} {before.source}".strip())
    values = values | dict(zip(KEYS, _materials(model), strict=True))
    return replace(calibration, model=model, values=values)


def _material_errors(last: Alignment, slopes: np.ndarray, eps_r: float) -> dict[str, float]:
    """None from a draft: the noise alone would flatter it."""
    f_error, q_error = last.dip.error("f0_mhz"), last.dip.error("q0")
    if f_error is None or q_error is None:
        return {}
    misses = _misses(last)
    # A feed that couples otherwise moves the dip without moving the mode.
    pulled = misses[0] - math.log(last.change.scale)
    uncertainties = [
        math.hypot(f_error, last.errors["f_mhz"] / last.seen.centre, pulled),
        math.hypot(q_error / last.dip.nominal_q0, last.errors["damping"]),
    ]
    of_log, of_loss = np.linalg.norm(np.linalg.inv(slopes) * uncertainties, axis=1).tolist()
    return {"eps_r": eps_r * of_log, "tan_delta": of_loss}


def _aligned(solved: Result, expected_mhz: float, compared: SweepComparison) -> Alignment:
    dip = dip_near(solved, expected_mhz, compared.trace.ohm)
    if dip is None:
        raise InputError(
            f"With {solved.model.structure.quote(*KEYS)}, {solved.name} has no dip in its band, so "
            "it cannot be fitted. Simulate a wider `band`."
        )
    return alignments(dip, compared.trace, compared.dips[0].alignment.seen)[0]


def _misses(alignment: Alignment) -> np.ndarray:
    """Measured less simulated: ln f and 1/Q."""
    shift = math.log(alignment.measured["f_mhz"] / alignment.simulated["f_mhz"])
    q0 = alignment.measured.get("q0")
    return np.array(
        [shift, 1 / q0 - 1 / alignment.dip.nominal_q0 if q0 else alignment.change.damping]
    )


def _as_change(misses: np.ndarray) -> Change:
    return Change(scale=math.exp(misses[0]), damping=float(misses[1]))


def _materials(model: Model) -> tuple[float, float]:
    values = model.values()
    return values["eps_r"], values["tan_delta"]


def _stepped(model: Model, slopes: np.ndarray, alignment: Alignment) -> tuple[float, float]:
    of_log, of_loss = np.linalg.solve(slopes, _misses(alignment)).tolist()
    eps_r, tan_delta = _materials(model)
    return eps_r * math.exp(of_log), tan_delta + of_loss


def _with_materials(model: Model, eps_r: float, tan_delta: float) -> Model:
    tan_delta = min(max(tan_delta, 0.0), MOST_LOSS)
    return model.replace(eps_r=float(f"{max(eps_r, 1):.6g}"), tan_delta=float(f"{tan_delta:.3g}"))


def _covering(model: Model, low: float, high: float) -> Model:
    """With its band widened, if need be, to hold that range."""
    if model.band[0] <= low and high <= model.band[1]:
        return model
    low, high = low - (high - low) / 2, high + (high - low) / 2
    return model.replace(band=[min(model.band[0], low // 1), max(model.band[1], high // 1)])
