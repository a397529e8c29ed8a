"""What an antenna makes of a circular wave from the sky: its phase and its delay."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fdtdgnss.analysis import polarisation
from fdtdgnss.analysis.phase_centre import NULL_DB, STEP, Cap, Fit, unwrapped, without_wind_up
from fdtdgnss.conventions import LIGHT_SPEED, MHZ, MM, wavelength_mm
from fdtdgnss.model.sky import Sky
from fdtdgnss.result.antenna import Antenna
from fdtdgnss.result.metrics import PHASE_CENTRE

MM_PER_NS = LIGHT_SPEED / MM * 1e-9
FITTED = tuple(PHASE_CENTRE)

_DIFFERENCE = 1e-6  # of the frequency
_ZENITH = np.zeros(1)


@dataclass(frozen=True, eq=False)
class Reception:
    """At one frequency. Maps are [zenith angle, azimuth], and NaN marks what has no value."""

    antenna: Antenna
    f_mhz: float
    hand: str
    sky: Sky

    @property
    def step(self) -> float:
        """It divides 5°, and is at most half the step that the pattern is stored with."""
        assert self.antenna.response.pattern is not None
        return STEP / math.ceil(2 * STEP * self.antenna.response.pattern.shape[-1] / 360 - 1e-9)

    @cached_property
    def cap(self) -> Cap:
        return Cap.above(self.sky.elevation_mask, self.sky.weighting, self.step)

    @cached_property
    def fit(self) -> Fit | None:
        """None if the antenna does not face the sky, or has a null above the mask."""
        if self.antenna.boresight[0] or self.clear_rings < len(self.cap.zenith):
            return None
        return self.cap.fit(self._above_mask)

    @property
    def clear_rings(self) -> int:
        """How many rings of `cap`, from the zenith down, come before any null."""
        return int(np.isfinite(self._above_mask[:, 0]).sum())

    @cached_property
    def _above_mask(self) -> np.ndarray:
        return self.correction(self.cap)

    def field(
        self, f: float | np.ndarray, zenith: np.ndarray, azimuth: np.ndarray = _ZENITH
    ) -> np.ndarray:
        return self.antenna.far_field(f, zenith, self.sky.north - azimuth)

    def wanted(self, field: np.ndarray) -> np.ndarray:
        return polarisation.circular(field)[self.hand == "lhcp"]

    def correction(self, cap: Cap) -> np.ndarray:
        """The total, in mm: the observed range less that to the reference point."""
        field = self.field(self.f_mhz, cap.zenith, cap.azimuth)
        amplitude = without_wind_up(self.wanted(field), self.sky.north - cap.azimuth, self.hand)
        in_view = field[cap.zenith <= 90 - self.sky.elevation_mask]
        # Unwrapped about the origin, for which the step is known to suffice.
        phase = unwrapped(amplitude, np.linalg.norm(in_view, axis=-1).max())
        reference = cap.directions @ self.sky.reference_neu
        return reference - phase / (2 * np.pi) * wavelength_mm(self.f_mhz)

    def variations(self, cap: Cap) -> tuple[np.ndarray, np.ndarray]:
        """Of the phase in mm and of the group delay in ns, about the phase centre.

        Both are zero at the zenith.
        """
        if self.fit is None:
            return np.full(cap.weights.shape, np.nan), np.full(cap.weights.shape, np.nan)
        phase = self.correction(cap) + cap.directions @ self.fit.offset
        delay = self._delay(np.asarray(self.f_mhz), cap.zenith, cap.azimuth)
        delay += cap.directions @ self.fit.offset / MM_PER_NS
        delay[np.isnan(phase)] = np.nan
        return phase - phase[0].mean(), delay - delay[0].mean()

    def zenith_delay(self, f: np.ndarray) -> np.ndarray:
        """In ns, from the reference point to the input. NaN where the hand is missing."""
        field = self.field(f, _ZENITH)
        faint = np.abs(self.wanted(field)) <= np.linalg.norm(field, axis=-1) * 10 ** (NULL_DB / 20)
        return np.where(faint, np.nan, self._delay(f, _ZENITH, _ZENITH))[..., 0, 0]

    def _delay(self, f: np.ndarray, zenith: np.ndarray, azimuth: np.ndarray) -> np.ndarray:
        ends = np.clip(np.multiply.outer([1 - _DIFFERENCE, 1 + _DIFFERENCE], f), *self.antenna.band)
        # A slope must not be taken across the change from one input to another.
        ends = np.where(self.antenna.feed.serving(ends) == self.antenna.feed.serving(f), ends, f)
        below, above = self.wanted(self.field(ends, zenith, azimuth))
        omega = 2 * np.pi * (ends[1] - ends[0])[..., None, None] * MHZ * 1e-9
        reference = Cap(zenith, azimuth, _ZENITH).directions @ self.sky.reference_neu
        return np.angle(below * above.conj()) / omega + reference / MM_PER_NS
