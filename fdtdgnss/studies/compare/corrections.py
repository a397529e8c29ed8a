"""Two phase centres side by side, by their total corrections.

An offset means nothing without its variation: two calibrations may split the same correction in
different ways. So the totals are formed, and both are fitted again under one mask and weighting.
"""

import math
import os
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fdtdgnss.analysis.phase_centre import STEP, Cap
from fdtdgnss.errors import InputError
from fdtdgnss.files.ownership import guarded
from fdtdgnss.measured.antex import PhaseCalibration
from fdtdgnss.measured.antex.codes import CARRIERS, codes_at
from fdtdgnss.model.sky import HIGHEST_MASK, Sky
from fdtdgnss.result import Result
from fdtdgnss.result.reception import FITTED

_SAME_POINT = (
    "The two are taken to have the same reference point and the same north. --reference-point "
    "and --north move the model's."
)


class Totals(NamedTuple):
    """Of one frequency, in mm, as maps of the cap."""

    code: str
    first: np.ndarray
    second: np.ndarray
    errors: dict[str, float]  # of the first


@dataclass(frozen=True, eq=False)
class CorrectionComparison:
    """Differences are the second less the first."""

    first: Result | PhaseCalibration
    second: PhaseCalibration
    sky: Sky
    cap: Cap
    bands: tuple[Totals, ...]
    notes: tuple[str, ...]

    def difference_mm(self, band: Totals) -> np.ndarray:
        """Less its weighted mean, which a receiver's clock takes up."""
        return band.second - band.first - self.cap.mean(band.second - band.first)

    def summary(self) -> dict[str, Any]:
        """Ready for JSON."""
        of_the_model = dict.fromkeys(("reference_point_mm", "north_deg"))
        return {
            "kind": "phase centres",
            "first": self.first.name,
            "second": self.second.name,
            **self.sky.summary() | ({} if isinstance(self.first, Result) else of_the_model),
            "elevation_deg": (90 - self.cap.zenith).tolist(),
            "bands": [self._band(band) for band in self.bands],
            "notes": list(self.notes),
        }

    def save_figure(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        from fdtdgnss.studies.compare.corrections_picture import save_corrections

        names = self.first.name, self.second.name
        bands = {one.code: (one.first, one.second, self.difference_mm(one)) for one in self.bands}
        with guarded(force=force):
            save_corrections(names, bands, self.cap, self.sky.elevation_mask, path)

    def _band(self, band: Totals) -> dict[str, Any]:
        def fitted(total: np.ndarray) -> dict[str, Any]:
            fit = self.cap.fit(total)
            return dict(zip(FITTED, [*fit.offset.tolist(), *fit[1:]], strict=True))

        difference = self.difference_mm(band)
        return {
            "code": band.code,
            "f_mhz": CARRIERS.get(band.code),
            "first": fitted(band.first) | {f"{key}_err": band.errors.get(key) for key in FITTED},
            "second": fitted(band.second),
            "difference": fitted(difference),
            "total_rms_mm": self.cap.rms(difference),
            "total_range_mm": float(np.ptp(difference)),
            "total_by_elevation_mm": difference.mean(axis=1).tolist(),
        }


def compare_corrections(
    first: Result | PhaseCalibration,
    second: PhaseCalibration,
    frequency: float | None,
    view: dict[str, Any],
) -> CorrectionComparison:
    """`view` holds fields of a `Sky`, or None for each that is to stay."""
    simulated = first if isinstance(first, Result) else None
    if not simulated and any(view[key] is not None for key in ("reference_point", "north")):
        raise InputError(
            "--reference-point and --north are for a result; a calibration has its own."
        )
    sky = (simulated.sky if simulated else Sky()).changed(**view)
    files = [one for one in (first, second) if isinstance(one, PhaseCalibration)]
    notes = [f"{one.file}: {note}" for one in files for note in _checked(one, sky)]
    codes = _shared(first, second, frequency)
    if left := [code for code in second.bands if code not in codes and frequency is None]:
        notes.append(f"Left out, as {first.name} does not cover them: {', '.join(left)}.")

    if isinstance(first, PhaseCalibration):
        cap = Cap.above(sky.elevation_mask, sky.weighting, _step(files))
        totals = [Totals(c, first.correction(c, cap), second.correction(c, cap), {}) for c in codes]
        return CorrectionComparison(first, second, sky, cap, tuple(totals), _once(notes))

    carriers = {f: first.gnss(f, **vars(sky)) for f in dict.fromkeys(CARRIERS[c] for c in codes)}
    step = min(_step(files), *(one.reception.step for one in carriers.values()))
    cap, totals = Cap.above(sky.elevation_mask, sky.weighting, step), []
    for code in codes:
        one = carriers[CARRIERS[code]]
        total = one.reception.correction(cap)
        if one.reason or np.isnan(total).any():
            reason = one.reason or "Its pattern has a null above the mask."
            notes.append(f"{first.name} has no phase centre at {code}. {reason}")
        else:
            totals.append(Totals(code, total, second.correction(code, cap), one.errors))
            notes += [f"{code}: {note}" for note in one.cautions]
    if not totals:
        raise InputError(notes[-1])
    if first.goal == "lhcp":
        notes.append("The result's phase is that for LHCP, and a calibration's is for RHCP.")
    return CorrectionComparison(
        first, second, sky, cap, tuple(totals), _once([*notes, _SAME_POINT])
    )


def _checked(one: PhaseCalibration, sky: Sky) -> list[str]:
    """Its notes, if it can be compared under that sky."""
    if one.relative_to:
        raise InputError(
            f"{one.file} is relative to {one.relative_to}. Absolute values are needed."
        )
    if one.zenith_deg[0]:
        raise InputError(f"{one.file} begins {one.zenith_deg[0]:g}° from the zenith, not at it.")
    if (lowest := 90 - one.zenith_deg[-1]) > sky.elevation_mask + 1e-9:
        way_out = f"Give --mask {lowest:g}."
        if lowest > HIGHEST_MASK:
            way_out = f"One that reaches down to {HIGHEST_MASK:g}° is needed."
        raise InputError(
            f"{one.file} ends at {lowest:g}° of elevation, above the mask of "
            f"{sky.elevation_mask:g}°. {way_out}"
        )
    flat = "Its variation is the same at every azimuth, so the other's counts as a difference."
    return [*one.notes, *([] if one.has_azimuths else [flat])]


def _shared(
    first: Result | PhaseCalibration, second: PhaseCalibration, frequency: float | None
) -> list[str]:
    if isinstance(first, Result):
        low, high = first.band
        own = [code for code, f in CARRIERS.items() if low <= f <= high]
        has = f"is simulated from {low:g} to {high:g} MHz"
    else:
        own, has = list(first.bands), f"has {', '.join(first.bands)}"
    wanted = own if frequency is None else codes_at(frequency)
    if codes := [code for code in second.bands if code in own and code in wanted]:
        return codes
    at = "" if frequency is None else f" at {frequency:g} MHz"
    raise InputError(
        f"The two share no carrier{at}: {first.name} {has}, and {second.name} has "
        f"{', '.join(second.bands)}."
    )


def _step(files: list[PhaseCalibration]) -> float:
    """It divides 5°, and is no coarser than their grids, down to 1°."""
    finest = min(min(np.diff(one.zenith_deg)[0], one.azimuth_deg[1]) for one in files)
    return STEP / min(math.ceil(STEP / finest - 1e-9), 5)


def _once(notes: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(notes))
