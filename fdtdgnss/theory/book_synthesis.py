"""The book's fits of the parameters along its Pareto fronts (Bankov 2014, §3.3, §3.4).

They are rough starting values: the length must still be tuned, and the size then differs from the
one asked for. All seven models have them against the volume, and the square ones against the area.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from fdtdgnss.errors import InputError
from fdtdgnss.theory.book_fronts import BOOK_MHZ, BookFront

_Law = Callable[[float], float]
_LIMITS = {"eps_r": (1, 16), "height": (2, 8), "width": (10, 30), "slot_width": (1, 5)}


class Start(NamedTuple):
    """By the models' own keys."""

    eps_r: float
    height: float
    width: float | None = None  # of a linear patch
    slot_width: float | None = None


def _through(*points: tuple[float, float]) -> _Law:
    """Straight lines, and level beyond the ends."""
    sizes, values = zip(*points, strict=True)
    return lambda size: float(np.interp(size, sizes, values))


def _polynomial(
    *coefficients: float,
    below: tuple[float, float] = (0, 0),
    above: tuple[float, float] = (np.inf, 0),
) -> _Law:
    """`below` and `above` are a size, and the constant that takes over beyond it."""
    fit = Polynomial(coefficients)
    return lambda x: below[1] if x < below[0] else above[1] if x > above[0] else float(fit(x))


def _square_eps(share: float, power: int) -> float:
    return 1 + 5 * share**2 + 10 * share**power


_LAWS: dict[tuple[str, str], dict[str, _Law]] = {
    ("half-wave-patch", "volume"): {
        "eps_r": _polynomial(16.551, -2.145e-3, 9.652e-8, -1.281e-12),
        "height": _through((661, 2), (2576, 8)),
        "width": _polynomial(
            10.509, -9.692e-4, 4.038e-7, -1.57e-11, below=(1791, 10), above=(12817, 30)
        ),
    },
    ("quarter-wave-patch", "volume"): {
        "eps_r": _polynomial(15.871, -9.134e-3, 1.587e-6, -8.57e-11, above=(2803, 1)),
        "height": _polynomial(0.645, 4.75e-3, -9.963e-7, 6.277e-11, above=(2900, 7.737)),
        "width": _through((3050, 10), (8952, 30)),
    },
    ("folded-quarter-wave", "volume"): {
        "eps_r": _polynomial(16.938, -0.017, 5.073e-6, -4.692e-10, above=(1659, 1)),
        "height": _polynomial(1.048, 7.202e-3, -2.336e-6, 2.314e-10, above=(2400, 7.908)),
        "width": _polynomial(11.235, -3.611e-3, 2.088e-6, -1.438e-10, below=(1481, 10)),
    },
    ("folded-half-wave", "volume"): {
        "eps_r": _polynomial(20.764, -0.012, 2.001e-6, -1.06e-10, above=(3088.5, 1)),
        "height": _through((363.24, 2), (1134.9, 8)),
        "width": _polynomial(
            11.503, -2.255e-3, 6.872e-7, -2.619e-11, below=(3088.5, 10), above=(9493, 30)
        ),
    },
    ("square-patch-cp", "volume"): {
        "eps_r": lambda v: _square_eps((53820 - v) / 48020, 14),
        "height": _through((1580, 2), (5700, 8)),
    },
    ("square-patch-cp", "area"): {
        "eps_r": lambda s: _square_eps((6726 - s) / 6040, 12),
        "height": _through((635, 2), (700, 8)),
    },
    ("folded-slot-cp", "volume"): {
        "eps_r": lambda v: 1 + 17.5 * ((5000 - v) / 4700) ** 3,
        "height": _through((333, 2), (746, 8)),
        "slot_width": _through(
            (1672, 1), (2200, 2.5), (3900, 2.5), (4815, 4.1), (5285, 1), (7000, 1), (7780, 5)
        ),
    },
    ("folded-slot-cp", "area"): {
        "eps_r": lambda s: 1 + 15 * ((800 - s) / 725) ** 3,
        "height": lambda s: 8,
        "slot_width": _polynomial(0.077, 0.013, -2.226e-5, 1.328e-8, -6.334e-13),
    },
    ("folded-strip-cp", "volume"): {
        "eps_r": lambda v: 1 + 15 * ((7000 - v) / 5544) ** 3,
        "height": _through((504, 2), (1778, 8)),
        "slot_width": _through((310, 1), (1087, 5), (6930, 5), (6931, 1), (9800, 1), (12545, 4.7)),
    },
    ("folded-strip-cp", "area"): {
        "eps_r": lambda s: 1 + 15 * ((1200 - s) / 1000) ** 3,
        "height": lambda s: 8,
        "slot_width": _through((104, 1), (230, 5), (1225, 1), (1600, 5)),
    },
}


def start(front: BookFront, size: float) -> Start:
    """For that size on the front, at the front's frequency, and within the book's limits."""
    if (laws := _LAWS.get((front.model, front.measure))) is None:
        measures = " or ".join(measure for model, measure in _LAWS if model == front.model)
        raise InputError(f'measure is "{front.measure}", but {front.model} needs {measures}')
    x, stretch = front.book_size(size), BOOK_MHZ / front.f_mhz
    values = {key: float(np.clip(law(x), *_LIMITS[key])) for key, law in laws.items()}
    return Start(**{k: value if k == "eps_r" else value * stretch for k, value in values.items()})
