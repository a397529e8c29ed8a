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
    "OutOfReach",
    "Result",
    "SolverError",
    "Structure",
    "__version__",
    "array_study",
    "bearing_study",
    "boundary",
    "compare",
    "converge",
    "design",
    "estimate",
    "export",
    "filter_study",
    "load_measurement",
    "load_model",
    "load_result",
    "load_table",
    "mode_survey",
    "pareto",
    "rank_designs",
    "run",
    "run_batch",
    "save_report",
    "shipped_models",
    "soil_study",
    "tolerance",
    "tune",
    "validate",
]

_HOMES = {
    "Model": "model:Model",
    "OutOfReach": "synthesis:OutOfReach",
    "Result": "result:Result",
    "Structure": "antennas:Structure",
    "array_study": "studies.nulls:array_study",
    "bearing_study": "studies.bearing:bearing_study",
    "boundary": "studies.boundary:boundary",
    "compare": "comparing:compare",
    "converge": "studies.converge:converge",
    "design": "synthesis:design",
    "estimate": "studies.simulate:estimate",
    "export": "formats.export:export",
    "filter_study": "tuning.filter_study:filter_study",
    "load_measurement": "measured:load_measurement",
    "load_model": "model:load_model",
    "load_result": "formats.hdf5:read_result",
    "load_table": "batch:read_table",
    "mode_survey": "studies.mode_survey:mode_survey",
    "pareto": "tradeoffs:pareto",
    "rank_designs": "synthesis:rank_designs",
    "run": "studies.simulate:run",
    "run_batch": "batch:batch",
    "save_report": "report.html:report",
    "shipped_models": "model:shipped_models",
    "soil_study": "studies.soil:soil_study",
    "tolerance": "tuning:tolerance",
    "tune": "tuning:tune",
    "validate": "validation:validate",
}

if TYPE_CHECKING:
    from fdtdgnss.antennas import Structure
    from fdtdgnss.batch import batch as run_batch
    from fdtdgnss.batch import read_table as load_table
    from fdtdgnss.comparing import compare
    from fdtdgnss.formats.export import export
    from fdtdgnss.formats.hdf5 import read_result as load_result
    from fdtdgnss.measured import load_measurement
    from fdtdgnss.model import Model, load_model, shipped_models
    from fdtdgnss.report.html import report as save_report
    from fdtdgnss.result import Result
    from fdtdgnss.studies.bearing import bearing_study
    from fdtdgnss.studies.boundary import boundary
    from fdtdgnss.studies.converge import converge
    from fdtdgnss.studies.mode_survey import mode_survey
    from fdtdgnss.studies.nulls import array_study
    from fdtdgnss.studies.simulate import estimate, run
    from fdtdgnss.studies.soil import soil_study
    from fdtdgnss.synthesis import OutOfReach, design, rank_designs
    from fdtdgnss.tradeoffs import pareto
    from fdtdgnss.tuning import tolerance, tune
    from fdtdgnss.tuning.filter_study import filter_study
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
