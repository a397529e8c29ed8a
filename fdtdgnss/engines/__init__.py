"""What steps the fields of a meshed scene. `interface.py` says what an engine does."""

from typing import TYPE_CHECKING

from fdtdgnss.engines.choice import chosen_engine, using
from fdtdgnss.engines.openems.launcher import loading_ahead

if TYPE_CHECKING:
    from fdtdgnss.engines.interface import Engine

__all__ = ["chosen_engine", "find_engine", "loading_ahead", "using"]


def find_engine() -> "Engine":
    """The engine that solves. The SolverError for a missing one says how to get it."""
    # Imported here, so that the solver can be `loading_ahead` while NumPy is.
    if chosen_engine() == "native":
        from fdtdgnss.engines.native.engine import Native

        return Native()
    from fdtdgnss.engines.openems.engine import OpenEms

    return OpenEms.found()
