"""Tuning and tolerances: what an antenna does when its values change, from few solves."""

from fdtdgnss.tuning.outcome import Tuning
from fdtdgnss.tuning.start import starting_model
from fdtdgnss.tuning.tolerances import Tolerances, tolerance
from fdtdgnss.tuning.tuner import tune

__all__ = ["Tolerances", "Tuning", "starting_model", "tolerance", "tune"]
