"""What steps the fields of a meshed scene. `interface.py` says what an engine does."""

from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

from fdtdgnss.engines.choice import chosen_engine, using

if TYPE_CHECKING:
    from fdtdgnss.engines.interface import Engine

__all__ = ["chosen_engine", "find_engine", "loading_ahead", "using"]


def loading_ahead() -> AbstractContextManager[None]:
    """openEMS loads while the block imports what its first solve needs."""
    if chosen_engine() != "openems":
        return nullcontext()
    from fdtdgnss.engines.openems import launcher

    return launcher.loading_ahead()


def find_engine() -> "Engine":
    """The engine that solves. The SolverError for a missing one says how to get it."""
    # Imported here, so that the solver can be `loading_ahead` while NumPy is.
    if chosen_engine() == "native":
        from fdtdgnss.engines.native.engine import Native

        return Native()
    from fdtdgnss.engines.openems.engine import OpenEms

    return OpenEms.found()
