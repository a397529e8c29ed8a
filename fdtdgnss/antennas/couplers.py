"""Two other ways into a patch than a bare probe: a capacitor pad, and a microstrip line."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Annotated, Any, Literal

import shapely
from shapely import affinity

from fdtdgnss.antennas.forms import (
    BY_FORM,
    Form,
    OneOf,
    Subtable,
    Table,
)
from fdtdgnss.antennas.keys import MAX_SIDE, MIN_DETAIL
from fdtdgnss.antennas.outlines import disc, rectangle
from fdtdgnss.antennas.parameters import parameter
from fdtdgnss.antennas.parts import Place, stands_on
from fdtdgnss.errors import InputError
from fdtdgnss.scene import TOLERANCE, Dielectric, Outline, Sheet


def _size(meaning: str) -> Any:
    return parameter(meaning, "mm", low=MIN_DETAIL, high=MAX_SIDE)


class Pad(Subtable):
    """The probe passes a hole in the patch, and ends on a small board (Bankov 2014, §1.8)."""

    side: float = _size("of the square pad")
    board: float = _size("side of the square under it, which is of the substrate's material")
    thickness: float = _size("of that board")
    clearance: float = _size("radius of the hole")

    def placed_on(
        self, substrate: Dielectric, patch: Sheet, places: Sequence[Place]
    ) -> tuple[list[Dielectric], list[Sheet]]:
        top = patch.z + self.thickness
        boards, pads, holes = (
            shapely.union_all([affinity.translate(shape, *place) for place in places])
            for shape in (
                rectangle(self.board, self.board),
                rectangle(self.side, self.side),
                disc(2 * self.clearance),
            )
        )
        board = replace(substrate, name="pad's board", outline=boards, bottom=patch.z, top=top)
        sheets = [
            replace(patch, outline=patch.outline - holes),
            Sheet("pad", pads, top, patch.metal),
        ]
        return [substrate, board], sheets

    def check(self, patch: Outline, places: Sequence[Place], probe_radius: float) -> None:
        if not 0 < probe_radius < self.clearance - MIN_DETAIL:
            raise InputError(
                f"pad.clearance = {self.clearance:g} must exceed probe_radius = {probe_radius:g}, "
                "and that must be above zero."
            )
        if not 2 * probe_radius <= self.side <= self.board:
            raise InputError(
                f"pad.side = {self.side:g} must cover the probe and fit pad.board = {self.board:g}."
            )
        if not all(stands_on(patch, place, self.clearance + MIN_DETAIL) for place in places):
            raise InputError(f"The hole (pad.clearance = {self.clearance:g}) leaves the patch.")
        apart = (max(abs(a[0] - b[0]), abs(a[1] - b[1])) for a, b in combinations(places, 2))
        if min(apart, default=math.inf) < max(self.side, 2 * self.clearance) + MIN_DETAIL:
            raise InputError(f"The pads (pad.side = {self.side:g}) or their holes run together.")


class Line(Subtable):
    """A microstrip line from +x, with a probe under its far end."""

    width: float = _size("of the line")
    length: float = _size("from the patch's edge")
    gap: float = _size("on each side, where it is let into the patch")

    def joined_to(self, patch: Outline, joint: Place) -> tuple[Outline, Place]:
        """The metal, and the place of the probe. A joint beyond the edge is on the edge."""
        x, y = joint
        left, _, right, _ = patch.bounds
        edge = (patch & self._band(left, right, y, self.width)).bounds[2]
        end = edge + self.length
        if x < edge - MIN_DETAIL:
            patch = patch - self._band(x, right + 1, y, self.width + 2 * self.gap)
        # It starts under the patch, so that it also meets a round edge with all its width.
        strip = self._band(min(x, edge) - self.width / 2, end, y, self.width)
        return (patch | strip).simplify(TOLERANCE), (end - self.width / 2, y)

    def check(self, patch: Outline, joint: Place, probe_radius: float) -> None:
        x, y = joint
        left, front, right, back = patch.bounds
        reach = self.width / 2 + (self.gap + MIN_DETAIL) * (x < right - MIN_DETAIL)
        if not (front <= y - reach and y + reach <= back and x > left + self.width):
            raise InputError(
                f"A line (line.width = {self.width:g}) that joins at feed_offset = [{x:g}, {y:g}] "
                "misses the patch or cuts it apart. Move it towards the middle of the +x edge."
            )
        if not 2 * probe_radius < self.width <= self.length:
            raise InputError(
                f"line.width = {self.width:g} must exceed the probe's diameter, "
                f"{2 * probe_radius:g}, and be at most line.length = {self.length:g}."
            )

    @staticmethod
    def _band(start: float, stop: float, y: float, width: float) -> Outline:
        return shapely.box(start, y - width / 2, stop, y + width / 2)


PadKey = Annotated[
    Table[Pad] | OneOf[Literal["none"]],
    BY_FORM,
    Form(f'"none", or a table of {", ".join(Pad.model_fields)} in mm'),
]
LineKey = Annotated[
    Table[Line] | OneOf[Literal["none"]],
    BY_FORM,
    Form(f'"none", or a table of {", ".join(Line.model_fields)} in mm'),
]
