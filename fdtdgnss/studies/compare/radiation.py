"""A measured axial ratio or gain against frequency, beside a result."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.radiation import Curve, RadiationSweep
from fdtdgnss.result import Result
from fdtdgnss.studies.compare.causes import shift_cause
from fdtdgnss.studies.compare.difference import Difference, summarised
from fdtdgnss.studies.compare.notches import FARTHEST
from fdtdgnss.studies.compare.optimum import Optimum, optima
from fdtdgnss.studies.compare.patterns import LEAST_AXIAL_RATIO_DB, gain_cause, gain_error
from fdtdgnss.studies.compare.sweeps import check_overlap

_POINTS = 1201
_PEAK_POINTS, _PEAK_STEP_DEG = 201, 5  # of the search for the highest of all directions
_AT_BORESIGHT_DEG = 0.5
_WEAK_HAND_DB = 6.0  # below the other hand: its level then says little about the antenna
_NEAR_DESIGN = 0.03  # of the frequency
_LEAST_SHIFT = 0.0002  # of the frequency
_LEAST_MISMATCH_DB = 0.3


@dataclass(frozen=True, eq=False)
class CurveComparison:
    """Of one curve round one design frequency. What either side does not show is None."""

    measured: Curve
    simulated: Curve
    design_mhz: float
    at_design_db: Difference | None
    best_mhz: Difference | None = None
    best_db: Difference | None = None
    band_low_mhz: Difference | None = None  # these three of the 3 dB band round the best
    band_high_mhz: Difference | None = None
    bandwidth_mhz: Difference | None = None

    def summary(self) -> dict[str, Any]:
        figures = {name: one for name, one in vars(self).items() if name.endswith(("db", "mhz"))}
        return {
            "title": self.measured.title,
            "quantity": self.measured.quantity,
            "polarisation": self.simulated.polarisation,
            "unit": self.measured.unit,
            "direction": self.simulated.direction,
            "design_mhz": figures.pop("design_mhz"),
            **{name: summarised(one) for name, one in figures.items()},
        }


@dataclass(frozen=True, eq=False)
class RadiationComparison:
    sweep: RadiationSweep
    curves: tuple[CurveComparison, ...]
    leading: CurveComparison | None  # the one that gives the shift
    causes: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def shift(self) -> Difference | None:
        return self.leading.best_mhz if self.leading else None

    def summary(self) -> dict[str, Any]:
        return {
            "file": self.sweep.name,
            "shift_mhz": self.shift and self.shift.difference,
            "shift_mhz_err": self.shift and self.shift.difference_err,
            "shift_of": self.leading and self.leading.measured.title,
            "curves": [curve.summary() for curve in self.curves],
            "causes": list(self.causes),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }


def compare_radiation(result: Result, sweep: RadiationSweep) -> RadiationComparison:
    if not result.radiates:
        raise InputError(
            f"{sweep.name} holds an axial ratio or a gain, and {result.name} has no far field."
        )
    compared: list[CurveComparison] = []
    notes, warnings = list(sweep.notes), []
    for curve in sweep.curves:
        check_overlap(result, sweep.name, curve.frequency_mhz)
        simulated = _simulated(result, curve)
        if result.half_space and np.cos(np.radians(simulated.theta_deg or 0)) < -1e-9:
            raise InputError(
                f"{sweep.name} looks towards {curve.direction}, below the simulation's infinite "
                "ground. Simulate the ground plane on which it was measured."
            )
        compared += _compared(result, curve, simulated)
        notes += _notes(result, curve, simulated)
    ratios, gains = (
        [one for one in compared if one.measured is curve]
        for curve in (sweep.axial_ratio, sweep.gain)
    )
    notes += [_bands(one) for one in ratios if not one.bandwidth_mhz]
    leading = next((one for one in (*ratios, *gains) if one.best_mhz), None)
    if not leading or (ratios and leading not in ratios):
        warnings.append(_why_no_shift((ratios or gains)[0]))
    causes = [_shift(result, leading), *map(_depth, ratios), *(_gain(result, one) for one in gains)]
    return RadiationComparison(
        sweep,
        tuple(compared),
        leading,
        tuple(dict.fromkeys(filter(None, causes))),
        tuple(dict.fromkeys(notes)),
        tuple(warnings),
    )


def _simulated(result: Result, curve: Curve) -> Curve:
    """The same quantity in the same direction, over the result's whole band."""
    theta = result.boresight[0] if curve.theta_deg is None else curve.theta_deg
    phi = result.boresight[1] if curve.phi_deg is None else curve.phi_deg
    f = np.linspace(*result.band, _PEAK_POINTS if curve.is_peak else _POINTS)
    like = replace(curve, frequency_mhz=f, theta_deg=theta, phi_deg=phi)
    if curve.is_axial_ratio:
        return replace(like, db=result.axial_ratio(f, theta, phi))
    hand = str(curve.polarisation)
    if hand == "circular":
        hand = max(("rhcp", "lhcp"), key=lambda one: result.gain(f, theta, phi, one).max())
    thetas, phis = np.array([theta]), np.array([phi])
    if curve.is_peak:
        thetas, phis = np.arange(0, 181, _PEAK_STEP_DEG), np.arange(0, 360, 2 * _PEAK_STEP_DEG)
    if curve.quantity == "directivity":
        db = result.directivity(f, thetas, phis, hand)
    else:
        db = result.gain(f, thetas, phis, hand, realised=curve.quantity == "realised gain")
    return replace(like, polarisation=hand, db=db.max(axis=(1, 2)))


