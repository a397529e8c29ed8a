"""Tuning and tolerances: what an antenna does when its values change, from few solves."""

from fdtdgnss.studies.tuning.outcome import Tuning
from fdtdgnss.studies.tuning.start import starting_model
from fdtdgnss.studies.tuning.tolerances import Tolerances, tolerance
from fdtdgnss.studies.tuning.tuner import tune

__all__ = ["Tolerances", "Tuning", "starting_model", "tolerance", "tune"]
