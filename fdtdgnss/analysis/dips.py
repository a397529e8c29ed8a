"""The dips of a sampled |S11|, told from its noise."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

_SHALLOWEST = 0.02  # of |S11|
_NOISE_SPAN = 9.0  # from the lowest to the highest of many samples, in standard deviations
_NEIGHBOURHOOD = 50  # samples on each side, in which the noise is taken to be the same


@dataclass(frozen=True)
class Dip:
    index: int  # of its lowest sample
    rim: float  # |S11| on its lower side
    span: slice  # its own samples: up to the highest one before the next dip


def noise(values: np.ndarray) -> float:
    """The standard deviation of the samples about a smooth curve."""
    if len(values) < 10:
        return 0.0
    # A third difference has 20 times the variance, and its median modulus is 0.6745 σ.
    return float(np.median(np.abs(np.diff(values, 3))) / (0.6745 * np.sqrt(20)))


def least_depth(magnitude: np.ndarray, index: int, usual: float) -> float:
    """What a change of |S11| near that sample must exceed to be more than ripple.

    `usual` is the noise of the whole sweep.
    """
    nearby = magnitude[max(index - _NEIGHBOURHOOD, 0) : index + _NEIGHBOURHOOD]
    return max(_SHALLOWEST, _NOISE_SPAN * float(np.clip(noise(nearby), usual, 2 * usual)))


def find_dips(magnitude: np.ndarray) -> list[Dip]:
    """Lowest frequency first."""
    from scipy.signal import find_peaks  # slow to import, and a result never needs it

    usual = noise(magnitude)
    least = max(_SHALLOWEST, _NOISE_SPAN * usual)
    # Rounded values tie, and each of two equal minima would count as the whole dip.
    untied = magnitude + np.linspace(0, 1e-12, len(magnitude))
    indices, found = find_peaks(-untied, prominence=least)
    depths = {
        int(n): depth
        for n, depth in zip(indices, found["prominences"], strict=True)
        if depth >= least_depth(magnitude, n, usual)
    }
    lows = list(depths)
    crests = [a + int(magnitude[a:b].argmax()) for a, b in pairwise(lows)]
    ends = [0, *crests, len(magnitude) - 1]
    return [
        Dip(n, float(magnitude[n] + depths[n]), slice(ends[k], ends[k + 1] + 1))
        for k, n in enumerate(lows)
    ]


def ranges_below(f: np.ndarray, values: np.ndarray, limit: float) -> list[list[float]]:
    """The ranges of `f` in which the values are within the limit, cut off at its ends."""
    inside = values <= limit
    n = np.flatnonzero(inside[1:] != inside[:-1])
    crossings = f[n] + (limit - values[n]) / (values[n + 1] - values[n]) * (f[n + 1] - f[n])
    ends = np.concatenate([f[:1][inside[:1]], crossings, f[-1:][inside[-1:]]])
    return ends.reshape(-1, 2).tolist()
