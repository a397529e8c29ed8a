"""Finding the mirror planes of a scene, and the ports that are images of each other.

Only the passive geometry has to be symmetric: any drive is a sum of an even and an odd one. A
filament port is no geometry at all while it is open, so it may stand anywhere. A pin is: its image
would be a second pin, and another antenna.
"""

import math
from collections.abc import Sequence
from dataclasses import fields
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from fdtdgnss.scene.parts import TOLERANCE
from fdtdgnss.scene.scene import Scene, Turn

# The mirrors in x and y come first: they keep each parity's part of a field apart.
_TURNS: tuple[Turn, ...] = (
    ((1, 0), (0, 1)),
    ((-1, 0), (0, 1)),
    ((1, 0), (0, -1)),
    ((-1, 0), (0, -1)),
    ((0, 1), (1, 0)),
    ((0, -1), (-1, 0)),
    ((0, -1), (1, 0)),
    ((0, 1), (-1, 0)),
)


class Image(NamedTuple):
    """A symmetry of the whole scene, which takes each port n to port `ports[n]`."""

    turn: Turn
    ports: tuple[int, ...]

    def after(self, first: "Image") -> "Image":
        (a, b), (c, d) = np.matmul(self.turn, first.turn).tolist()
        return Image(((a, b), (c, d)), tuple(self.ports[port] for port in first.ports))


def port_families(scene: Scene, symmetry: bool = True) -> dict[int, list[Image]]:
    """The ports that have to be driven, each with an image for every port that it stands for."""
    turns = _TURNS if symmetry and len(scene.ports) > 1 else ()
    images = [Image(_TURNS[0], tuple(range(scene.drives)))]
    images += filter(None, (_image(scene, turn) for turn in turns[1:]))
    families: dict[int, list[Image]] = {}
    covered: set[int] = set()
    for port in range(scene.drives):
        for image in images if port not in covered else ():
            if image.ports[port] not in covered:
                covered.add(image.ports[port])
                families.setdefault(port, []).append(image)
    return families


def diagonal_through(scene: Scene, port: int) -> Image | None:
    """A mirror plane at 45° that the port stands on, if the scene has one."""
    images = (_image(scene, turn) for turn in _TURNS[4:6] if scene.ports)
    return next((image for image in images if image and image.ports[port] == port), None)


def _image(scene: Scene, turn: Turn) -> Image | None:
    turned = scene.turned(turn)
    twins = [[n for n, port in enumerate(scene.ports) if _twins(port, one)] for one in turned.ports]
    if all(twins) and turned.enclosure == scene.enclosure and _same_geometry(scene, turned):
        return Image(turn, tuple(found[0] for found in twins))
    return None


def mirror_axes(scene: Scene) -> tuple[int, ...]:
    """The axes, of x (0) and y (1), whose reversal leaves the scene as it is."""
    return tuple(axis for axis in (0, 1) if _same_geometry(scene, scene.mirrored(axis)))


def _same_geometry(scene: Scene, image: Scene) -> bool:
    if scene.revolved or scene.taper != image.taper:  # a cylindrical grid has no mirror planes
        return False
    if scene.winding and image.winding:
        same_hand = scene.winding.turns == image.winding.turns
        return same_hand and _all_have_twins(scene.winding.tracks, image.winding.tracks)
    return _all_have_twins(_solid_parts(scene), _solid_parts(image)) and _same_overlaps(
        scene, image
    )


def _same_overlaps(scene: Scene, image: Scene) -> bool:
    """Where dielectrics overlap, the same one must win on both sides."""
    blocks = scene.dielectrics
    twin = [next(n for n, b in enumerate(blocks) if _twins(b, one)) for one in image.dielectrics]
    return not any(
        twin[m] > twin[n]
        and (one.eps_r, one.tan_delta) != (other.eps_r, other.tan_delta)
        and min(one.top, other.top) > max(one.bottom, other.bottom)
        and one.outline.intersection(other.outline).area > 0
        for (m, one), (n, other) in combinations(enumerate(blocks), 2)
    )


def _solid_parts(scene: Scene) -> list[Any]:
    thick_ports = [port for port in scene.ports if port.radius > 0]
    return [*scene.dielectrics, *scene.sheets, *scene.straps, *scene.pins, *thick_ports]


def _all_have_twins(parts: Sequence[Any], images: Sequence[Any]) -> bool:
    return all(any(_twins(part, image) for image in images) for part in parts)


def _twins(one: Any, other: Any) -> bool:
    if type(one) is not type(other):
        return False
    names = (field.name for field in fields(one) if field.name != "name")
    return all(_same_value(getattr(one, name), getattr(other, name)) for name in names)


def _same_value(one: Any, other: Any) -> bool:
    if hasattr(one, "symmetric_difference"):
        return bool(one.symmetric_difference(other).area < TOLERANCE**2 * 1e3 * one.length)
    if isinstance(one, tuple):
        return all(map(_same_value, one, other))
    if isinstance(one, float | int):
        return math.isclose(one, other, abs_tol=TOLERANCE * 1e-3)
    return bool(one == other)
