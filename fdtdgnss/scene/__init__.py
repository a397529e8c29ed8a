"""Solver-neutral geometry: materials, metal, ports and symmetry."""

from fdtdgnss.scene.parts import (
    COPPER,
    PEC,
    TOLERANCE,
    Dielectric,
    Enclosure,
    Metal,
    MetalTube,
    Outline,
    Pin,
    Port,
    ResistiveTaper,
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
    "Dielectric",
    "Enclosure",
    "Filament",
    "Image",
    "Metal",
    "MetalTube",
    "Outline",
    "Pin",
    "Port",
    "ResistiveTaper",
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
