"""Comparing a result with measurements."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from fdtdgnss.engines.choice import obeys_engine
from fdtdgnss.errors import InputError
from fdtdgnss.measured import Pattern, PhaseCalibration, RadiationSweep, Sweep, load_measurement
from fdtdgnss.result import Result
from fdtdgnss.result.file import read_result
from fdtdgnss.simulation.cache import remembering
from fdtdgnss.simulation.runs import Progress
from fdtdgnss.studies.compare.calibration import Calibration, calibrate, check_fittable
from fdtdgnss.studies.compare.corrections import CorrectionComparison, compare_corrections
from fdtdgnss.studies.compare.difference import Difference
from fdtdgnss.studies.compare.patterns import PatternComparison, compare_pattern
from fdtdgnss.studies.compare.radiation import RadiationComparison, compare_radiation
from fdtdgnss.studies.compare.solves import Solves
from fdtdgnss.studies.compare.sources import Measured, is_calibration, listed, measurements
from fdtdgnss.studies.compare.sweeps import SweepComparison, compare_sweep
from fdtdgnss.studies.compare.trimming import Trim, advise

_DRAFT = "The result is a draft, so it has no error bars to judge a difference by."
_DRAFT_FIT = " The fitted values hold its mesh error, have no uncertainty, and suit only drafts."
_NOT_FITTED = "The fit is to S11 alone. The axial ratio and the gain are compared, and not fitted."
_SAME_SHIFT, _SAME_BAND = 0.001, 0.05  # of the frequency


@dataclass(frozen=True, eq=False)
class Comparison:
    result: Result
    sweeps: tuple[SweepComparison, ...]
    patterns: tuple[PatternComparison, ...]
    radiation: tuple[RadiationComparison, ...] = ()  # axial ratio and gain against frequency
    fit: Calibration | None = None
    trim: Trim | None = None  # only from a fit that explains the sweep
    evaluations: int = 0  # trials, drafts included

    @property
    def shift_mhz(self) -> float | None:
        """Measured less simulated: of the first sweep's dip, or else of the best axial ratio."""
        return next((shift.difference for shift in self._shifts.values()), None)

    @property
    def _shifts(self) -> dict[str, Difference]:
        """By what they are of, the most telling first. A gain's peak is broad, and comes last."""
        shifts = {}
        if self.sweeps and self.sweeps[0].dips:
            shifts["S11"] = self.sweeps[0].dips[0].f_mhz
        leading = [one.leading for one in self.radiation if one.leading]
        for curve in sorted(leading, key=lambda one: not one.measured.is_axial_ratio):
            assert curve.best_mhz is not None
            shifts.setdefault(curve.measured.title, curve.best_mhz)
        return shifts

    @property
    def causes(self) -> list[str]:
        """What S11 and the axial ratio show together."""
        match, ratio = (self._shifts.get(name) for name in ("S11", "axial ratio"))
        if not (match and ratio and abs(ratio.simulated / match.simulated - 1) < _SAME_BAND):
            return []
        moves = (
            f"The dip of S11 has moved by {match.difference:+z.1f} MHz and the best axial ratio by "
            f"{ratio.difference:+z.1f} MHz"
        )
        uncertainty = (match.measured_err or 0) + (ratio.measured_err or 0)
        if abs(match.difference - ratio.difference) <= max(
            uncertainty, _SAME_SHIFT * match.simulated
        ):
            return [f"{moves}: the two agree."]
        return [
            f"{moves}, which no permittivity explains alone. Check that both were measured on the "
            "same ground plane, and then the feed and what splits the two modes."
        ]

    @property
    def warnings(self) -> list[str]:
        fitted, warnings = bool(self.fit and self.fit.values), []
        if not self.result.errors:
            warnings.append(_DRAFT + _DRAFT_FIT * fitted)
        if fitted and len(dips := self.sweeps[0].dips) > 1:
            warnings.append(f"Only the dip at {dips[0].f_mhz.measured:.1f} MHz is fitted.")
        return warnings + [_NOT_FITTED] * bool(self.fit and self.radiation)

    def summary(self) -> dict[str, Any]:
        """Ready for JSON."""
        subject, shift = next(iter(self._shifts.items()), (None, None))
        return {
            "model": self.result.name,
            "accuracy": self.result.accuracy,
            "engine": self.result.engine,
            "shift_mhz": self.shift_mhz,
            "shift_mhz_err": shift and shift.difference_err,
            "shift_of": subject,
            "sweeps": [one.summary() for one in self.sweeps],
            "patterns": [one.summary() for one in self.patterns],
            "radiation": [one.summary() for one in self.radiation],
            "causes": self.causes,
            "fit": self.fit and self.fit.summary(),
            "trim": self.trim and self.trim.summary(),
            "evaluations": self.evaluations,
            "warnings": self.warnings,
        }


