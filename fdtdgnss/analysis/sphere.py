"""Patterns on a regular θ-φ grid.

Continued through the poles, Eθ and Eφ are periodic in both angles, and an antenna of radius R has
no harmonics much beyond kR. So a coarse grid holds the whole pattern: trigonometric interpolation
and integration are exact for every harmonic but its highest, which the step makes negligible.
"""

import math
from functools import lru_cache

import numpy as np

from fdtdgnss.analysis.threads import algebra_on_one_thread
from fdtdgnss.conventions import ETA0, wavelength_mm

_STEPS = (15.0, 10.0, 7.5, 5.0, 3.0, 2.5, 2.0, 1.5, 1.0, 0.5)  # degrees; each divides 90


def angles(step: float) -> tuple[np.ndarray, np.ndarray]:
    """θ from 0 to 180 and φ from 0 to below 360."""
    count = round(180 / step)
    return np.arange(count + 1) * step, np.arange(2 * count) * step


def sufficient_step(radius_mm: float, f_mhz: float) -> float:
    """The coarsest step that holds the pattern of anything within `radius_mm` of the origin."""
    kr = 2 * math.pi * radius_mm / wavelength_mm(f_mhz)
    harmonics = kr + 3.5 * kr ** (1 / 3) + 3
    return next((step for step in _STEPS if 180 / step > harmonics), _STEPS[-1])


def resample(pattern: np.ndarray, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
    """A [..., θ, φ] pattern at every combination of the given angles."""
    count = pattern.shape[-1]
    # A meridian goes on beyond the pole, on the opposite side.
    sides = _interpolator(np.add.outer([0.0, 180.0], phi).tobytes(), count)
    near, far = np.split(np.tensordot(pattern, sides, (-1, 1)), 2, axis=-1)
    return _interpolator(np.asarray(theta, float).tobytes(), count) @ _meridians(near, far)


@algebra_on_one_thread()  # a loaded result must give the digits of the saved one
def power_matrix(patterns: np.ndarray, half_space: bool) -> np.ndarray:
    """The G for which a sum Σ w·pattern radiates w*·G·w watts.

    Patterns are [n, Eθ or Eφ, θ, φ]. Over a ground plane, their lower half is only an image.
    """
    count = patterns.shape[-1]
    meridians = _meridians(patterns, np.roll(patterns, count // 2, axis=-1))
    weighted = _quadrature(count) @ meridians
    flat = (len(patterns), 2 * count**2)
    products = meridians.reshape(flat).conj() @ weighted.reshape(flat).T
    return products / (2 * ETA0) / (1 + half_space)


def _meridians(near: np.ndarray, far: np.ndarray) -> np.ndarray:
    """With θ round the whole circle, from the pattern at φ and at φ + 180°."""
    return np.concatenate([near, -far[..., -2:0:-1, :]], axis=-2)


@lru_cache(16)
def _interpolator(degrees: bytes, count: int) -> np.ndarray:
    """Kept, since every uncertainty term asks for the same angles."""
    harmonics = np.fft.fftfreq(count, 1 / count)
    waves = np.exp(1j * np.outer(np.radians(np.frombuffer(degrees)), harmonics))
    return np.fft.fft(waves, axis=1).real / count


@lru_cache
def _quadrature(count: int) -> np.ndarray:
    """The Q for which a*·Q·b is a meridian's share of ∫ a*·b over the sphere."""
    # A product has twice the harmonics of its factors. Round the axis, only its mean is needed.
    theta = angles(180 / count)[0]
    fine = _interpolator(theta.tobytes(), count)
    return fine.T * _clenshaw_curtis(len(theta)) @ fine * 2 * np.pi / count


def _clenshaw_curtis(count: int) -> np.ndarray:
    """Weights for ∫ f(θ)·sin θ dθ from equally spaced θ, both poles included."""
    n = count - 1
    even = np.arange(0, n + 1, 2)
    moments = 2 / (1 - even**2) * np.where((even == 0) | (even == n), 0.5, 1)
    weights = np.cos(np.outer(np.arange(count), even) * np.pi / n) @ moments * 2 / n
    weights[[0, -1]] /= 2
    return weights
