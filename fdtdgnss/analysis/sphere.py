"""Patterns on a regular θ-φ grid.

Continued through the poles, Eθ and Eφ are periodic in both angles, and an antenna of radius R has
no harmonics much beyond kR. So a coarse grid holds the whole pattern: trigonometric interpolation
and integration are exact for every harmonic but its highest, which the step makes negligible.
"""

import math

import numpy as np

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
    beyond_pole = -np.roll(pattern[..., -2:0:-1, :], count // 2, axis=-1)
    torus = np.concatenate([pattern, beyond_pole], axis=-2)
    return _interpolator(theta, count) @ torus @ _interpolator(phi, count).T


def power_matrix(patterns: np.ndarray, half_space: bool) -> np.ndarray:
    """The G for which a sum Σ w·pattern radiates w*·G·w watts.

    Patterns are [n, Eθ or Eφ, θ, φ]. Over a ground plane, their lower half is only an image.
    """
    # A product has twice the harmonics of its factors. Round the axis, only its mean is needed.
    step = 360 / patterns.shape[-1]
    theta, phi = angles(step / 2)[0], angles(step)[1]
    fine = resample(patterns, theta, phi)
    weighted = fine * (_clenshaw_curtis(len(theta))[:, None] * 2 * np.pi / len(phi))
    flat = (len(patterns), 2 * len(theta) * len(phi))
    return fine.reshape(flat).conj() @ weighted.reshape(flat).T / (2 * ETA0) / (1 + half_space)


def _interpolator(degrees: np.ndarray, count: int) -> np.ndarray:
    harmonics = np.fft.fftfreq(count, 1 / count)
    waves = np.exp(1j * np.outer(np.radians(degrees), harmonics))
    return np.fft.fft(waves, axis=1).real / count


def _clenshaw_curtis(count: int) -> np.ndarray:
    """Weights for ∫ f(θ)·sin θ dθ from equally spaced θ, both poles included."""
    n = count - 1
    even = np.arange(0, n + 1, 2)
    moments = 2 / (1 - even**2) * np.where((even == 0) | (even == n), 0.5, 1)
    weights = np.cos(np.outer(np.arange(count), even) * np.pi / n) @ moments * 2 / n
    weights[[0, -1]] /= 2
    return weights
