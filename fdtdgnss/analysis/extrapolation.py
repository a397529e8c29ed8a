"""Richardson extrapolation of a value y(h) = limit + c·hᵖ, known on grids of cell size h."""

import numpy as np

ORDERS = (-1.0, 6.0)  # the range in which an order is looked for


def limit_weights(h: np.ndarray, order: float) -> np.ndarray:
    """The weights that take the values on two or more grids to their limit.

    It is a least-squares fit. A coarse grid strays further from the law, so it counts for less.
    """
    trust = h**-3.0
    design = np.stack([np.ones_like(h), h**order], axis=1)
    return np.linalg.pinv(design * trust[:, None])[0] * trust


def observed_order(h: np.ndarray, values: np.ndarray) -> float | None:
    """The p that three values obey. None if they do not move one way, and so obey none."""
    first, second = np.diff(values)
    if first * second <= 0:
        return None
    orders = np.linspace(*ORDERS, 700)  # an even count steps over 0, where hᵖ is constant
    steps = np.diff(h ** orders[:, None], axis=1)
    return float(np.interp(np.log(first / second), np.log(steps[:, 0] / steps[:, 1]), orders))
