"""Sweeps of a reflection or of the far field, from instruments, solvers and spreadsheets."""

from fdtdgnss.measured.sweeps.radiation import RadiationSweep
from fdtdgnss.measured.sweeps.resonances import Resonance
from fdtdgnss.measured.sweeps.sweep import Sweep
from fdtdgnss.measured.sweeps.wheeler import WheelerCap, wheeler_cap

__all__ = ["RadiationSweep", "Resonance", "Sweep", "WheelerCap", "wheeler_cap"]