def _compared(result: Result, measured: Curve, simulated: Curve) -> list[CurveComparison]:
    """One for each design frequency that the file reaches, or whose optimum it shows."""
    is_weak = _other_hand_db(result, simulated) > _WEAK_HAND_DB
    ours, theirs = ([], []) if is_weak else (optima(simulated), optima(measured))
    found, served = [], set()
    for design in result.design_mhz:
        levels = _at(simulated, design), _at(measured, design)
        at_design = Difference(*levels, _level_error(result, simulated, design))
        one = CurveComparison(
            measured, simulated, design, None if np.isnan(levels[1]) else at_design
        )
        own = _serving(simulated, ours, design, result.design_mhz)
        seen = own and _serving(measured, theirs, own.f_mhz, _rivals(result, simulated, ours))
        if own and seen and own not in served:
            served.add(own)
            one = _with_optima(result, one, own, seen)
        found.append(one)
    return [one for one in found if one.at_design_db or one.best_mhz] or found[:1]


def _rivals(result: Result, simulated: Curve, ours: list[Optimum]) -> tuple[float, ...]:
    """The simulated optima of all bands, among which the measured ones are shared out."""
    serving = (_serving(simulated, ours, f, result.design_mhz) for f in result.design_mhz)
    return tuple(one.f_mhz for one in serving if one)


def _serving(
    curve: Curve, found: list[Optimum], f_mhz: float, rivals: tuple[float, ...]
) -> Optimum | None:
    """The best optimum near that frequency that is not nearer to another of `rivals`."""
    near = [
        one
        for one in found
        if abs(one.f_mhz / f_mhz - 1) <= FARTHEST
        and all(abs(one.f_mhz - f_mhz) <= abs(one.f_mhz - rival) for rival in rivals)
    ]
    sign = 1 if curve.is_axial_ratio else -1
    best = min(near, key=lambda one: sign * one.db, default=None)
    if best is None:
        return None
    # A ripple on the flank of an optimum that lies beyond the end of the sweep is none.
    f = curve.frequency_mhz
    own = np.abs(f - f_mhz) <= np.abs(f[:, None] - np.array(rivals)).min(axis=1)
    own &= np.abs(f / f_mhz - 1) <= FARTHEST
    return None if np.any(sign * curve.db[own] < sign * best.db - LEAST_AXIAL_RATIO_DB) else best


def _with_optima(
    result: Result, one: CurveComparison, own: Optimum, seen: Optimum
) -> CurveComparison:
    modes = sorted(result.modes, key=lambda mode: abs(mode.f0_mhz - own.f_mhz))[:2]
    near = [mode for mode in modes if abs(mode.f0_mhz / own.f_mhz - 1) <= FARTHEST]
    # An optimum moves with the modes that make it.
    error = max((mode.errors["f0_mhz"] for mode in near if "f0_mhz" in mode.errors), default=None)
    one = replace(
        one,
        best_mhz=Difference(own.f_mhz, seen.f_mhz, error, seen.f_mhz_err),
        best_db=Difference(own.db, seen.db, _level_error(result, one.simulated, own.f_mhz)),
    )
    ours, theirs = _band(one.simulated, own), _band(one.measured, seen)
    low, high, width = (
        None if np.isnan(simulated + measured) else Difference(simulated, measured)
        for simulated, measured in zip(ours, theirs, strict=True)
    )
    return replace(one, band_low_mhz=low, band_high_mhz=high, bandwidth_mhz=width)


def _band(curve: Curve, best: Optimum) -> tuple[float, float, float]:
    """Its ends and its width. NaN for an end that the sweep does not reach."""
    f = curve.frequency_mhz
    bands = curve.bands_mhz(best.db)
    low, high = next((one for one in bands if one[0] <= best.f_mhz <= one[1]), (f[0], f[-1]))
    low, high = (end if f[0] < end < f[-1] else np.nan for end in (low, high))
    return low, high, high - low


def _at(curve: Curve, f_mhz: float) -> float:
    return float(np.interp(f_mhz, curve.frequency_mhz, curve.db, left=np.nan, right=np.nan))


