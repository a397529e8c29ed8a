"""Solver-neutral geometry: materials, metal, ports and symmetry."""

from fdtdgnss.scene.parts import (
    COPPER,
    PEC,
    TOLERANCE,
    Barrel,
    Dielectric,
    Enclosure,
    Fade,
    Metal,
    Outline,
    Pin,
    Port,
    Sheet,
    Strap,
    Upright,
)
from fdtdgnss.scene.scene import Scene
from fdtdgnss.scene.source import Arc, Filament, Source
from fdtdgnss.scene.symmetry import Image, diagonal_through, mirror_axes, port_families
from fdtdgnss.scene.winding import Track, Tube, Winding

__all__ = [
    "COPPER",
    "PEC",
    "TOLERANCE",
    "Arc",
    "Barrel",
    "Dielectric",
    "Enclosure",
    "Fade",
    "Filament",
    "Image",
    "Metal",
    "Outline",
    "Pin",
    "Port",
    "Scene",
    "Sheet",
    "Source",
    "Strap",
    "Track",
    "Tube",
    "Upright",
    "Winding",
    "diagonal_through",
    "mirror_axes",
    "port_families",
]
