"""A measured sweep beside a result."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured import Sweep
from fdtdgnss.result import Result
from fdtdgnss.studies.compare.alignment import (
    FEWEST_POINTS,
    LEAST_LINE_LOSS_DB,
    Alignment,
    Trace,
    alignments,
)
from fdtdgnss.studies.compare.causes import dip_causes
from fdtdgnss.studies.compare.dips import DipComparison, why_unclear
from fdtdgnss.studies.compare.notches import (
    FARTHEST,
    Notch,
    counterparts,
    find_notches,
    is_ripple,
    nearest,
)
from fdtdgnss.studies.compare.simulated import SimulatedDip, renormalised, simulated_notches

_INTO_LOADS = 0.5  # of the power: with more, S11 shows the network and not the antenna
_CLOSE_CALL = 1.5  # in unlikeness
_UNLIKE = 5.0
_CLEARLY_BETTER = 0.5  # of the rms residual
_PHASE_MATTERS = 0.025  # a misfit from which the magnitude is tried alone
_RIPPLE = (
    "The sweep has a row of like dips, so none is taken for the resonance and there is no shift. "
    "That is the ripple of a cable: calibrate at the antenna's end of it."
)


@dataclass(frozen=True, eq=False)
class SweepComparison:
    sweep: Sweep
    trace: Trace  # the whole sweep, as it was compared
    dips: tuple[DipComparison, ...]  # those that serve a design frequency and were found
    causes: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def shift_mhz(self) -> float | None:
        return self.dips[0].f_mhz.difference if self.dips else None

    @property
    def shift_mhz_err(self) -> float | None:
        return self.dips[0].f_mhz.difference_err if self.dips else None

    def summary(self) -> dict[str, Any]:
        return {
            "file": self.sweep.name,
            "has_phase": self.trace.has_phase,
            "reference_ohm": self.trace.ohm,
            "shift_mhz": self.shift_mhz,
            "shift_mhz_err": self.shift_mhz_err,
            "dips": [dip.summary() for dip in self.dips],
            "causes": list(self.causes),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }


def compare_sweep(result: Result, sweep: Sweep) -> SweepComparison:
    check_overlap(result, sweep.name, sweep.frequency_mhz)
    compared = [_compared(result, sweep, trace) for trace in _traces(result, sweep)]
    best = compared[0]
    for other in compared[1:]:
        if other.dips and (not best.dips or _rms(other) < _CLEARLY_BETTER * _rms(best)):
            best = other
    if best.trace.has_phase and best.dips and best.dips[0].alignment.misfit > _PHASE_MATTERS:
        trace, seen = best.trace, best.dips[0].coupling
        by_phase = None if seen is None else "over" if seen.measured > 1 else "under"
        coupling = sweep.coupling or by_phase
        bare = _compared(result, sweep, Trace(trace.f, np.abs(trace.values), trace.ohm, coupling))
        if bare.dips and _rms(bare) < _CLEARLY_BETTER**2 * _rms(best):
            return bare
    return best


def _rms(comparison: SweepComparison) -> float:
    return comparison.dips[0].alignment.rms


def check_overlap(result: Result, name: str, f: np.ndarray) -> None:
    low, high = result.band
    if f[-1] <= low or f[0] >= high:
        raise InputError(
            f"{name} runs from {f[0]:.8g} to {f[-1]:.8g} MHz and the simulation from {low:g} "
            f"to {high:g} MHz, so they do not overlap. Check that they are of the same antenna, "
            "and the file's unit (--unit); or simulate a wider `band`."
        )


def _traces(result: Result, sweep: Sweep) -> list[Trace]:
    """A cable turns S11 only against its own impedance: the model's, or else the file's."""
    f, reference, ohm = sweep.frequency_mhz, sweep.reference_ohm, result.reference_ohm
    saved_ohm = float(np.interp(np.mean(result.band), f, reference.real))
    as_saved = Trace(f, sweep.values, saved_ohm, sweep.coupling)
    if sweep.s11 is None or np.all(reference == ohm):
        return [as_saved]
    converted = Trace(f, renormalised(sweep.s11, reference, ohm), ohm)
    return [converted, as_saved] if np.all(reference == as_saved.ohm) else [converted]


def _compared(result: Result, sweep: Sweep, trace: Trace) -> SweepComparison:
    notes, warnings, dips = [*sweep.notes, *_readings(result, sweep, trace)], [], []
    if obstacle := _obstacle(result, trace):
        return SweepComparison(sweep, trace, (), (), tuple(notes), (obstacle,))
    simulated = simulated_notches(result, trace.ohm)
    served: dict[Notch, tuple[float, ...]] = {}
    for f in result.design_mhz:
        if own := nearest(simulated, f):
            served[own] = (*served.get(own, ()), f)
    own_dips = [SimulatedDip(result, own) for own in served]
    paired = any(len(dip.poles) > 1 for dip in own_dips)
    measured = find_notches(trace.f, np.abs(trace.values), paired)
    swept = float(trace.f[0]), float(trace.f[-1])
    choices = [counterparts(own, simulated, measured, swept) for own in served]
    for dip, ranked in zip(own_dips, choices, strict=True):
        claims = [other[0] for other in choices if other and other is not ranked]
        free = [(c, n) for c, n in ranked if not any(n == m and cost < c for cost, m in claims)]
        if not free:
            warnings.append(_not_found(dip.notch, measured, swept))
            continue
        if is_ripple(free[0][1], simulated, measured):
            warnings.append(_RIPPLE)
            continue
        best, *rivals = alignments(dip, trace, free[0][1])
        dips.append(DipComparison.of(served[dip.notch], best))
        warnings += _alignment_warnings(best, free)
        notes += [] if why_unclear(best) else _other_regime(best, rivals)
    if not served:
        warnings.append("The simulated S11 has no dip in its band, so there is no shift to give.")
    causes = [cause for dip in dips for cause in dip_causes(dip)]
    return SweepComparison(sweep, trace, tuple(dips), tuple(causes), tuple(notes), tuple(warnings))


def _obstacle(result: Result, trace: Trace) -> str | None:
    if len(trace.f) < FEWEST_POINTS:
        return f"A resonance cannot be found in fewer than {FEWEST_POINTS} points."
    if np.max(10 ** (result.mismatch_db() / 10) - np.abs(result.s11()) ** 2) > _INTO_LOADS:
        return (
            "What this antenna reflects goes into the loads of its network, so a dip of S11 does "
            "not mark its resonance, and no shift is given. Measure one port without the network, "
            'and compare it with a run that has network = "direct".'
        )
    return None


def _readings(result: Result, sweep: Sweep, trace: Trace) -> list[str]:
    notes = []
    if np.any(sweep.reference_ohm != trace.ohm):
        how = "converted to" if trace.has_phase or sweep.s11 is not None else "taken as against"
        notes.append(f"The file's S11 is {how} {trace.ohm:g} Ω.")
    if trace.ohm != result.reference_ohm:
        notes.append(f"The simulation is converted to the file's {trace.ohm:g} Ω.")
    if sweep.s11 is not None and not trace.has_phase:
        notes.append(
            "The phase is not that of this antenna behind a cable, so the magnitude is fitted."
        )
    if sweep.parameter != "S11":
        notes.append(f"The file's {sweep.parameter} is compared with the model's input.")
    return notes


def _not_found(own: Notch, measured: list[Notch], swept: tuple[float, float]) -> str:
    wanted = f"the simulated one at {own.centre:.1f} MHz"
    closest = nearest(measured, own.centre)
    found = f"The sweep has no resonance to set beside {wanted}, so there is no shift."
    if closest and abs(closest.centre / own.centre - 1) > FARTHEST:
        found += f" Its dip at {closest.centre:.1f} MHz is more than {100 * FARTHEST:g} % away."
    elif closest:
        found += f" Its dip at {closest.centre:.1f} MHz is too unlike it in width or depth."
    if swept[0] > own.centre * (1 - FARTHEST) or swept[1] < own.centre * (1 + FARTHEST):
        return f"{found} The resonance may lie at or beyond an end of the sweep: widen it."
    return found if closest else f"{found} Look for an open or a shorted feed."


def _alignment_warnings(alignment: Alignment, ranked: list[tuple[float, Notch]]) -> list[str]:
    the_dip = f"The dip at {alignment.measured['f_mhz']:.1f} MHz"
    warnings = []
    if len(ranked) > 1 and ranked[1][0] - ranked[0][0] < _CLOSE_CALL:
        warnings.append(
            f"{the_dip} is taken for the simulated one, but that at {ranked[1][1].centre:.1f} MHz "
            "is nearly as like it. A sweep of the right one alone settles it."
        )
    elif ranked[0][0] > _UNLIKE:
        warnings.append(
            f"{the_dip} is far from the simulated one, or unlike it: it may be another."
        )
    if reason := why_unclear(alignment):
        warnings.append(f"{the_dip} gives its frequency only: {reason}.")
    elif (loss := alignment.measured["line_loss_db"]) < LEAST_LINE_LOSS_DB:
        warnings.append(f"The sweep is {-loss:.1f} dB too high all over. Check the calibration.")
    return warnings


def _other_regime(best: Alignment, rivals: list[Alignment]) -> list[str]:
    is_known = best.trace.has_phase or (best.trace.coupling and len(best.dip.poles) == 1)
    if is_known or "q0" not in best.measured:
        return []
    taken = (
        "A magnitude does not tell overcoupled from undercoupled, so the reading nearer to the "
        "simulation is taken"
    )
    if len(best.dip.poles) > 1:
        return [f"{taken} for each mode. A sweep with phase settles it."]
    q0s = [one.measured["q0"] for one in rivals[:1]]
    return [f"{taken}; the other has Q0 = {q0:.3g}. --coupling settles it." for q0 in q0s]
