"""GNSS antennas on the openEMS field solver.

The names in `__all__` are the public API. Each is imported when it is first used, so that the
command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fdtdgnss.errors import FdtdgnssError, InputError, SolverError
from fdtdgnss.version import __version__

__all__ = [
    "FdtdgnssError",
    "InputError",
    "Model",
    "Result",
    "SolverError",
    "Structure",
    "__version__",
    "boundary",
    "converge",
    "estimate",
    "load_model",
    "load_result",
    "run",
    "shipped_models",
    "validate",
]

_HOMES = {
    "Model": "model:Model",
    "Result": "result:Result",
    "Structure": "antennas:Structure",
    "boundary": "studies.boundary:boundary",
    "converge": "studies.converge:converge",
    "estimate": "studies.simulate:estimate",
    "load_model": "model:load_model",
    "load_result": "formats.hdf5:read_result",
    "run": "studies.simulate:run",
    "shipped_models": "model:shipped_models",
    "validate": "validation:validate",
}

if TYPE_CHECKING:
    from fdtdgnss.antennas import Structure
    from fdtdgnss.formats.hdf5 import read_result as load_result
    from fdtdgnss.model import Model, load_model, shipped_models
    from fdtdgnss.result import Result
    from fdtdgnss.studies.boundary import boundary
    from fdtdgnss.studies.converge import converge
    from fdtdgnss.studies.simulate import estimate, run
    from fdtdgnss.validation import validate
else:
    # Hidden from type checkers, which would otherwise accept any name.
    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module, attribute = _HOMES[name].split(":")
        return getattr(import_module(f"{__name__}.{module}"), attribute)


def __dir__() -> list[str]:
    return list(__all__)
