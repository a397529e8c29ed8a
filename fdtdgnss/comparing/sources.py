"""The measurements of a comparison, from files or as they are."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.measured import Pattern, PhaseCalibration, Sweep, load_measurement
from fdtdgnss.measured.antex import is_antex

Measured = Sweep | Pattern | PhaseCalibration | str | os.PathLike[str]

MOST_FILES = 8

_OF_A_PATTERN = ("frequency", "phi", "columns")


def listed(measured: Measured | Iterable[Measured]) -> list[Any]:
    alone = isinstance(measured, str) or not isinstance(measured, Iterable)
    sources: list[Any] = [measured] if alone else [*measured]  # type: ignore[misc]
    if not 1 <= len(sources) <= MOST_FILES:
        raise InputError(f"{len(sources)} measurements are given; give 1 to {MOST_FILES}.")
    return sources


def is_calibration(source: object) -> bool:
    is_file = isinstance(source, str | os.PathLike)
    return isinstance(source, PhaseCalibration) or (is_file and is_antex(Path(source)))  # type: ignore[arg-type]


def measurements(
    sources: list[Any], design_mhz: float, reading: dict[str, Any]
) -> list[Sweep | Pattern]:
    """`reading` holds keywords of `load_measurement`."""
    reading = {name: value for name, value in reading.items() if value is not None}
    found = []
    for one in sources:
        if isinstance(one, str | os.PathLike):
            one = _read(one, design_mhz, _own(one, reading) if len(sources) > 1 else reading)
        if not isinstance(one, Sweep | Pattern):
            raise InputError(
                f"A {type(one).__name__} is no measurement. Give a file, or what "
                "`load_measurement` has read."
            )
        found.append(one)
    return found


def _read(
    path: str | os.PathLike[str], design_mhz: float, reading: dict[str, Any]
) -> Sweep | Pattern | PhaseCalibration:
    found = load_measurement(path, **reading)
    if not isinstance(found, Pattern) or "frequency" in reading or len(found.frequencies_mhz) < 2:
        return found
    nearest = min(found.frequencies_mhz, key=lambda f: abs(f - design_mhz))
    return load_measurement(path, **reading, frequency=nearest)


def _own(path: str | os.PathLike[str], reading: dict[str, Any]) -> dict[str, Any]:
    """An option that is meant for a sweep must not make a sweep of a pattern, nor the reverse."""
    of_pattern = {name: value for name, value in reading.items() if name in _OF_A_PATTERN}
    of_sweep = {name: value for name, value in reading.items() if name not in _OF_A_PATTERN}
    for attempt in ({}, of_sweep) if reading else ():
        with suppress(InputError):
            return of_sweep if isinstance(load_measurement(path, **attempt), Sweep) else of_pattern
    return of_pattern or of_sweep
