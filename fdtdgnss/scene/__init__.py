"""Solver-neutral geometry: materials, metal, ports and symmetry."""

from fdtdgnss.scene.parts import (
    COPPER,
    PEC,
    TOLERANCE,
    Dielectric,
    Enclosure,
    Metal,
    Outline,
    Pin,
    Port,
    Sheet,
    Strap,
    Upright,
)
from fdtdgnss.scene.scene import Scene
from fdtdgnss.scene.symmetry import Image, diagonal_through, mirror_axes, port_families
from fdtdgnss.scene.winding import Track, Tube, Winding

__all__ = [
    "COPPER",
    "PEC",
    "TOLERANCE",
    "Dielectric",
    "Enclosure",
    "Image",
    "Metal",
    "Outline",
    "Pin",
    "Port",
    "Scene",
    "Sheet",
    "Strap",
    "Track",
    "Tube",
    "Upright",
    "Winding",
    "diagonal_through",
    "mirror_axes",
    "port_families",
]
