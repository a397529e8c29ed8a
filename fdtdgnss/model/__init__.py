"""Models: a structure with its values, its band and its goal, read from TOML files."""

from fdtdgnss.bands import GNSS_BANDS
from fdtdgnss.model.goals import GoalLimits
from fdtdgnss.model.model import (
    Model,
    Parameter,
    load_model,
    model_from_toml,
    model_from_values,
    shipped_models,
)
from fdtdgnss.model.syntax import parse_settings

__all__ = [
    "GNSS_BANDS",
    "GoalLimits",
    "Model",
    "Parameter",
    "load_model",
    "model_from_toml",
    "model_from_values",
    "parse_settings",
    "shipped_models",
]
