"""The book's fits of Q against size along its full-wave Pareto fronts (Bankov 2014, §3.3, §3.4).

They are estimates for lossless patches on an infinite ground with a flush substrate, at 1600 MHz:
2 to 8 mm high, with ε from 1 to 16, and a linear one 10 to 30 mm wide. At another frequency every
length scales with the wavelength, those limits too.

What the book fits is the loaded Q of a matched antenna, which is half of Q0. So nothing here is
called just Q.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import check, checked
from fdtdgnss.theory.waves import root

BOOK_MHZ = 1600.0
# The power of length in each: max(a, b, h) in mm, a·b in mm² and a·b·h in mm³.
MEASURES = {"largest": 1, "area": 2, "volume": 3}

# The least size, and then each piece of the loaded Q with the size at which it ends.
_Fit = tuple[float, dict[float, Callable[[float], float]]]

_FITS: dict[str, dict[str, _Fit]] = {
    "half-wave-patch": {
        "volume": (560, {19320: lambda v: (6e4 + (8e4 + 7.2e-12 * v**5) / (1 + 1e-12 * v**4)) / v}),
        "area": (280, {
            315: lambda s: 7850 / (s - 255) - 100,
            2415: lambda s: 30.833 - 0.56 * (s - 315) ** 0.5,
        }),
        "largest": (27, {
            28.9: lambda g: 82 / (g - 25.85) - 6.6,
            80.5: lambda g: 20.285 - (g - 28.9) ** 0.5,
        }),
    },
    "quarter-wave-patch": {
        "volume": (268, {8952: lambda v: (2e4 + (1e5 + 7.02e-6 * v**3) / (1 + 1.8e-6 * v**2)) / v}),
        "area": (134, {
            142.82: lambda s: 428.09 - 376.894 * (s - 134) / 8.82,
            1119: lambda s: 54.97 * (62.2 / (s - 80)) ** 1.2 + 3.5,
        }),
        "largest": (13.4, {
            13.95: lambda g: 428.09 - 298.54 * (g - 13.4) / 0.55,
            15.57: lambda g: 98.55 * (0.35 / (g - 13.6)) ** 2 + 31,
            37.3: lambda g: 600 / (g - 2.5) - 11.8,
        }),
    },
    "folded-quarter-wave": {
        "volume": (526, {
            650: lambda v: (80630 - 0.22 * (v - 526) ** 2) / v,
            5664: lambda v: (25400 + (55000 + 4.92e-12 * v**5) / (1 + 4e-13 * v**4)) / v,
        }),
        "area": (76, {708: lambda s: (9e4 + 390 * (s - 80) ** 3 / s**2) / s**1.5}),
        "largest": (9.4171, {
            9.4396: lambda g: 159.34 - 46.76 * (g - 9.4171) / 0.023,
            30: lambda g: 112.58 * (9.4396 / g) ** 1.7,
        }),
    },
    "folded-half-wave": {
        "volume": (485, {
            10200: lambda v: (39500 + (65000 + 5.775e-6 * v**3) / (1 + 0.75e-6 * v**2)) / v,
        }),
        "area": (124, {
            600: lambda s: ((s - 400) ** 2 / 40 + 8500) / s,
            1275: lambda s: (9500 + 8 * (s - 600)) / s,
        }),
        "largest": (12.4, {42.5: lambda g: (1000 - 540.06 * (g - 12.4) / 30.1) / g}),
    },
    "square-patch-cp": {
        "volume": (1578, {
            10090: lambda v: (580 + 1320 * ((v - 10090) / 8512) ** 4) / v**0.4,
            53820: lambda v: 580 / v**0.4,
        }),
        "area": (635, {
            700: lambda s: (1140 + 4052 * ((700 - s) / 64) ** 2.1) / s**0.6,
            6726: lambda s: 1140 / s**0.6,
        }),
        "largest": (25.22, {
            26.4: lambda g: (1142 + 4050 * (26.4 - g) / 1.18) / g**1.2,
            82: lambda g: 1142 / g**1.2,
        }),
    },
    "folded-slot-cp": {
        "volume": (352, {
            700: lambda v: (40585 - 22880 * (v - 352) / 348) / v**0.72,
            9840: lambda v: 17700 / v**0.72,
        }),
        "area": (84, {1230: lambda s: 3600 / s**0.7}),
        "largest": (9.2, {35: lambda g: 3500 / g**1.4}),
    },
    "folded-strip-cp": {
        "volume": (310, {
            1020: lambda v: (21267 - 11640 * (v - 310) / 710) / v**0.62,
            12545: lambda v: 9624 / v**0.62,
        }),
        "area": (104, {
            153: lambda s: (4916 - 1596 * (s - 104) / 49) / s**0.65,
            1568: lambda s: 3320 / s**0.65,
        }),
        "largest": (10.2, {
            12: lambda g: (5500 - 850 * (g - 10)) / g**1.35,
            39.6: lambda g: 3800 / g**1.35,
        }),
    },
}  # fmt: skip

MODELS = tuple(_FITS)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class BookFront:
    """The front of one of `MODELS` in one of `MEASURES`. Sizes are those at `f_mhz`."""

    model: str
    measure: str
    f_mhz: float = BOOK_MHZ

    def __post_init__(self) -> None:
        for key, known in (("model", MODELS), ("measure", MEASURES)):
            if (name := getattr(self, key)) not in known:
                raise InputError(f'{key} is "{name}", but the book has only {", ".join(known)}')
        check(f_mhz=self.f_mhz)

    @property
    def sizes(self) -> tuple[float, float]:
        """The least and the greatest for which the fit holds."""
        least, pieces = self._fit
        return least * self._scale, max(pieces) * self._scale

    def covers(self, size: float) -> bool:
        low, high = self.sizes
        return low * (1 - _ROUNDING) <= size <= high * (1 + _ROUNDING)

    def book_size(self, size: float) -> float:
        """That of the same antenna at 1600 MHz. A size beyond the fit is refused."""
        if not self.covers(size):
            low, high = self.sizes
            raise InputError(
                f"size is {size:g}, but at {self.f_mhz:g} MHz the book's front of {self.model} "
                f"({self.measure}) reaches from {low:.5g} to {high:.5g}"
            )
        least, pieces = self._fit
        return min(max(size / self._scale, least), max(pieces))

    def loaded_q(self, size: float) -> float:
        """The fit as the book prints it."""
        x = self.book_size(size)
        return next(piece(x) for end, piece in self._fit[1].items() if x <= end)

    def unloaded_q(self, size: float) -> float:
        """What a simulated mode's `q0` compares with."""
        return 2 * self.loaded_q(size)

    @checked
    def size_for_unloaded_q(self, q0: float) -> float:
        """The least size from which on Q0 is no higher than that, within `sizes`."""
        sizes = np.geomspace(*self.sizes, 400).tolist()
        if q0 < (least := self.unloaded_q(sizes[-1])):
            raise InputError(
                f"q0 is {q0:g}, but the book's front of {self.model} ends at {least:.3g}"
            )
        # From the far end, since one fit steps up where its pieces meet.
        for n in reversed(range(len(sizes) - 1)):
            if self.unloaded_q(sizes[n]) > q0:
                return root(lambda size: self.unloaded_q(size) - q0, sizes[n], sizes[n + 1])
        return sizes[0]

    @property
    def _fit(self) -> _Fit:
        return _FITS[self.model][self.measure]

    @property
    def _scale(self) -> float:
        return (BOOK_MHZ / self.f_mhz) ** MEASURES[self.measure]
