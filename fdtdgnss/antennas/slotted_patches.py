"""Patches that slits or slots make smaller (Bankov 2014, §2.1 and §2.5)."""

import shapely
from shapely import affinity

from fdtdgnss.antennas.keys import MAX_SIDE, MIN_DETAIL
from fdtdgnss.antennas.outlines import rectangle
from fdtdgnss.antennas.parameters import parameter
from fdtdgnss.antennas.patches import PatchBody
from fdtdgnss.errors import InputError
from fdtdgnss.scene import Outline


class MeanderPatch(PatchBody, name="meander-patch"):
    """Evenly spaced slits along y, from +y and −y in turn, make the current wind."""

    slits: int = parameter("number of slits", low=1, high=30)
    slit_width: float = parameter("along x", "mm", low=MIN_DETAIL, high=MAX_SIDE)
    slit_share: float = parameter("a slit's length over the patch's width", low=0.01, high=0.99)

    def outline(self) -> Outline:
        length, width = self.sides
        slit = rectangle(self.slit_width, 2 * self.slit_share * width)
        places = [
            (length * ((n + 1) / (self.slits + 1) - 0.5), (-1) ** n * width / 2)
            for n in range(self.slits)
        ]
        cuts = shapely.union_all([affinity.translate(slit, *place) for place in places])
        return rectangle(length, width) - cuts

    def outline_keys(self) -> tuple[str, ...]:
        return (*super().outline_keys(), "slits", "slit_width", "slit_share")

    def tuning_keys(self, circular: bool) -> tuple[str, ...]:
        return ("length", "feed_offset.y" if isinstance(self.feed_offset, tuple) else "feed_offset")

    def check(self) -> None:
        if self.slit_width > self.length / (self.slits + 1) - MIN_DETAIL:
            raise InputError(
                f"The slits ({self.quote('slits', 'slit_width')}) leave no metal between them on "
                f"{self.quote('length')}. Use fewer or narrower ones."
            )
        super().check()


class SlottedSquarePatch(PatchBody, name="slotted-square-patch"):
    """Four closed slots, each parallel to an edge, lie in the current's way."""

    slot_place: float = parameter("a slot's way from the centre to the edge", low=0.05, high=0.98)
    slot_share: float = parameter("a slot's length over the patch's side", low=0.01, high=0.98)
    slot_width: float = parameter("across a slot", "mm", low=MIN_DETAIL, high=MAX_SIDE)

    def outline(self) -> Outline:
        length, width = self.sides
        across_x = rectangle(self.slot_width, self.slot_share * width)
        across_y = rectangle(self.slot_share * length, self.slot_width)
        reach = [side * self.slot_place / 2 for side in (-1, 1)]
        slots = [affinity.translate(across_x, xoff=place * length) for place in reach]
        slots += [affinity.translate(across_y, yoff=place * width) for place in reach]
        return rectangle(length, width) - shapely.union_all(slots)

    def outline_keys(self) -> tuple[str, ...]:
        return (*super().outline_keys(), "slot_place", "slot_share", "slot_width")

    def check(self) -> None:
        side, place = min(self.sides), self.slot_place
        if min(place - self.slot_share, 1 - place) * side < self.slot_width + 2 * MIN_DETAIL:
            raise InputError(
                f"The slots of {self.the_patch} meet each other or the edge. Keep slot_place "
                "between slot_share and 1, with room for slot_width."
            )
        super().check()
