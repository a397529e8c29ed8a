"""An antenna's figures as a GNSS receiver sees them, at one frequency. See docs/gnss.md."""

import math
import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fdtdgnss.analysis import polarisation
from fdtdgnss.analysis.phase_centre import NULL_DB, Cap
from fdtdgnss.analysis.polarisation import decibels
from fdtdgnss.files.ownership import guarded
from fdtdgnss.model.sky import HIGHEST_MASK
from fdtdgnss.presenters import presenter
from fdtdgnss.result.metric import as_entry, computed, plain
from fdtdgnss.result.metrics import PHASE_CENTRE, SKY
from fdtdgnss.result.reception import Reception

SIGNAL_MHZ = 20.46  # the width of most GNSS signals
FIGURES = (*PHASE_CENTRE, *SKY)
_LISTED = np.arange(0, 91, 10.0)  # zenith angles
_FEWEST_IN_BAND = 41
_TOO_WIDE = (
    "The signal reaches beyond the simulated band or to another input, so there are no figures "
    "across it."
)


@dataclass(frozen=True, eq=False)
class Gnss:
    """Maps are [zenith angle, azimuth]. They are NaN where they have no value."""

    name: str
    reception: Reception
    bandwidth_mhz: float
    errors: dict[str, float]  # 95 % half-widths, by the summary's names; absent if unknown
    remarks: tuple[str, ...] = ()

    @property
    def f_mhz(self) -> float:
        return self.reception.f_mhz

    @property
    def offset_mm(self) -> np.ndarray | None:
        """North, east and up, from the reference point. If it is None, `reason` says why."""
        return self.reception.fit and self.reception.fit.offset.copy()

    @property
    def zenith_deg(self) -> np.ndarray:
        return self._hemisphere.zenith

    @property
    def azimuth_deg(self) -> np.ndarray:
        """Clockwise from north, seen from above."""
        return self._hemisphere.azimuth

    @property
    def pcv_mm(self) -> np.ndarray:
        """What the range gains over that to the phase centre; zero at the zenith."""
        return self._variations[0].copy()

    @property
    def gdv_ns(self) -> np.ndarray:
        """The same for the group delay."""
        return self._variations[1].copy()

    @property
    def gain_dbic(self) -> np.ndarray:
        one, phi = self.reception, self.reception.sky.north - self.azimuth_deg
        return one.antenna.gain(self.f_mhz, self.zenith_deg, phi, one.hand)

    @property
    def axial_ratio_db(self) -> np.ndarray:
        return polarisation.axial_ratio_db(self.field(self.zenith_deg))

    @cached_property
    def reason(self) -> str | None:
        """Why there is no phase centre."""
        one = self.reception
        if one.fit:
            return None
        if one.antenna.boresight[0]:
            where = "θ = {:g}°, φ = {:g}°".format(*one.antenna.boresight)
            return f"The boresight is at {where}, and the sky is taken to lie round +z."
        null = f"The {one.hand.upper()} pattern has a null, or is over {-NULL_DB:g} dB down,"
        if not one.clear_rings:
            return f"{null} at the zenith."
        clear, lost = 90 - one.cap.zenith[one.clear_rings - 1 : one.clear_rings + 1]
        way_out = f" Try a mask of {math.ceil(clear)}° or more." if clear <= HIGHEST_MASK else ""
        return f"{null} near {lost:.0f}° of elevation.{way_out}"

    def summary(self) -> dict[str, Any]:
        """Ready for JSON."""
        entry = {
            "f_mhz": self.f_mhz,
            "polarisation": self.reception.hand,
            **self.reception.sky.summary(),
            "bandwidth_mhz": self.bandwidth_mhz,
            **as_entry({**PHASE_CENTRE, **SKY}, self._figures, self.errors),
        }
        table = {name: list(map(plain, column)) for name, column in self._listed.items()}
        notes = [*self.cautions, *([_TOO_WIDE] if self.signal_mhz is None else [])]
        return entry | {"by_elevation": table, "reason": self.reason, "notes": notes}

    def save_figure(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        with guarded(force=force):
            presenter("gnss")([self], path)

    @cached_property
    def signal_mhz(self) -> np.ndarray | None:
        """Across the bandwidth, as finely as the sweep. None if one input does not cover it."""
        antenna = self.reception.antenna
        low, high = self.f_mhz - self.bandwidth_mhz / 2, self.f_mhz + self.bandwidth_mhz / 2
        inside = np.count_nonzero((antenna.frequency_mhz > low) & (antenna.frequency_mhz < high))
        f = np.linspace(low, high, max(int(inside), _FEWEST_IN_BAND))
        covered = antenna.band[0] <= low and high <= antenna.band[1]
        return f if covered and not np.ptp(antenna.feed.serving(f)) else None

    def levels(self, zenith: np.ndarray) -> dict[str, np.ndarray]:
        """On each ring. Powers are averaged over the azimuth before their ratio is taken.

        A ring that lies in a null has no ratios: they would be those of rounding errors.
        """
        one = self.reception
        up, down = np.split(self.field(np.concatenate([zenith, 180 - zenith])), 2)
        gain = one.antenna.gain(self.f_mhz, zenith, one.sky.north - self.azimuth_deg, one.hand)
        wanted = decibels(np.mean(np.abs(one.wanted(up)) ** 2, axis=1) / _power(up))
        down_up = decibels(_power(down) / _power(up))
        axial_ratio = polarisation.axial_ratio_db(up)
        null = decibels(_power(up) / _power(up).max()) < NULL_DB
        down_up[null | one.antenna.half_space] = axial_ratio[null] = np.nan
        return {
            "gain_dbic": decibels(np.mean(10 ** (gain / 10), axis=1)),
            "lowest_gain_dbic": gain.min(axis=1),
            "best_axial_ratio_db": axial_ratio.min(axis=1),
            "worst_axial_ratio_db": axial_ratio.max(axis=1),
            "down_up_db": down_up,
            "multipath_db": decibels(10 ** ((wanted - down_up) / 10)),
        }

    def at_mask(self, level: str) -> float:
        return float(self._levels[level][-1])

    def roll_off_db(self) -> np.ndarray:
        gain = self._listed["gain_dbic"]
        return decibels(10 ** ((gain[0] - gain[-1]) / 10))

    def signal_droop_db(self) -> np.ndarray:
        power = np.abs(self.reception.wanted(self.signal_field)) ** 2
        return -decibels(power.min() / power.max()) + 0.0

    @cached_property
    def signal_field(self) -> np.ndarray:
        """At the zenith, across the signal."""
        assert self.signal_mhz is not None
        return self.reception.field(self.signal_mhz, np.zeros(1))

    def field(self, zenith: np.ndarray) -> np.ndarray:
        return self.reception.field(self.f_mhz, zenith, self.azimuth_deg)

    @cached_property
    def _hemisphere(self) -> Cap:
        return Cap.above(0, step=self.reception.step)

    @cached_property
    def _variations(self) -> tuple[np.ndarray, np.ndarray]:
        return self.reception.variations(self._hemisphere)

    @cached_property
    def _levels(self) -> dict[str, np.ndarray]:
        """On the listed rings, and last on the mask."""
        return self.levels(np.append(_LISTED, 90 - self.reception.sky.elevation_mask))

    @cached_property
    def _listed(self) -> dict[str, np.ndarray]:
        rings = np.round(_LISTED / self.reception.step).astype(int)
        table = {name: column[:-1] for name, column in self._levels.items()}
        # Not their means: those of a linear antenna are near zero, however much it varies.
        for name, values in zip(("pcv_mm", "gdv_ns"), self._variations, strict=True):
            table[f"lowest_{name}"] = values[rings].min(axis=1)
            table[f"highest_{name}"] = values[rings].max(axis=1)
        return {"elevation_deg": 90 - _LISTED} | table

    @cached_property
    def _figures(self) -> dict[str, Any]:
        if self.reception.antenna.boresight[0]:
            return {}
        return computed(PHASE_CENTRE, self.reception) | computed(SKY, self)

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """What to know of the phase centre, if there is one."""
        one, notes = self.reception, list(self.remarks)
        sense, hand = polarisation.sense(one.antenna.far_field(self.f_mhz)), one.hand.upper()
        if sense != hand:
            notes.append(
                f"The antenna is {sense} at the zenith. The phase centre is that for an {hand} "
                "signal, not for its own polarisation."
            )
        if one.antenna.half_space:
            notes.append(
                "The ground is infinite. A real one moves the phase centre and changes the low "
                "elevations."
            )
        return tuple(notes) if one.fit else ()


def _power(field: np.ndarray) -> np.ndarray:
    """Of both polarisations, as the mean of each ring. Never zero."""
    return np.maximum((np.abs(field) ** 2).sum(axis=-1).mean(axis=1), 1e-100)
