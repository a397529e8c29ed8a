"""Why a feed excites no resonance: there is none in the band, or the feed stands on its null."""

import math
from contextlib import suppress

import numpy as np

from fdtdgnss.analysis.modes import peak_resistances
from fdtdgnss.errors import InputError
from fdtdgnss.model import Model
from fdtdgnss.result import Antenna
from fdtdgnss.result.passes import RESOLUTION

_NULL_OHM = 1.0
_NEAR_MM = 0.1
_FAINTEST = RESOLUTION / 4  # of |Z|: a weaker pole may be the fit's own


def why_no_mode(antenna: Antenna, model: Model) -> str:
    """The cause, and the way out."""
    low, high = antenna.band
    lead = f"The feed excites no resonance from {low:g} to {high:g} MHz."
    estimate, offset = model.estimated_mode(), model.values().get("feed_offset")
    move = "Move it off that null" + (", with `feed_offset`." if offset is not None else ".")

    def estimated(f_mhz: float) -> str:
        return f"the mode that is estimated at {f_mhz:.0f} MHz"

    if offset is None and estimate:  # it has no probe to move
        return f"{lead} Widen `band`: a mode is estimated at {estimate.f0_mhz:.0f} MHz."
    if estimate and offset is not None:
        distance = math.hypot(*np.ravel(offset))
        is_weak = estimate.r_ohm is not None and estimate.r_ohm < _NULL_OHM
        is_inside = low <= estimate.f0_mhz <= high
        if is_weak and is_inside:
            return f"{lead} It stands on the null of {estimated(estimate.f0_mhz)}. {move}"
        for axis, f_mhz in _along_the_axes(model, max(distance, _NEAR_MM)).items():
            if not is_inside and low <= f_mhz <= high:
                return (
                    f"{lead} It stands on the null of {estimated(f_mhz)}. Move it along {axis}, "
                    "with `feed_offset`."
                )
        widen = f"{lead} Widen `band`: a mode is estimated at {estimate.f0_mhz:.0f} MHz."
        return f"{widen} The feed also stands on its null. {move}" if is_weak else widen
    if faint_mhz := _faint_mode(antenna):
        return f"{lead} It stands almost on the null of a mode near {faint_mhz:.0f} MHz. {move}"
    if offset is not None and math.hypot(*np.ravel(offset)) < _NEAR_MM:
        return f"{lead} It stands at the centre, where a half-wave mode has its null. {move}"
    return (
        f"{lead} If there is one, the feed stands on its null: move the feed. If not, widen `band`."
    )


def _along_the_axes(model: Model, distance: float) -> dict[str, float]:
    """The frequency that the closed form gives for a probe on each."""
    found = {}
    for axis, place in {"x": [distance, 0], "y": [0, distance]}.items():
        with suppress(InputError):
            if estimate := model.replace(feed_offset=place).estimated_mode():
                found[axis] = estimate.f0_mhz
    return found


def _faint_mode(antenna: Antenna) -> float | None:
    fed, (low, high) = antenna.as_fed, antenna.band
    f0, peaks = fed.poles.real, peak_resistances(fed)
    for n in np.argsort(-peaks):
        if fed.resonant[n] and low <= f0[n] <= high:
            scale = np.abs(fed.impedance_at(f0[[n]])).max()
            return float(f0[n]) if peaks[n] > _FAINTEST * scale else None
    return None
