"""Calibrations of a receiver antenna's phase centre, from ANTEX or ANTINFO. See docs/gnss.md."""

from fdtdgnss.measured.antex.calibration import PhaseCalibration
from fdtdgnss.measured.antex.reader import is_antex, read_antex

__all__ = ["PhaseCalibration", "is_antex", "read_antex"]
