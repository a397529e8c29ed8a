"""Frequency sweeps of a reflection, from instruments, solvers and spreadsheets."""

from fdtdgnss.measured.sweeps.resonances import Resonance
from fdtdgnss.measured.sweeps.sweep import Sweep

__all__ = ["Resonance", "Sweep"]
