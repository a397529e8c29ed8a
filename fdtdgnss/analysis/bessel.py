"""The modified Bessel functions of order 0, scaled as SciPy's are, for arrays of x > 0.

    exp(x)·K0(x) = ∫ exp(−2x·sinh²(t/2)) dt from 0 to ∞,
    exp(−x)·I0(x) = ∫ exp(−2x·sin²(t/2)) dt / π from 0 to π.

The midpoint rule converges exponentially on both, and a large x has Hankel's expansion. They are
here because every probe needs them, and importing SciPy takes longer than all of a patch's meshing.
"""

import numpy as np

_MIDPOINTS = (np.arange(32) + 0.5) / 32
_LAST_EXPONENT = 40.0  # beyond it, the integrand is lost in the rounding
_LARGE = 20.0
_EXPANSION = np.cumprod([1, *((2 * k - 1) ** 2 / (8 * k) for k in range(1, 20))])[::-1]


def k0e(x: np.ndarray) -> np.ndarray:
    def integral(x: np.ndarray) -> np.ndarray:
        return _integral(np.sinh, x, np.arcsinh(np.sqrt(_LAST_EXPONENT / (2 * x))))

    def expansion(x: np.ndarray) -> np.ndarray:
        return np.polyval(_EXPANSION, -1 / x) * np.sqrt(np.pi / (2 * x))

    return np.piecewise(x, [x < _LARGE], [integral, expansion])


def i0e(x: np.ndarray) -> np.ndarray:
    def integral(x: np.ndarray) -> np.ndarray:
        return _integral(np.sin, x, np.full_like(x, np.pi / 2)) / np.pi

    def expansion(x: np.ndarray) -> np.ndarray:
        return np.polyval(_EXPANSION, 1 / x) / np.sqrt(2 * np.pi * x)

    return np.piecewise(x, [x < _LARGE], [integral, expansion])


def _integral(sine: np.ufunc, x: np.ndarray, half_end: np.ndarray) -> np.ndarray:
    integrand = np.exp(-2 * x[:, None] * sine(half_end[:, None] * _MIDPOINTS) ** 2)
    return 2 * half_end * integrand.mean(axis=1)
