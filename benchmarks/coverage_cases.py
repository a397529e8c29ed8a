"""Antennas for testing the error bars. The bars' constants were set on CALIBRATION alone."""

import math

from shapely import Point, Polygon, affinity

from fdtdgnss import Model, load_model
from fdtdgnss.antennas import PatchBody, parameter
from fdtdgnss.antennas.outlines import disc, rectangle
from fdtdgnss.model import model_from_values
from fdtdgnss.scene import Outline
from fdtdgnss.studies.validation.cases import cavity_model


class ShapedPatch(PatchBody, name="coverage-patch"):
    """Outlines with oblique edges, each `length` across along x."""

    shape: str = parameter("disc, ring, diamond, octagon, hexagon or triangle")

    def outline(self) -> Outline:
        length, width = self.sides
        diamond = Polygon([(length / 2, 0), (0, width / 2), (-length / 2, 0), (0, -width / 2)])
        half_base = length / math.sqrt(3)
        return {
            "disc": disc(length),
            "ring": disc(length).difference(disc(0.3 * length)),
            "diamond": diamond,
            "octagon": rectangle(length, width) & affinity.scale(diamond, 1.65, 1.65),
            "hexagon": Polygon(
                affinity.rotate(Point(length / 2, 0), 60 * n, origin=(0, 0)) for n in range(6)
            ),
            "triangle": Polygon(
                [(length / 2, 0), (-length / 2, half_base), (-length / 2, -half_base)]
            ),
        }[self.shape]


def patch(
    mhz: float, eps_r: float, height: float, length: float, width: float, **values: object
) -> Model:
    """By default on an infinite ground and with a filament, so that symmetry helps."""
    usual = {"feed_offset": round(length / 9, 1), "probe_radius": 0, "metal": "pec"}
    structure = "coverage-patch" if "shape" in values else "rect-patch"
    if "corner_cut" in values:
        structure = "corner-cut-patch"
    return model_from_values(
        "patch",
        **usual | values,
        structure=structure,
        band=[0.85 * mhz, 1.15 * mhz],
        frequencies=[mhz],
        eps_r=eps_r,
        height=height,
        length=length,
        width=width,
    )


CALIBRATION = {
    "eps 1.1, 8 mm": patch(1500, 1.1, 8, 84, 70, substrate=[100, 90]),
    "eps 3, 3 mm": patch(1600, 3, 3, 53, 45, substrate=[70, 60]),
    "eps 6, 5 mm, flush": patch(1600, 6, 5, 39, 39),
    "eps 12, 3 mm, pin": patch(1600, 12, 3, 27, 21, substrate=[34, 30], probe_radius=0.5),
    "eps 16, 7 mm": patch(1450, 16, 7, 23, 20, substrate=[32, 32]),
    "eps 30, 5 mm": patch(1600, 30, 5, 16, 16, substrate=[20, 20]),
    "eps 20, overhang 0.25": patch(1600, 20, 4, 21, 21, substrate=21.5),
    "eps 20, overhang 0.9": patch(1600, 20, 4, 21, 21, substrate=22.8),
    "eps 25, 6 mm, near flush": patch(1250, 25, 6, 24, 24, substrate=[25, 25]),
    "disc, eps 10": patch(1580, 10, 4, 33, 33, shape="disc", substrate=[46, 46]),
    "diamond, eps 6": patch(1600, 6, 5, 52, 52, shape="diamond", substrate=[60, 60]),
    "hexagon, eps 20": patch(1600, 20, 4, 26, 26, shape="hexagon", substrate=[30, 30]),
    "octagon, eps 3": patch(1650, 3, 6, 52, 52, shape="octagon", substrate=[64, 64]),
    "cut corners, eps 12": patch(1600, 12, 5, 26, 26, corner_cut=2.9, substrate=[32, 32]),
}

COUNTED = {
    "air, 5 mm": patch(1620, 1, 5, 85, 85),
    "air, 12 mm": patch(1200, 1, 12, 108, 60),
    "eps 2.2, 1.6 mm": patch(2400, 2.2, 1.6, 41, 30, substrate=[52, 42]),
    "eps 2.33, 3.2 mm, pin": patch(
        4250, 2.33, 3.175, 19.5, 29.5, substrate=[45, 45], probe_radius=0.635, feed_offset=8.25
    ),
    "eps 3.5, 6 mm, flush": patch(1250, 3.5, 6, 64, 50),
    "eps 4.4, 1.6 mm, lossy": patch(
        1580, 4.4, 1.6, 45, 36, substrate=[58, 50], tan_delta=0.02, metal="copper"
    ),
    "eps 6.15, 2.5 mm": patch(1580, 6.15, 2.54, 38, 38, substrate=[48, 48]),
    "eps 9.8, 8 mm": patch(1230, 9.8, 8, 36, 30, substrate=[50, 50]),
    "eps 10, 4 mm, flush, pin": patch(1660, 10, 4, 30, 30, probe_radius=0.5, metal="copper"),
    "eps 10, 2 mm, narrow": patch(1650, 10, 2, 30, 9, substrate=[38, 18]),
    "eps 14, 5 mm, small ground": patch(1600, 14, 5, 24, 24, substrate=[30, 30], ground=[50, 50]),
    "eps 20, 4 mm, pin": patch(1620, 20, 4, 19.5, 19.5, substrate=[25, 25], probe_radius=0.4),
    "eps 9, 5 mm, overhang 0.7": patch(1600, 9, 5, 32, 27, substrate=[33.4, 28.4]),
    "eps 33, 4 mm, overhang 1": patch(1550, 33, 4, 16, 16, substrate=18),
    "eps 36, 2 mm": patch(1600, 36, 2, 15.3, 15.3, substrate=[18, 18]),
    "eps 40, 4 mm": patch(1600, 40, 4, 13.7, 11, substrate=[18, 18]),
    "disc, air": patch(1580, 1, 7, 102, 102, shape="disc"),
    "disc, eps 36": patch(1600, 36, 4, 17, 17, shape="disc", substrate=[22, 22]),
    "ring, eps 6": patch(1500, 6, 5, 42, 42, shape="ring", substrate=[52, 52], feed_offset=10),
    "diamond, eps 16": patch(1600, 16, 4, 33, 26, shape="diamond", substrate=[38, 32]),
    "octagon, eps 9.8": patch(1650, 9.8, 4, 30, 30, shape="octagon", substrate=[38, 38]),
    "triangle, eps 4.4": patch(
        1900, 4.4, 5, 41, 41, shape="triangle", substrate=[52, 58], feed_offset=-12
    ),
    "cut corners, eps 20": patch(1630, 20, 4, 19.5, 19.5, corner_cut=1.7, substrate=[25, 25]),
    # One of the survey, on 1.6 mm, with the probe on a mirror plane.
    "slotted disc": load_model("disc-cross-slot-cuts", probe_radius=0, feed_offset=[0, 9]),
    "cavity, air": cavity_model(length=150, width=120, height=30, eps_r=1, metal="copper"),
    "cavity, eps 40": cavity_model(length=23, width=19, height=5, eps_r=40, tan_delta=0.002),
    "cavity, half eps 4": cavity_model(
        length=100, width=90, height=24, eps_r=4, filling=0.5, tan_delta=0.002
    ),
    "cavity, layer of eps 20": cavity_model(
        length=70, width=60, height=14, eps_r=20, filling=0.6, tan_delta=0.002
    ),
}
