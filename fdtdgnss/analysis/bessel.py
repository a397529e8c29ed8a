"""The modified Bessel functions of order 0, scaled as SciPy's are, for x > 0.

    exp(x)·K0(x) = ∫ exp(−2x·sinh²(t/2)) dt from 0 to ∞,
    exp(−x)·I0(x) = ∫ exp(−2x·sin²(t/2)) dt / π from 0 to π.

The midpoint rule converges exponentially on both. They are here because every probe needs them, and
importing SciPy takes longer than all of a patch's meshing.
"""

import numpy as np
from numpy.typing import ArrayLike

_MIDPOINTS = (np.arange(32) + 0.5) / 32
_LAST_EXPONENT = 36.0  # beyond it, the integrand is lost in the rounding


def k0e(x: ArrayLike) -> np.ndarray:
    twice = 2 * np.asarray(x)
    return _integral(np.sinh, twice, np.arcsinh(np.sqrt(_LAST_EXPONENT / twice)))


def i0e(x: ArrayLike) -> np.ndarray:
    twice = 2 * np.asarray(x)
    return _integral(np.sin, twice, np.arcsin(np.sqrt(_LAST_EXPONENT / twice).clip(0, 1))) / np.pi


def _integral(sine: np.ufunc, twice: np.ndarray, half_end: np.ndarray) -> np.ndarray:
    integrand = np.exp(-twice[..., None] * sine(half_end[..., None] * _MIDPOINTS) ** 2)
    return 2 * half_end * integrand.mean(axis=-1)
