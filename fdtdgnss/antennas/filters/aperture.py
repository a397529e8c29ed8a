"""Antenna-filters that couple through a round hole in the ground (Bankov 2014, §4.3 to §4.5).

The hole lies at the centre, where the currents of the patch and of the strip are both largest.
"""

import math
from typing import Annotated, Literal

from pydantic import Field
from shapely import LineString, Polygon, union_all

from fdtdgnss.antennas.filters.base import Lever
from fdtdgnss.antennas.filters.stack import FilterStack
from fdtdgnss.antennas.filters.strips import cut_to, strip
from fdtdgnss.antennas.forms import (
    BY_FORM,
    Form,
    Items,
    OneOf,
)
from fdtdgnss.antennas.keys import MAX_SIDE, MIN_DETAIL
from fdtdgnss.antennas.outlines import disc, rectangle
from fdtdgnss.antennas.parameters import Parameters, parameter
from fdtdgnss.antennas.parts import Place, quarter_turns
from fdtdgnss.errors import InputError
from fdtdgnss.scene import TOLERANCE, Outline

_LENGTH = Lever("resonator_length", {"resonator_mhz": -0.9})
# A small hole's polarisability goes as its cube. It adds inductance to both resonators.
_APERTURE = Lever(
    "aperture", {"coupling": 2.5, "resonator_mhz": -0.12, "patch_mhz": -0.02, "q_external": -0.3}
)

_Size = Annotated[float, Field(ge=MIN_DETAIL, le=MAX_SIDE)]
Fold = Annotated[
    Items[tuple[_Size, _Size]] | OneOf[Literal["none"]], BY_FORM, Form('"none", or [x, y] in mm')
]


class _Aperture(Parameters):
    aperture: float = parameter("diameter of the hole", "mm", low=MIN_DETAIL, high=MAX_SIDE)

    def holes(self) -> list[Polygon]:
        return [disc(self.aperture)]

    def coupling_keys(self) -> tuple[str, ...]:
        return ("aperture",)


class ApertureFilter(_Aperture, FilterStack, name="aperture-filter"):
    """One strip along x. A line leaves it at the tap and runs towards −y, clear of the hole."""

    fold: Fold = parameter(
        "the strip turns towards +y at ±x, and inwards at y", "mm", default="none"
    )
    diagonal: float = parameter(
        "the strip crosses the hole at 45°, out to this x and y; 0 is along x",
        "mm",
        default=0,
        low=0,
        high=MAX_SIDE,
    )
    tap_reach: float = parameter(
        "the feed line ends in its port at y = −tap_reach", "mm", low=MIN_DETAIL, high=MAX_SIDE
    )
    tap_width: float = parameter("of the feed line", "mm", low=MIN_DETAIL, high=MAX_SIDE)

    @property
    def fed_on_a_diagonal(self) -> bool:
        return self.diagonal > 0

    def resonator_levers(self) -> tuple[Lever, ...]:
        return _LENGTH, _APERTURE, Lever("tap", {"q_external": -1.8})

    def resonators(self) -> list[Outline]:
        (_, *left), right = (
            cut_to(self._track(side), self.resonator_length / 2, self.resonator_width)
            for side in (-1, 1)
        )
        x, y = self._tap_place
        line = strip([(x, y), (x, -self.tap_reach - self.tap_width / 2)], self.tap_width)
        resonator = strip([*left[::-1], *right], self.resonator_width)
        return [union_all([resonator, line]).simplify(TOLERANCE)]

    def port_places(self) -> list[Place]:
        return [(self._tap_place[0], -self.tap_reach)]

    def _track(self, side: int) -> list[Place]:
        """From the midpoint, as far as that half of the strip can go."""
        level = side * self.diagonal
        start = [(0.0, 0.0), *[(level, level)] * (level != 0)]
        if self.fold == "none":
            return [*start, (level + side * self.resonator_length, level)]
        x, y = self.fold
        return [*start, (side * x, level), (side * x, y), (side * self.resonator_width / 2, y)]

    @property
    def _tap_place(self) -> Place:
        point = LineString(self._track(1)).interpolate(self.tap)
        return round(point.x, 6), round(point.y, 6)

    def check(self) -> None:
        if self.fold != "none":
            self._check_fold(self.fold)
        if self.tap_reach < self.resonator_width:
            raise InputError(
                f"{self.quote('tap_reach')} must be at least {self.quote('resonator_width')}."
            )
        super().check()

    def _check_fold(self, fold: tuple[float, float]) -> None:
        if min(fold) < self.diagonal + 2 * self.resonator_width:
            raise InputError(
                f"{self.quote('fold')} is too tight for "
                f"{self.quote('resonator_width', 'diagonal')}. Make both its entries at least "
                f"{self.diagonal + 2 * self.resonator_width:g} mm."
            )
        longest = 2 * LineString(self._track(1)).length
        if self.resonator_length > longest:
            raise InputError(
                f"{self.quote('resonator_length')} does not fit {self.quote('fold')}, which holds "
                f"{math.floor(100 * longest) / 100:g} mm. Widen the fold."
            )
        if self._tap_place[0] > fold[0] - self.resonator_width:
            raise InputError(
                f"{self.quote('tap')} must lie before the bend of {self.quote('fold')}."
            )


class CrossFilter(_Aperture, FilterStack, name="cross-filter"):
    """Two strips joined at their midpoints, one for each mode of the patch, and a tap on each arm.

    A tap that the network leaves open is not there. The cross also rings with one strip against
    the other: two taps drive that mode, and four do not.
    """

    @property
    def has_two_channels(self) -> bool:
        return True

    def resonator_levers(self) -> tuple[Lever, ...]:
        # The hole keeps a tap far out, so a quarter-wave line to it is the better lever.
        line = Lever("network.arms.1.ohm", {"q_external": 0})
        return _LENGTH, _APERTURE, line, Lever("tap", {"q_external": -1.5})

    def resonators(self) -> list[Outline]:
        sides = self.resonator_length, self.resonator_width
        return [union_all([rectangle(*sides), rectangle(*sides[::-1])])]

    def port_places(self) -> list[Place]:
        return quarter_turns((self.tap, 0.0), 4)
