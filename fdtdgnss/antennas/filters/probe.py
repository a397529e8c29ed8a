"""Antenna-filters whose resonator is joined to the patch by a pin (Bankov 2014, §4.2, §4.4, §4.5).

The coupling grows with the pin's distance from the middle of the patch, and from that of the strip.
"""

from shapely import Polygon, affinity

from fdtdgnss.antennas.filters.base import Lever
from fdtdgnss.antennas.filters.stack import FilterStack
from fdtdgnss.antennas.filters.strips import strip
from fdtdgnss.antennas.keys import MAX_SIDE, MIN_DETAIL
from fdtdgnss.antennas.outlines import disc, rectangle
from fdtdgnss.antennas.parameters import parameter
from fdtdgnss.antennas.parts import Place, conductor, quarter_turns, stands_on
from fdtdgnss.errors import InputError
from fdtdgnss.scene import Outline, Pin

_LENGTH = Lever("resonator_length", {"resonator_mhz": -0.95})
_TAP = Lever("tap", {"q_external": -1.8})


class ProbeFilter(FilterStack, name="probe-filter"):
    """One strip along x, under the patch's centre. The pin is on +x and the tap on −x."""

    pin_offset: float = parameter(
        "pin from the patch's centre, along x", "mm", low=MIN_DETAIL, high=MAX_SIDE
    )
    pin_radius: float = parameter("radius of the pin", "mm", default=0.5, low=MIN_DETAIL, high=50)
    clearance: float = parameter(
        "radius of its hole in the ground", "mm", default=1.2, low=MIN_DETAIL, high=MAX_SIDE
    )

    def resonator_levers(self) -> tuple[Lever, ...]:
        slopes = {"coupling": 1.9, "resonator_mhz": 0.025, "patch_mhz": 0.025}
        return _LENGTH, Lever("pin_offset", slopes), _TAP

    def resonators(self) -> list[Outline]:
        return [rectangle(self.resonator_length, self.resonator_width)]

    def port_places(self) -> list[Place]:
        return [(-self.tap, 0.0)]

    def holes(self) -> list[Polygon]:
        return [affinity.translate(disc(2 * self.clearance), *at) for at in self._pin_places]

    def coupling_keys(self) -> tuple[str, ...]:
        return ("pin_offset", "clearance")

    def pins(self) -> tuple[Pin, ...]:
        ends, metal = (-self.board_height, self.height), conductor(self.metal)
        return tuple(Pin("pin", *at, *ends, self.pin_radius, metal) for at in self._pin_places)

    @property
    def _pin_places(self) -> list[Place]:
        return [(self.pin_offset, 0.0)]

    def check(self) -> None:
        if self.clearance < self.pin_radius + MIN_DETAIL:
            raise InputError(
                f"The pin touches the ground: {self.quote('clearance')} must be larger than "
                f"{self.quote('pin_radius')}."
            )
        if not stands_on(self.resonators()[0], self._pin_places[0], self.pin_radius):
            raise InputError(
                f"The pin ({self.quote('pin_offset', 'pin_radius')}) is off the resonator "
                f"({self.quote('resonator_length', 'resonator_width')})."
            )
        super().check()


class TwoResonatorFilter(ProbeFilter, name="two-resonator-filter"):
    """Two strips, with a pin on each diagonal of the patch, so one for each of its modes.

    The middle of a strip runs along y, with the pin above its midpoint and the tap below. Its ends
    turn outwards, since strips that ran side by side would couple more than each does to the patch.
    """

    pin_offset: float = parameter(
        "the pins stand at x = ±pin_offset, y = pin_offset", "mm", low=MIN_DETAIL, high=MAX_SIDE
    )
    pin_shift: float = parameter(
        "a pin from the midpoint of its strip", "mm", low=MIN_DETAIL, high=MAX_SIDE
    )
    fold: float = parameter(
        "a strip turns outwards this far from its midpoint", "mm", low=MIN_DETAIL, high=MAX_SIDE
    )

    @property
    def has_two_channels(self) -> bool:
        return True

    def resonator_levers(self) -> tuple[Lever, ...]:
        return _LENGTH, Lever("pin_shift", {"coupling": 1.0, "resonator_mhz": 0.01}), _TAP

    def resonators(self) -> list[Outline]:
        x, y = self.pin_offset, self.pin_offset - self.pin_shift
        end = x + self.resonator_length / 2 - self.fold
        path = [(end, y - self.fold), (x, y - self.fold), (x, y + self.fold), (end, y + self.fold)]
        return [strip([(side * x, y) for x, y in path], self.resonator_width) for side in (1, -1)]

    def port_places(self) -> list[Place]:
        return [(x, y - self.pin_shift - self.tap) for x, y in self._pin_places]

    @property
    def _pin_places(self) -> list[Place]:
        return quarter_turns((self.pin_offset, self.pin_offset), 2)

    def check(self) -> None:
        if 2 * self.pin_offset < max(self.resonator_width, 2 * self.clearance) + MIN_DETAIL:
            raise InputError(
                f"The strips or the pins' holes ({self.quote('resonator_width', 'clearance')}) "
                f"touch each other. Raise {self.quote('pin_offset')}."
            )
        least = max(self.tap, self.pin_shift, self.resonator_width)
        most = (self.resonator_length - 2 * self.resonator_width) / 2
        if not least <= self.fold <= most:
            raise InputError(
                f"{self.quote('fold')} must be from {least:g} to {most:g} mm, to suit "
                f"{self.quote('tap', 'pin_shift', 'resonator_length', 'resonator_width')}."
            )
        super().check()
