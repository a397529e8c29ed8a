"""Richardson extrapolation of a value y(h) = limit + c·hᵖ, known on grids of cell size h."""

import numpy as np

HIGHEST_ORDER = 6.0  # a quicker approach is reported as this


def limit_weights(h: np.ndarray, order: float) -> np.ndarray:
    """The weights that take the values on two or more grids to their limit.

    It is a least-squares fit. A coarse grid strays further from the law, so it counts for less.
    """
    trust = h**-3.0
    design = np.stack([np.ones_like(h), h**order], axis=1)
    return np.linalg.pinv(design * trust[:, None])[0] * trust


def observed_order(h: np.ndarray, values: np.ndarray) -> float | None:
    """The p that three values obey. None if they do not close in on a limit from one side."""
    first, second = np.diff(values)
    orders = np.linspace(0.01, HIGHEST_ORDER, 600)
    steps = np.diff(h ** orders[:, None], axis=1)
    ratios = steps[:, 0] / steps[:, 1]
    if first * second <= 0 or first / second < ratios[0]:
        return None
    return float(np.interp(np.log(first / second), np.log(ratios), orders))