@obeys_engine
def compare(
    result: Result | PhaseCalibration | str | os.PathLike[str],
    measured: Measured | Iterable[Measured],
    *,
    fit: bool = False,
    engine: str | None = None,
    progress: Progress | None = None,
    elevation_mask: float | None = None,
    weighting: str | None = None,
    reference_point: ArrayLike | None = None,
    north: float | None = None,
    **reading: Any,
) -> Comparison | CorrectionComparison:
    """Set a result, or its file, beside one or more sweeps and patterns, or their files.

    Only `fit` needs the solver. `reading` takes the keywords of `load_measurement`.

    With an ANTEX calibration, phase centres are compared, under the keywords of `Result.gnss`.
    `result` may then be another calibration.
    """
    sources = listed(measured)
    view = {
        "elevation_mask": elevation_mask,
        "weighting": weighting,
        "reference_point": reference_point,
        "north": north,
    }
    if isinstance(result, PhaseCalibration) or any(map(is_calibration, (result, *sources))):
        return _phase_centres(result, sources, fit, view, reading)
    if any(value is not None for value in view.values()):
        raise InputError("--mask, --weighting, --reference-point and --north are for ANTEX files.")
    result = result if isinstance(result, Result) else read_result(result)
    found = measurements(sources, result.design_mhz[0], reading)
    sweeps = [one for one in found if isinstance(one, Sweep)]
    radiation: list[object] = [one.radiation if isinstance(one, Sweep) else one for one in found]
    if not result.radiates:  # a sweep's further columns are then no reason to refuse it
        radiation = list(found)
    if fit:
        check_fittable(result.model)
        if len(sweeps) != 1:
            raise InputError(
                f"--fit needs one sweep of S11, and {len(sweeps)} are given. An axial ratio, a "
                "gain or a pattern is compared without --fit, and is not fitted."
            )
    with threadpool_limits(1):  # the matrices are tiny, and threads only wait for each other
        comparison = Comparison(
            result,
            tuple(compare_sweep(result, one) for one in sweeps),
            tuple(compare_pattern(result, one) for one in found if isinstance(one, Pattern)),
            tuple(
                compare_radiation(result, one)
                for one in radiation
                if isinstance(one, RadiationSweep)
            ),
        )
        return _fitted(comparison, Solves(result, progress)) if fit else comparison


def _phase_centres(
    first: Any, others: list[Any], fit: bool, view: dict[str, Any], reading: dict[str, Any]
) -> CorrectionComparison:
    if len(others) > 1 or not is_calibration(others[0]):
        raise InputError(
            "A calibration is compared by itself: give a result or an ANTEX file, and then one "
            "ANTEX file."
        )
    given = {name: value for name, value in reading.items() if value is not None}
    frequency, antenna = given.pop("frequency", None), given.pop("antenna", None)
    if unused := ["fit"] * fit + list(given):
        raise InputError(f"--{unused[0]} does not apply to a calibration.")
    files = [one for one in (first, *others) if isinstance(one, str | os.PathLike)]
    files = list(filter(is_calibration, files))
    names = list(antenna) if isinstance(antenna, list | tuple) else [antenna]
    if len(names) not in (1, len(files)):
        raise InputError("Give --antenna once, or once for each ANTEX file.")
    chosen = iter(names * 2)

    def read(source: Any) -> Any:
        if isinstance(source, Result | PhaseCalibration):
            return source
        if is_calibration(source):
            return load_measurement(source, antenna=next(chosen))
        return read_result(source)

    return compare_corrections(read(first), read(others[0]), frequency, view)


@remembering()
def _fitted(comparison: Comparison, solves: Solves) -> Comparison:
    [sweep] = comparison.sweeps
    calibration = calibrate(comparison.result, sweep, solves)
    trim = advise(calibration, sweep.dips[0].design_mhz, solves) if calibration.explained else None
    return replace(comparison, fit=calibration, trim=trim, evaluations=solves.count)
