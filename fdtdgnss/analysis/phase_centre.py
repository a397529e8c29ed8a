"""From the phase over the sky to a phase centre, with the signs of ANTEX 1.4.

A source at d has the far-field phase +k·d·r, where r is the unit vector to the satellite. By
reciprocity it receives with that phase too, so the observed range is longer than that to the
reference point by the total correction

    −phase / k  =  −offset·r + variation(r) + a constant.

The offset is the weighted least-squares fit. The constant cannot be told from a receiver's clock.
Vectors are north, east, up; maps are [zenith angle, azimuth]; azimuth runs from north to east.
"""

import math
from typing import NamedTuple

import numpy as np

STEP = 5.0  # degrees: the usual grid of a calibration
NULL_DB = -30.0  # below the strongest field in the sky
_STEEPEST = np.pi / 2  # the four steps round a cell that holds a null add up to 2π
# Gregory's rule, exact for quintics: what the nodes at an end have beyond a weight of 1.
_END_WEIGHTS = np.array([95 / 288, 317 / 240, 23 / 30, 793 / 720, 157 / 160]) - 1


class Fit(NamedTuple):
    offset: np.ndarray
    rms: float  # of the variation, about its weighted mean
    range: float  # from its lowest to its highest value


class Cap(NamedTuple):
    """The sky above an elevation mask."""

    zenith: np.ndarray
    azimuth: np.ndarray
    weights: np.ndarray  # as a map; their sum is 1

    @classmethod
    def above(cls, mask: float, weighting: str = "area", step: float = STEP) -> "Cap":
        zenith = np.linspace(0, 90 - mask, math.ceil((90 - mask) / step - 1e-9) + 1)
        azimuth = np.linspace(0, 360, round(360 / step), endpoint=False)
        z, rule = np.radians(zenith), np.ones(len(zenith))
        rule[:5] += _END_WEIGHTS
        rule[-5:] += _END_WEIGHTS[::-1]
        density = {"area": np.sin(z), "elevation": np.sin(z) * np.cos(z) ** 2, "grid": 1}[weighting]
        weights = np.outer(rule * density, np.ones(len(azimuth)))
        return cls(zenith, azimuth, weights / weights.sum())

    @property
    def directions(self) -> np.ndarray:
        """Unit vectors, on a last axis."""
        z, a = np.radians(self.zenith)[:, None], np.radians(self.azimuth)
        parts = np.sin(z) * np.cos(a), np.sin(z) * np.sin(a), np.cos(z)
        return np.stack(np.broadcast_arrays(*parts), axis=-1)

    def mean(self, values: np.ndarray) -> float:
        return float((self.weights * values).sum())

    def rms(self, values: np.ndarray) -> float:
        return math.sqrt(self.mean((values - self.mean(values)) ** 2))

    def fit(self, correction: np.ndarray) -> Fit:
        weights, r = self.weights.ravel(), self.directions.reshape(-1, 3)
        r = r - weights @ r  # which takes the constant out
        offset = -np.linalg.solve((r.T * weights) @ r, (r.T * weights) @ correction.ravel())
        variation = correction + (r @ offset).reshape(correction.shape)
        return Fit(offset, self.rms(variation), float(np.ptp(variation)))


def without_wind_up(amplitude: np.ndarray, phi: np.ndarray, hand: str) -> np.ndarray:
    """θ and φ turn with the azimuth, which gives a right-hand wave the factor exp(−jφ)."""
    return amplitude * np.exp((1j if hand == "rhcp" else -1j) * np.radians(phi))


def unwrapped(amplitude: np.ndarray, strongest: float) -> np.ndarray:
    """The phase from that at the zenith. NaN from the first ring that holds or passes a null.

    Round a null the phase takes every value, so no smooth surface reaches beyond one.
    """
    down = np.angle(amplitude[1:] * amplitude[:-1].conj())
    along = np.angle(np.roll(amplitude, 1, axis=1) * amplitude.conj())
    faults = (np.abs(amplitude) <= strongest * 10 ** (NULL_DB / 20)) | (np.abs(along) >= _STEEPEST)
    faults[1:] |= np.abs(down) >= _STEEPEST
    phase = np.vstack([np.zeros(amplitude.shape[1]), down.cumsum(axis=0)])
    phase[np.logical_or.accumulate(faults.any(axis=1))] = np.nan
    return phase
