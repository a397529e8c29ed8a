"""Frequency sweeps of a reflection, from instruments, solvers and spreadsheets."""

from fdtdgnss.measured.sweeps.resonances import Resonance
from fdtdgnss.measured.sweeps.sweep import Sweep
from fdtdgnss.measured.sweeps.wheeler import WheelerCap, wheeler_cap

__all__ = ["Resonance", "Sweep", "WheelerCap", "wheeler_cap"]
