"""An antenna-filter on one layer (Bankov 2014, §4.3)."""

from dataclasses import replace

from shapely import affinity

from fdtdgnss.antennas.filters.base import AntennaFilter, Lever
from fdtdgnss.antennas.keys import MAX_SIDE, MIN_DETAIL, MIN_SIDE
from fdtdgnss.antennas.outlines import rectangle
from fdtdgnss.antennas.parameters import parameter
from fdtdgnss.antennas.parts import Place, check_probes, conductor, on_ground, probes, stands_on
from fdtdgnss.errors import InputError
from fdtdgnss.scene import TOLERANCE, Outline, Scene, Sheet


class CoplanarFilter(AntennaFilter, name="coplanar-filter"):
    """A strip beside the patch's edge on −y, fed by a probe.

    It shares the thick substrate, so it radiates a little itself.
    """

    resonator_length: float = parameter("of the strip, along x", "mm", low=MIN_SIDE, high=MAX_SIDE)
    resonator_width: float = parameter("of the strip", "mm", low=MIN_DETAIL, high=MAX_SIDE)
    gap: float = parameter("between strip and patch", "mm", low=MIN_DETAIL, high=MAX_SIDE)
    tap: float = parameter(
        "from the resonator's midpoint to its feed", "mm", low=MIN_DETAIL, high=MAX_SIDE
    )

    def resonator_levers(self) -> tuple[Lever, ...]:
        return (
            Lever("resonator_length", {"resonator_mhz": -0.9}),
            Lever("gap", {"coupling": -1.0}),
            Lever("tap", {"q_external": -1.9}),
        )

    def build(self) -> Scene:
        scene, metal = self.patch(), conductor(self.metal)
        feed = probes([self._feed_place], self.height, self.probe_radius, metal)
        sheets = (*scene.sheets, Sheet("resonator", self._resonator(), self.height, metal))
        return on_ground(
            replace(feed, dielectrics=scene.dielectrics, sheets=sheets), self.ground, metal
        )

    @property
    def _feed_place(self) -> Place:
        return self.tap, -(self.sides[1] + self.resonator_width) / 2 - self.gap

    def _resonator(self) -> Outline:
        outline = rectangle(self.resonator_length, self.resonator_width)
        return affinity.translate(outline, yoff=self._feed_place[1])

    def check(self) -> None:
        super().check()
        sizes = self.quote("resonator_length", "resonator_width", "gap")
        if not self.patch_board().buffer(TOLERANCE).covers(self._resonator()):
            raise InputError(
                f"The resonator ({sizes}) reaches beyond {self.quote('substrate')}. Make the "
                "substrate larger."
            )
        keys = self.quote("tap", "probe_radius")
        if not stands_on(self._resonator(), self._feed_place, self.probe_radius):
            raise InputError(f"The probe ({keys}) is off the resonator ({sizes}).")
        check_probes([self._feed_place], self.probe_radius, self.ground, keys)
