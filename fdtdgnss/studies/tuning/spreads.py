"""Manufacturing spreads, and the random antennas that they give."""

import math

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.studies.tuning.variables import Variable
from fdtdgnss.wording import shorten

Spread = float | str

SAMPLES = 2048
_WIDEST = 0.3  # of the value: a parabola through three solves holds no farther


def read_spread(variable: Variable, spread: Spread) -> float:
    """In the variable's unit, from a number or a percentage of its value."""
    text = str(spread).strip().removeprefix("±")
    try:
        size = float(text.removesuffix("%"))
    except ValueError:
        size = math.nan
    size *= abs(variable.origin) / 100 if text.endswith("%") else 1
    widest = max(_WIDEST * abs(variable.origin), variable.step)
    if not 0 <= size <= widest:
        raise InputError(
            f'The spread of {variable.key} is "{shorten(str(spread))}"; it must be a number from 0 '
            f"to {widest:.3g}, or a percentage such as 1%."
        )
    return size


def deviations(distribution: str, count: int) -> np.ndarray:
    """[sample, variable], for spreads of 1. They cover the space more evenly than random ones."""
    from scipy.stats import norm, qmc

    if distribution not in ("normal", "uniform"):
        raise InputError(f'distribution is "{distribution}"; it must be "normal" or "uniform"')
    shares = qmc.Sobol(count, seed=0).random(SAMPLES)
    return np.asarray(norm.ppf(shares) if distribution == "normal" else 2 * shares - 1)
