"""The width of a beam towards the zenith."""

import numpy as np

HALF_POWER_DB = 10 * np.log10(2)


def beamwidth_deg(theta: np.ndarray, sides_db: np.ndarray) -> float | None:
    """Between the half-power points, from the levels at [θ from 0, the two halves of a cut].

    None if the zenith is outside the beam, or if the level never falls that far.
    """
    half_power = sides_db.max() - HALF_POWER_DB
    below = sides_db < half_power
    if below[0].any() or not below.any(axis=0).all():
        return None
    ends = [
        np.interp(half_power, levels[[n, n - 1]], theta[[n, n - 1]])
        for levels, n in zip(sides_db.T, below.argmax(axis=0), strict=True)
    ]
    return float(sum(ends))
