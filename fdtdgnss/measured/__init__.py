"""Measurements: files from instruments, chambers and other solvers. See docs/measurements.md."""

from fdtdgnss.measured.antex import PhaseCalibration
from fdtdgnss.measured.loading import load_measurement
from fdtdgnss.measured.patterns import Pattern
from fdtdgnss.measured.sweeps import RadiationSweep, Sweep, wheeler_cap

__all__ = [
    "Pattern",
    "PhaseCalibration",
    "RadiationSweep",
    "Sweep",
    "load_measurement",
    "wheeler_cap",
]
