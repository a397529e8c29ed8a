"""What a simulation gives: complex port data and far fields, and every figure derived from them."""

from fdtdgnss.analysis.modes import Mode
from fdtdgnss.result.antenna import Antenna
from fdtdgnss.result.passes import Pass
from fdtdgnss.result.result import Result

__all__ = ["Antenna", "Mode", "Pass", "Result"]
