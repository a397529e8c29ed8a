"""A winding's wall laid flat, at true size and seen from outside.

A cone whose radius r falls by k for each mm up its wall unrolls round its apex, which is r/k away:
an azimuth φ becomes the angle kφ. A cylinder is the limit k = 0. The posts of a cone are not on
it, so each becomes a straight tab, to be bent upright.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from fdtdgnss.scene.parts import Outline
from fdtdgnss.scene.winding import Winding
from fdtdgnss.scene.winding_parts import wall_metal, wall_parts, wall_shares

_ARC_STEP = 1.0  # degrees of azimuth, or mm up the wall


@dataclass(frozen=True)
class Film:
    """In mm from its lower left corner. The top is up, and the azimuth grows to the right."""

    outline: Polygon  # once round; the seam runs midway between two arms
    metal: Outline
    ports: dict[str, Polygon]  # the gaps that take the place of posts


def unrolled(winding: Winding) -> Film:
    parts = wall_parts(winding)
    posts = [part.outline for part in parts if part.outline.bounds[1] < 0]
    is_cone = winding.radius != winding.top_radius
    seam = _seam(winding)
    if posts and not is_cone:
        seam = np.vstack([[seam[0, 0], -winding.post_height], seam])
    sheet = Polygon([*(seam + np.array([360, 0])), *seam[::-1]])
    if is_cone:
        sheet = shapely.union_all([sheet, *posts])
    middle = sheet.centroid.x
    feet = np.array([post.centroid.x for post in posts]) - middle

    def flat(outline: Outline) -> Outline:
        outline = shapely.segmentize(outline, _ARC_STEP) if is_cone else outline
        return shapely.transform(outline, lambda at: _flat(winding, at - [middle, 0], feet))

    corner = np.array(flat(sheet).bounds[:2])

    def placed(outline: Outline) -> Outline:
        return shapely.transform(flat(outline), lambda at: at - corner)

    ports = {part.name: placed(part.outline) for part in parts if part.kind == "port"}
    return Film(placed(sheet), placed(wall_metal(winding)), ports)


def _seam(winding: Winding) -> np.ndarray:
    shares, arms = wall_shares(winding), list(winding.arms.values())
    before = winding.place(arms[-1][-1], shares, 1)[1] - 360
    after = winding.place(arms[0][0], shares, -1)[1]
    return np.column_stack([(before + after) / 2, shares * winding.slant_height])


def _flat(winding: Winding, points: np.ndarray, feet: np.ndarray) -> np.ndarray:
    """From the chart, in which the posts are at the azimuths `feet`."""
    azimuth, up = points.T
    k = (winding.radius - winding.top_radius) / winding.slant_height
    phi, above = np.radians(azimuth), np.maximum(up, 0)
    # The chord of the level arc, in a form that holds down to k = 0.
    chord = (winding.radius - k * above) * phi * np.sinc(k * phi / (2 * np.pi))
    spot = 1j * above + chord * np.exp(0.5j * k * phi)
    if len(feet):
        nearest = feet[np.abs(azimuth[:, None] - feet).argmin(axis=1)]
        spot += 1j * np.minimum(up, 0) * np.exp(1j * k * np.radians(nearest))
    return np.column_stack([spot.real, spot.imag])
