"""Solver-neutral geometry: materials, metal, ports and symmetry."""

from fdtdgnss.scene.parts import (
    COPPER,
    PEC,
    Dielectric,
    Enclosure,
    Metal,
    Outline,
    Pin,
    Port,
    Sheet,
    Upright,
)
from fdtdgnss.scene.scene import TOLERANCE, Scene
from fdtdgnss.scene.symmetry import mirror_axes

__all__ = [
    "COPPER",
    "PEC",
    "TOLERANCE",
    "Dielectric",
    "Enclosure",
    "Metal",
    "Outline",
    "Pin",
    "Port",
    "Scene",
    "Sheet",
    "Upright",
    "mirror_axes",
]
