"""Comparing a result with measurements."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from threadpoolctl import threadpool_limits

from fdtdgnss.comparing.calibration import Calibration, calibrate, check_fittable
from fdtdgnss.comparing.patterns import PatternComparison, compare_pattern
from fdtdgnss.comparing.solves import Solves
from fdtdgnss.comparing.sources import Measured, measurements
from fdtdgnss.comparing.sweeps import SweepComparison, compare_sweep
from fdtdgnss.comparing.trimming import Trim, advise
from fdtdgnss.errors import InputError
from fdtdgnss.formats.hdf5 import read_result
from fdtdgnss.measured import Pattern, Sweep
from fdtdgnss.result import Result
from fdtdgnss.studies.solve import Progress

_DRAFT = "The result is a draft, so it has no error bars to judge a difference by."
_DRAFT_FIT = " The fitted values hold its mesh error, have no uncertainty, and suit only drafts."


@dataclass(frozen=True, eq=False)
class Comparison:
    result: Result
    sweeps: tuple[SweepComparison, ...]
    patterns: tuple[PatternComparison, ...]
    fit: Calibration | None = None
    trim: Trim | None = None  # only from a fit that explains the sweep
    evaluations: int = 0  # solves, drafts included

    @property
    def shift_mhz(self) -> float | None:
        """Measured less simulated, of the first sweep. None if it shows no resonance."""
        return self.sweeps[0].shift_mhz if self.sweeps else None

    @property
    def warnings(self) -> list[str]:
        fitted, warnings = bool(self.fit and self.fit.values), []
        if not self.result.errors:
            warnings.append(_DRAFT + _DRAFT_FIT * fitted)
        if fitted and len(dips := self.sweeps[0].dips) > 1:
            warnings.append(f"Only the dip at {dips[0].f_mhz.measured:.1f} MHz is fitted.")
        return warnings

    def summary(self) -> dict[str, Any]:
        """Ready for JSON."""
        return {
            "model": self.result.name,
            "accuracy": self.result.accuracy,
            "shift_mhz": self.shift_mhz,
            "shift_mhz_err": self.sweeps[0].shift_mhz_err if self.sweeps else None,
            "sweeps": [one.summary() for one in self.sweeps],
            "patterns": [one.summary() for one in self.patterns],
            "fit": self.fit and self.fit.summary(),
            "trim": self.trim and self.trim.summary(),
            "evaluations": self.evaluations,
            "warnings": self.warnings,
        }


def compare(
    result: Result | str | os.PathLike[str],
    measured: Measured | Iterable[Measured],
    *,
    fit: bool = False,
    progress: Progress | None = None,
    **reading: Any,
) -> Comparison:
    """Set a result, or its file, beside one or more sweeps and patterns, or their files.

    Only `fit` needs the solver. `reading` takes the keywords of `load_measurement`.
    """
    result = result if isinstance(result, Result) else read_result(result)
    found = measurements(measured, result.design_mhz[0], reading)
    sweeps = [one for one in found if isinstance(one, Sweep)]
    if fit:
        check_fittable(result.model)
        if len(sweeps) != 1:
            raise InputError(f"--fit needs one sweep of S11, and {len(sweeps)} are given.")
    with threadpool_limits(1):  # the matrices are tiny, and threads only wait for each other
        comparison = Comparison(
            result,
            tuple(compare_sweep(result, one) for one in sweeps),
            tuple(compare_pattern(result, one) for one in found if isinstance(one, Pattern)),
        )
        return _fitted(comparison, Solves(result, progress)) if fit else comparison


def _fitted(comparison: Comparison, solves: Solves) -> Comparison:
    [sweep] = comparison.sweeps
    calibration = calibrate(comparison.result, sweep, solves)
    trim = advise(calibration, sweep.dips[0].design_mhz, solves) if calibration.explained else None
    return replace(comparison, fit=calibration, trim=trim, evaluations=solves.count)
