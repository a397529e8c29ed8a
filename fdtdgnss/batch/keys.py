"""The keys under which results are kept: digests of everything that affects them.

The grids are not spelled out, since they follow from the scene, the first grid's settings, the
options and the mesher's source, which all are.
"""

import hashlib
import inspect
import json
from functools import cache
from pathlib import Path
from typing import Any

from fdtdgnss.antennas import Structure
from fdtdgnss.batch.jobs import Job
from fdtdgnss.studies.family import base_settings
from fdtdgnss.version import __version__

# What turns a scene into a result. A structure is not among it: the scene's digest covers that.
NUMERICAL_SOURCE = (
    "conventions.py",
    "analysis/**/*.py",
    "feeds/**/*.py",
    "formats/hdf5/*.py",
    "meshing/**/*.py",
    "model/**/*.py",
    "result/**/*.py",
    "scene/**/*.py",
    "solver/*.py",
    "studies/**/*.py",
    "batch/tasks.py",
)
_TUNING_SOURCE = ("tuning/**/*.py", "theory/**/*.py")
_PACKAGE = Path(__file__).resolve().parents[1]
_PROSE_KEYS = ("description", "source")
_KEY_DIGITS = 20


def result_key(job: Job, field: str) -> str:
    """`field` is the job's `field_key`."""
    model, block = job.model, job.block
    values = {key: value for key, value in model.values().items() if key not in _PROSE_KEYS}
    parts = [block.kind, block.options, values, model.notes, field]
    if block.kind == "tune":
        parts += [_source_digest(_TUNING_SOURCE), structure_digest(type(model.structure))]
    return digest_of(parts)[:_KEY_DIGITS]


def field_key(job: Job, solver_version: str) -> str:
    """Equal for jobs whose passes begin the same way. `converge` adapts its grids, unlike `run`."""
    problem = job.block.kind, job.model.scene().digest(), vars(base_settings(job.model))
    program = __version__, _source_digest(NUMERICAL_SOURCE), solver_version
    return digest_of([problem, program])[:_KEY_DIGITS]


def program_identity() -> str:
    """Equal on two hosts if they would do every job the same way."""
    sources = (*NUMERICAL_SOURCE, *_TUNING_SOURCE, "antennas/**/*.py", "batch/*.py")
    return f"fdtdgnss {__version__} (source {_source_digest(sources)[:8]})"


@cache
def structure_digest(kind: type[Structure]) -> str:
    """Of the files that define a structure, which may lie outside the package."""
    classes = [one for one in kind.__mro__ if issubclass(one, Structure)]
    return _files_digest(list(dict.fromkeys(Path(inspect.getfile(one)) for one in classes)))


def digest_of(document: Any) -> str:
    return hashlib.sha256(json.dumps(document).encode()).hexdigest()


@cache
def _source_digest(patterns: tuple[str, ...]) -> str:
    return _files_digest([file for pattern in patterns for file in sorted(_PACKAGE.glob(pattern))])


def _files_digest(files: list[Path]) -> str:
    contents = (file.read_bytes().replace(b"\r\n", b"\n") for file in files)
    return hashlib.sha256(b"\0".join(contents)).hexdigest()
