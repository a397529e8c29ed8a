"""The frequency at which an axial ratio or a gain is best, between the samples.

In decibels an axial ratio has a sharp V. The power in the other hand over that in the main one is
nearly a parabola there, as is a gain that is taken as a power. The same parabola is fitted to the
simulation and to the measurement, so the skew of a curve drops out of their difference.
"""

from dataclasses import dataclass

import numpy as np

from fdtdgnss.analysis.polarisation import LINEAR_FROM_DB
from fdtdgnss.measured.sweeps.radiation import Curve

_LEAST_PROMINENCE_DB = 1.0  # less is a chamber's ripple
# How far the fitted samples rise: from a circle to an axial ratio of 1.7 dB, and 0.5 dB of gain.
# A poor axial ratio has a broad minimum, so its cross-polar power may rise by half as well.
_CROSS_POLAR_RISE, _GAIN_FALL = 0.01, 0.1
_FEWEST_FOR_SCATTER = 6


@dataclass(frozen=True)
class Optimum:
    f_mhz: float
    f_mhz_err: float  # from the scatter and the spacing of the samples
    db: float  # of the best sample


def optima(curve: Curve) -> list[Optimum]:
    """None for a flat curve, or for one that is best at an end."""
    from scipy.signal import find_peaks

    merit = -curve.db if curve.is_axial_ratio else curve.db
    peaks, _ = find_peaks(merit, prominence=_LEAST_PROMINENCE_DB)
    if curve.is_axial_ratio:
        peaks = peaks[curve.db[peaks] < LINEAR_FROM_DB]
    return [_refined(curve, int(n)) for n in peaks]


def _refined(curve: Curve, n: int) -> Optimum:
    f = curve.frequency_mhz
    if curve.is_axial_ratio:
        cross_polar = np.tanh(curve.db * np.log(10) / 40) ** 2
        rise = (cross_polar - cross_polar[n]) / (_CROSS_POLAR_RISE + cross_polar[n] / 2)
    else:
        rise = (1 - 10 ** ((curve.db - curve.db[n]) / 10)) / _GAIN_FALL
    beyond = np.flatnonzero(np.abs(rise) > 1)
    first = min(beyond[beyond < n].max(initial=-1) + 1, n - 1)
    last = max(beyond[beyond > n].min(initial=len(f)) - 1, n + 1)
    x, y = f[first : last + 1] - f[n], rise[first : last + 1]
    terms = np.vander(x, 3)
    a, b, _ = fitted = np.linalg.lstsq(terms, y, rcond=None)[0]
    if a <= 0 or not x[0] <= (vertex := -b / (2 * a)) <= x[-1]:
        return Optimum(float(f[n]), float(np.ptp(x) / 2), float(curve.db[n]))
    error = (f[n + 1] - f[n - 1]) / 4
    if len(x) >= _FEWEST_FOR_SCATTER:
        variance = np.sum((terms @ fitted - y) ** 2) / (len(x) - 3)
        slopes = np.array([-vertex / a, -1 / (2 * a), 0])
        scatter = np.sum((slopes @ np.linalg.pinv(terms)) ** 2) * variance
        error = np.hypot(2 * np.sqrt(scatter), error / 2)
    return Optimum(float(f[n] + vertex), float(error), float(curve.db[n]))
