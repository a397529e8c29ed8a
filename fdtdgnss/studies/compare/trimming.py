"""What to cut from the calibrated antenna, so that it works best at its design frequency."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fdtdgnss.measured.sweeps.resonances import decibels
from fdtdgnss.model import Model
from fdtdgnss.studies.compare.calibration import Calibration
from fdtdgnss.studies.compare.cuts import Cut, cut_for
from fdtdgnss.studies.compare.search import Search, best_mhz, is_circular
from fdtdgnss.studies.compare.simulated import Change, SimulatedDip
from fdtdgnss.studies.compare.solves import Solves

_ON_FREQUENCY = 0.03  # of the dip's width
_BY_TUNING = "`tune` on the calibrated model gives the dimensions for the next one."


@dataclass(frozen=True, eq=False)
class Trim:
    """`action` is "cut", "none" if it is on frequency, "too high", or "unknown"."""

    action: str
    advice: str
    design_mhz: float
    f_before_mhz: float | None = None  # where it works best
    sides: list[str] = field(default_factory=list)
    mm: float | None = None  # off each of them
    tabs: int | None = None  # likewise
    values: dict[str, Any] = field(default_factory=dict)  # that turn the calibrated model into:
    model: Model | None = None
    f_mhz: float | None = None  # these four are predicted for the antenna after the cut
    f_mhz_err: float | None = None
    s11_db: float | None = None  # at the design frequency
    axial_ratio_db: float | None = None
    curve: tuple[np.ndarray, np.ndarray] | None = None  # frequencies and S11, likewise

    def summary(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("model", "curve")}


def advise(calibration: Calibration, served_mhz: tuple[float, ...], solves: Solves) -> Trim:
    """`served_mhz` are the design frequencies of the dip that was fitted."""
    model, last = calibration.model, calibration.last
    assert model is not None and last is not None
    design = (min(served_mhz) + max(served_mhz)) / 2
    if set(served_mhz) != set(model.frequencies):
        return Trim("unknown", f"One cut cannot set several resonances. {_BY_TUNING}", design)
    scale, width = calibration.last_step.scale, last.seen.width / last.seen.centre
    before = best_mhz(last.dip) * scale
    rise = math.log(design / before)
    works = f"It works best at {before:.1f} MHz"
    if abs(rise) <= _ON_FREQUENCY * width:
        return Trim("none", f"{works}, so it is on frequency. Cut nothing.", design, before)
    if rise < 0:
        advice = (
            f"{works}, {before - design:.1f} MHz too high, and cutting would only raise it. Metal "
            "added to the radiating edges lowers it, as does a dielectric laid over them; as an "
            f"estimate, the patch must grow by {-100 * rise:.1f} %. {_BY_TUNING}"
        )
        return Trim("too high", advice, design, before)
    cut = cut_for(model, both_modes=len(last.dip.poles) > 1 or is_circular(last.dip.result))
    low = f"{works}, {design - before:.1f} MHz too low"
    if cut is None or len(cut.amounts) < 2:
        why = "nothing is left to cut" if cut else "there is no rule for trimming this antenna"
        return Trim("unknown", f"{low}, but {why}. {_BY_TUNING}", design, before)

    search = Search(cut, design, solves)
    found = search.run(last.dip, scale)
    if found is None:
        advice = f"{low}, but the solves do not agree on a cut that mends it. {_BY_TUNING}"
        return Trim("unknown", advice, design, before)
    amount, solved = found
    if not amount:
        return Trim("none", f"{low}, but no cut would bring it nearer.", design, before)
    after = design * math.exp(search.miss(amount))
    return _cutting(calibration, cut, amount, solved, design, before, after)


def _cutting(
    calibration: Calibration,
    cut: Cut,
    amount: float,
    solved: SimulatedDip,
    design: float,
    before: float,
    after: float,
) -> Trim:
    assert calibration.model is not None and calibration.last is not None
    result, model, described = solved.result, cut.model_at(amount), cut.describe(amount)
    scale = after / best_mhz(solved)
    coupled = _as_coupled(solved, scale, calibration.last.measured["strength"])
    f = np.append(result.frequency_mhz * scale, design)
    s11 = solved.s11(f, coupled, result.reference_ohm)
    axial_ratio = (
        result.axial_ratio(np.clip(design / scale, *result.band)) if is_circular(result) else None
    )
    if amount == cut.amounts[-1] and design - after > _ON_FREQUENCY * solved.notch.width:
        described["advice"] += f" That is all there is, and leaves it {design - after:.1f} MHz low."
    shares = [dip.error("f0_mhz") for dip in (solved, calibration.last.dip)]
    known = [after * share for share in shares if share is not None]
    old, new = calibration.model.values(), model.values()
    return Trim(
        "cut",
        design_mhz=design,
        f_before_mhz=before,
        **described,
        values={
            key: new[key] for key in type(model.structure).model_fields if new[key] != old[key]
        },
        model=model,
        f_mhz=after,
        f_mhz_err=math.hypot(*known, calibration.last.errors["f_mhz"]) if len(known) == 2 else None,
        s11_db=float(decibels(abs(s11[-1]))),
        axial_ratio_db=None if axial_ratio is None else float(axial_ratio),
        curve=(f[:-1], s11[:-1]),
    )


def _as_coupled(dip: SimulatedDip, scale: float, strength: float) -> Change:
    """With the feed as strong as it was measured, and the dip where it would be without that."""
    own, pulled = (
        dip.figures(change, dip.result.reference_ohm, dip.notch)["f_mhz"]
        for change in (Change(), Change(strength=strength))
    )
    return Change(scale=scale * own / pulled, strength=strength)
