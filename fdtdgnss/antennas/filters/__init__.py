"""Antenna-filters: a patch coupled to a resonator that does not radiate (Bankov 2014, ch. 4)."""

from fdtdgnss.antennas.filters.aperture import ApertureFilter, CrossFilter
from fdtdgnss.antennas.filters.base import AntennaFilter, Lever
from fdtdgnss.antennas.filters.capacitor_mode import CapacitorModeFilter
from fdtdgnss.antennas.filters.coplanar import CoplanarFilter
from fdtdgnss.antennas.filters.probe import ProbeFilter, TwoResonatorFilter

__all__ = [
    "AntennaFilter",
    "ApertureFilter",
    "CapacitorModeFilter",
    "CoplanarFilter",
    "CrossFilter",
    "Lever",
    "ProbeFilter",
    "TwoResonatorFilter",
]
