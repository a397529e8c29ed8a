"""A measured pattern beside a result, in up to two cuts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdtdgnss.analysis import polarisation
from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns import Pattern
from fdtdgnss.result import Result
from fdtdgnss.studies.compare.difference import Difference, summarised
from fdtdgnss.studies.compare.pattern_cuts import CutComparison, compared_cuts

_NEAR_BORESIGHT = 10.0  # degrees
_OTHER_FRAME = 45.0  # degrees between the two peaks
_FLAT_DB = 3.0
_AMPLIFIED_DB = 10.0
# Less is not worth a sentence: a chamber is seldom better.
_LEAST_GAIN_DB, LEAST_AXIAL_RATIO_DB, _LEAST_BEAMWIDTH = 0.5, 1.0, 0.1
_GAIN_CURVES = {"rhcp": "rhcp_gain_dbic", "lhcp": "lhcp_gain_dbic"}


@dataclass(frozen=True, eq=False)
class PatternComparison:
    pattern: Pattern
    f_mhz: float
    cuts: tuple[CutComparison, ...]
    direction: tuple[float, float]  # θ and φ of the next three
    gain_db: Difference | None  # of the pattern's quantity and main polarisation, if absolute
    axial_ratio_db: Difference | None
    senses: tuple[str, str] | None  # simulated and measured
    causes: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        return {
            "file": self.pattern.name,
            "f_mhz": self.f_mhz,
            "quantity": self.pattern.quantity if self.pattern.levels else None,
            "polarisation": self.pattern.main_polarisation,
            "theta_deg": self.direction[0],
            "phi_deg": self.direction[1],
            "gain_db": summarised(self.gain_db),
            "axial_ratio_db": summarised(self.axial_ratio_db),
            "sense": self.senses and dict(zip(("simulated", "measured"), self.senses, strict=True)),
            "cuts": [cut.summary() for cut in self.cuts],
            "causes": list(self.causes),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }


def compare_pattern(result: Result, pattern: Pattern) -> PatternComparison:
    f_mhz = pattern.f_mhz or result.design_mhz[0]
    _check(result, pattern, f_mhz)
    cuts = compared_cuts(result, pattern, f_mhz)
    main = pattern.main_polarisation
    cut, n, at_boresight = _reference_direction(result, cuts, main)

    def error(name: str) -> float | None:
        known = at_boresight and name in result.errors
        return float(np.interp(f_mhz, result.frequency_mhz, result.errors[name])) if known else None

    gain = axial_ratio = senses = None
    if main and pattern.absolute:
        ours, theirs = (float(level[n]) for level in cut.levels[main])
        gain = Difference(ours, theirs, gain_error(pattern.quantity, main, error))
    if cut.axial_ratio_db is not None and not np.isnan(cut.axial_ratio_db[1][n]):
        ours, theirs = (float(ratio[n]) for ratio in cut.axial_ratio_db)
        axial_ratio = Difference(ours, theirs, error("axial_ratio_db"))
        if {"rhcp", "lhcp"} <= cut.levels.keys():
            senses = _sense(cut, n, 0), _sense(cut, n, 1)
    warnings = _warnings(cuts, main)
    return PatternComparison(
        pattern,
        f_mhz,
        tuple(cuts),
        (float(cut.theta[n]), float(cut.phi[n])),
        gain,
        axial_ratio,
        senses,
        () if warnings else tuple(_causes(pattern, cuts, gain, axial_ratio, senses)),
        (*pattern.notes, *_notes(result, pattern, f_mhz)),
        tuple(warnings),
    )


def _check(result: Result, pattern: Pattern, f_mhz: float) -> None:
    if not result.radiates:
        raise InputError(f"{pattern.name} is a pattern, and {result.name} has no far field.")
    low, high = result.band
    if not low <= f_mhz <= high:
        raise InputError(
            f"{pattern.name} is at {f_mhz:.8g} MHz, and the simulation runs from {low:g} to "
            f"{high:g} MHz. Check that they are of the same antenna, or simulate a wider `band`."
        )


def _reference_direction(
    result: Result, cuts: list[CutComparison], main: str | None
) -> tuple[CutComparison, int, bool]:
    """The boresight if the file has it, and else the file's best direction."""
    angles = [
        np.where(np.isnan(cut.merit(main)), np.inf, cut.degrees_from(*result.boresight))
        for cut in cuts
    ]
    k = min(range(len(cuts)), key=lambda k: angles[k].min())
    if angles[k].min() <= _NEAR_BORESIGHT:
        return cuts[k], int(angles[k].argmin()), True
    best = max(cuts, key=lambda cut: np.nanmax(cut.merit(main)))
    return best, int(np.nanargmax(best.merit(main))), False


