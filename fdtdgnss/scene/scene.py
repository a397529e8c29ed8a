"""A whole antenna as solver-neutral geometry."""

import hashlib
import json
import math
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np
from shapely import affinity

from fdtdgnss.scene.parts import Dielectric, Enclosure, Metal, Pin, Port, Sheet, Upright

TOLERANCE = 1e-6  # mm: coordinates closer than this are the same


@dataclass(frozen=True)
class Scene:
    """Parts in free space, on an infinite ground plane at z = 0, or inside an enclosure."""

    ports: tuple[Port, ...]
    dielectrics: tuple[Dielectric, ...] = ()
    sheets: tuple[Sheet, ...] = ()
    pins: tuple[Pin, ...] = ()
    infinite_ground: Metal | None = None
    enclosure: Enclosure | None = None
    boresight: tuple[float, float] = (0.0, 0.0)  # θ, φ

    @property
    def uprights(self) -> tuple[Upright, ...]:
        return (*self.pins, *self.ports)

    @property
    def has_filament(self) -> bool:
        """A port of no radius, whose inductance has no mesh limit."""
        return any(port.radius == 0 for port in self.ports)

    @property
    def floor(self) -> Metal | None:
        """The metal that closes the space below z = 0, if any."""
        return self.enclosure.metal if self.enclosure else self.infinite_ground

    @property
    def lossless(self) -> bool:
        metals = [sheet.metal for sheet in self.sheets] + [pin.metal for pin in self.pins]
        metals += [self.floor] if self.floor else []
        return all(math.isinf(metal.conductivity) for metal in metals) and not any(
            block.tan_delta for block in self.dielectrics
        )

    def bounds(self) -> np.ndarray:
        """The box round all parts, as [axis, low or high]."""
        corners: list[tuple[float, ...]] = []
        flat = [(block.outline, block.bottom, block.top) for block in self.dielectrics]
        flat += [(sheet.outline, sheet.z, sheet.z) for sheet in self.sheets]
        for outline, bottom, top in flat:
            corners += [(*outline.bounds[:2], bottom), (*outline.bounds[2:], top)]
        for part in self.uprights:
            corners.append((part.x - part.radius, part.y - part.radius, part.bottom))
            corners.append((part.x + part.radius, part.y + part.radius, part.top))
        return np.stack([np.min(corners, axis=0), np.max(corners, axis=0)], axis=1)

    def digest(self) -> str:
        """Equal for equal scenes, in any process."""
        text = json.dumps(astuple(self), default=lambda outline: outline.wkb_hex)
        return hashlib.sha256(text.encode()).hexdigest()

    def mirrored(self, axis: int) -> "Scene":
        """The image in the plane x = 0 (`axis` 0) or y = 0 (`axis` 1)."""
        sx, sy = (-1, 1) if axis == 0 else (1, -1)

        def image(part: Any) -> Any:
            if isinstance(part, Upright):
                return replace(part, x=sx * part.x + 0.0, y=sy * part.y + 0.0)
            return replace(part, outline=affinity.scale(part.outline, sx, sy, origin=(0, 0)))

        theta, phi = self.boresight
        return replace(
            self,
            ports=tuple(map(image, self.ports)),
            dielectrics=tuple(map(image, self.dielectrics)),
            sheets=tuple(map(image, self.sheets)),
            pins=tuple(map(image, self.pins)),
            boresight=(theta, (180 - phi if axis == 0 else -phi) % 360 if theta else phi),
        )