def _level_error(result: Result, simulated: Curve, f_mhz: float) -> float | None:
    """A result has error bars towards its boresight only."""
    own, theta = np.radians([result.boresight[0], simulated.theta_deg or 0])
    turn = np.radians((simulated.phi_deg or 0) - result.boresight[1])
    cosine = np.cos(own) * np.cos(theta) + np.sin(own) * np.sin(theta) * np.cos(turn)
    if simulated.is_peak or cosine < np.cos(np.radians(_AT_BORESIGHT_DEG)):
        return None

    def error(name: str) -> float | None:
        known = result.errors.get(name)
        return None if known is None else float(np.interp(f_mhz, result.frequency_mhz, known))

    if simulated.is_axial_ratio:
        return error("axial_ratio_db")
    return gain_error(simulated.quantity, str(simulated.polarisation), error)


def _other_hand_db(result: Result, simulated: Curve) -> float:
    """By how much the other hand is the stronger where the antenna is most nearly circular."""
    if simulated.polarisation not in ("rhcp", "lhcp"):
        return 0.0
    where = result.frequency_mhz, simulated.theta_deg, simulated.phi_deg
    lead = result.gain(*where, "lhcp") - result.gain(*where, "rhcp")
    lead = lead if simulated.polarisation == "rhcp" else -lead
    # Each design frequency may have a hand of its own.
    near = [np.abs(where[0] / f - 1) <= _NEAR_DESIGN for f in result.design_mhz]
    return float(min(lead[own][np.abs(lead[own]).argmax()] for own in near))


def _bands(one: CurveComparison) -> str:
    """In words, where the two have no whole band to set side by side."""

    def where(curve: Curve) -> str:
        bands = curve.bands_mhz()
        if not bands:
            return "nowhere"
        low, high = min(
            bands, key=lambda ends: max(ends[0] - one.design_mhz, one.design_mhz - ends[1])
        )
        is_cut = low == curve.frequency_mhz[0] or high == curve.frequency_mhz[-1]
        return f"{'at least ' * bool(is_cut)}from {low:.1f} to {high:.1f} MHz"

    return (
        f"The measured axial ratio is within 3 dB {where(one.measured)}, and the simulated one "
        f"{where(one.simulated)}."
    )


def _why_no_shift(one: CurveComparison) -> str:
    title = one.measured.title
    if not optima(one.simulated):
        return f"The simulated {title} has no clear optimum in its band, so it gives no shift."
    return (
        f"The measured {title} has no clear optimum to set beside the simulated one, so it gives "
        "no shift. It may lie at or beyond an end of the sweep."
    )


def _shift(result: Result, one: CurveComparison | None) -> str | None:
    if one is None or one.best_mhz is None:
        return None
    subject = f"The {'best' if one.measured.is_axial_ratio else 'peak of the'} {one.measured.title}"
    return shift_cause(subject, one.best_mhz, _LEAST_SHIFT * one.design_mhz, result)


def _depth(one: CurveComparison) -> str | None:
    ratio = one.best_db or one.at_design_db
    if ratio is None or not ratio.exceeds(LEAST_AXIAL_RATIO_DB):
        return None
    levels = f"{ratio.measured:.1f} dB, not {ratio.simulated:.1f} dB"
    if not one.best_db:
        return f"The axial ratio at {one.design_mhz:g} MHz is {levels}."
    return (
        f"The best axial ratio is {levels}, which no shift explains. Look at what splits the two "
        "modes, at the feed's place and the ground plane, and at the probe of the range."
    )


def _gain(result: Result, one: CurveComparison) -> str | None:
    """At the peak if there is one, since a shift does not change that."""
    gain, lead = one.best_db or one.at_design_db, _other_hand_db(result, one.simulated)
    if gain is None:
        return None
    if lead > _WEAK_HAND_DB:
        other = "lhcp" if one.simulated.polarisation == "rhcp" else "rhcp"
        main = _simulated(result, replace(one.measured, polarisation=other))
        if one.measured.db.max() < (main.db.max() + one.simulated.db.max()) / 2:
            return None
        return (
            f"The measured {one.measured.title} is like the simulation's {other.upper()}: the "
            "antenna may be built as the mirror image, or the file names the other hand."
        )
    place = "at its peak" if one.best_db else f"at {one.design_mhz:g} MHz"
    return gain_cause(f"{one.measured.title} {place}", one.measured.quantity, gain)


def _notes(result: Result, curve: Curve, simulated: Curve) -> list[str]:
    notes = []
    if curve.theta_deg is None and not curve.is_peak:
        notes.append("The file names no direction, so the model's boresight is taken.")
    if curve.polarisation == "circular":
        hand = str(simulated.polarisation).upper()
        notes.append(f"The file names no hand, so the simulation's main one is taken: {hand}.")
    if curve.quantity == "gain" and not result.impressed:
        f = curve.frequency_mhz.clip(*result.band)
        loss = float(np.max(result.gain(f) - result.gain(f, realised=True)))
        hand = "gain" if simulated.polarisation == "total" else str(simulated.polarisation)
        if loss > _LEAST_MISMATCH_DB:
            notes.append(
                f"The file does not call its {curve.title} realised, so the simulated one leaves "
                f"out the mismatch, up to {loss:.1f} dB in this sweep. If it holds that, as a "
                f"chamber's mostly does, give --quantity realised-{hand}."
            )
    return notes