def gain_error(quantity: str, main: str, error: Callable[[str], float | None]) -> float | None:
    if quantity == "directivity" and main not in _GAIN_CURVES:
        return error("directivity_dbi")
    own = error(_GAIN_CURVES.get(main, "gain_dbi"))
    if quantity != "realised gain" or own is None:
        return own
    # The mismatch is the same for every polarisation, and only this curve holds its error bar.
    return max(own, error("realised_rhcp_gain_dbic") or 0)


def gain_cause(subject: str, quantity: str, gain: Difference) -> str | None:
    if not gain.exceeds(_LEAST_GAIN_DB):
        return None
    why = "another ground plane"
    if quantity != "directivity":
        more = "more loss, a mismatch or a cable in the measured gain, "
        why = f"{more if gain.difference < 0 else ''}the range's calibration, or {why}"
    if gain.difference > _AMPLIFIED_DB:
        why = "an amplifier in the measured gain, or levels that are not calibrated"
    how = "higher" if gain.difference > 0 else "lower"
    return f"The {subject} is {abs(gain.difference):.1f} dB {how}: {why}."


def _sense(cut: CutComparison, n: int, side: int) -> str:
    assert cut.axial_ratio_db is not None
    if cut.axial_ratio_db[side][n] >= polarisation.LINEAR_FROM_DB:
        return "linear"
    return "RHCP" if cut.levels["rhcp"][side][n] > cut.levels["lhcp"][side][n] else "LHCP"


def _causes(
    pattern: Pattern,
    cuts: list[CutComparison],
    gain: Difference | None,
    axial_ratio: Difference | None,
    senses: tuple[str, str] | None,
) -> list[str]:
    causes = []
    if senses and set(senses) == {"RHCP", "LHCP"}:
        causes.append(
            f"The antenna measures {senses[1]} and simulates {senses[0]}: it is built as the "
            "mirror image, or the file names the hands the other way round."
        )
    if gain and (cause := gain_cause(pattern.quantity, pattern.quantity, gain)):
        causes.append(cause)
    if (
        axial_ratio
        and axial_ratio.exceeds(LEAST_AXIAL_RATIO_DB)
        and min(axial_ratio.simulated, axial_ratio.measured) < polarisation.LINEAR_FROM_DB
    ):
        causes.append(
            f"The axial ratio is {axial_ratio.measured:.1f} dB, not {axial_ratio.simulated:.1f} "
            "dB. A small shift of the resonance does that to a narrow antenna: compare a sweep too."
        )
    widths = [cut.beamwidth_deg for cut in cuts if cut.beamwidth_deg]
    if any(width.exceeds(_LEAST_BEAMWIDTH * width.simulated) for width in widths):
        causes.append(
            "The beamwidth differs: look at the ground plane, the mount and currents on the cable."
        )
    return causes


def _notes(result: Result, pattern: Pattern, f_mhz: float) -> list[str]:
    notes = []
    if pattern.f_mhz is None:
        notes.append(f"The file names no frequency, so {f_mhz:g} MHz is taken. See --frequency.")
    if pattern.levels and not pattern.absolute:
        notes.append("The levels are relative, so each pattern is normalised to its own peak.")
    if {"co", "cross"} & pattern.levels.keys():
        notes.append("Co-polar is taken as the simulation's main polarisation (Ludwig's third).")
    if {"vertical", "horizontal"} & pattern.levels.keys():
        notes.append("Vertical is taken as the θ component, and horizontal as the φ component.")
    if result.half_space:
        notes.append(
            "The simulated ground is infinite, so nothing is compared below the horizon, and a "
            "real one differs near it."
        )
    return notes


def _warnings(cuts: list[CutComparison], main: str | None) -> list[str]:
    for cut in cuts if main else ():
        ours, theirs = cut.levels[str(main)]
        peak, best = int(np.nanargmax(theirs)), int(np.nanargmax(ours))
        apart = cut.degrees_from(cut.theta[best], cut.phi[best])[peak]
        if apart > _OTHER_FRAME and theirs[peak] - theirs[best] > _FLAT_DB:
            return [
                f"The measured peak is {apart:.0f}° from the simulated one. The file's angles may "
                "count from another axis; they are compared as they stand."
            ]
    return []
