"""The measurements of a comparison, from files or as they are."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.measured import Pattern, PhaseCalibration, RadiationSweep, Sweep, load_measurement
from fdtdgnss.measured.antex import is_antex

Read = Sweep | RadiationSweep | Pattern
Measured = Read | PhaseCalibration | str | os.PathLike[str]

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


def measurements(sources: list[Any], design_mhz: float, reading: dict[str, Any]) -> list[Read]:
    """`reading` holds keywords of `load_measurement`."""
    found = []
    for one, own in zip(sources, _shared_out(sources, reading), strict=True):
        if isinstance(one, str | os.PathLike):
            one = _read(one, design_mhz, own)
        if not isinstance(one, Read):
            raise InputError(
                f"A {type(one).__name__} is no measurement. Give a file, or what "
                "`load_measurement` has read."
            )
        found.append(one)
    return found


def _read(
    path: str | os.PathLike[str], design_mhz: float, reading: dict[str, Any]
) -> Read | PhaseCalibration:
    found = load_measurement(path, **reading)
    if not isinstance(found, Pattern) or "frequency" in reading or len(found.frequencies_mhz) < 2:
        return found
    nearest = min(found.frequencies_mhz, key=lambda f: abs(f - design_mhz))
    return load_measurement(path, **reading, frequency=nearest)


def _shared_out(sources: list[Any], reading: dict[str, Any]) -> list[dict[str, Any]]:
    """The options for each source. --quantity never changes the kind of a file that is clear."""
    reading = {name: value for name, value in reading.items() if value is not None}
    quantities = reading.pop("quantity", [])
    quantities = [quantities] if isinstance(quantities, str) else list(quantities)
    if len(quantities) not in (0, 1, len(sources)):
        raise InputError("Give --quantity once, or once for each file, with auto for a clear one.")
    if len(sources) == 1:
        return [reading | {"quantity": one} for one in quantities if one != "auto"] or [reading]
    if len(quantities) > 1:
        told = [{} if one == "auto" else {"quantity": one} for one in quantities]
        return [_own(one, reading | own) for one, own in zip(sources, told, strict=True)]
    plain = [_own(one, reading) for one in sources]
    if not quantities:
        return plain
    kinds = [_kind(one, own) for one, own in zip(sources, plain, strict=True)]
    options = [_own(one, reading | {"quantity": quantities[0]}) for one in sources]
    if None in kinds:  # it is meant for those
        takers = [kind is None for kind in kinds]
    else:
        takers = [_kind(*one) == kind for *one, kind in zip(sources, options, kinds, strict=True)]
    if not any(takers):
        raise InputError(
            f"--quantity {quantities[0]} suits none of the files as they name their columns. To "
            "overrule one, give --quantity once for each file, with auto for the others."
        )
    return [new if takes else old for takes, new, old in zip(takers, options, plain, strict=True)]


def _kind(source: Any, reading: dict[str, Any]) -> str | None:
    """None if it cannot be read so."""
    if not isinstance(source, str | os.PathLike):
        return "read"
    try:
        found = load_measurement(source, **reading)
    except InputError:
        return None
    if isinstance(found, RadiationSweep):
        return "gain" if found.gain else "axial ratio"
    return "sweep" if isinstance(found, Sweep) else "pattern"


def _own(source: Any, reading: dict[str, Any]) -> dict[str, Any]:
    """An option that is meant for a sweep must not make a sweep of a pattern, nor the reverse."""
    of_pattern = {name: value for name, value in reading.items() if name in _OF_A_PATTERN}
    of_sweep = {name: value for name, value in reading.items() if name not in _OF_A_PATTERN}
    for attempt in ({}, of_sweep) if reading else ():
        kind = _kind(source, attempt)
        if kind in ("gain", "axial ratio") and not _kind(source, of_sweep):
            return {name: value for name, value in of_sweep.items() if name != "trace"}
        if kind:
            return of_pattern if kind == "pattern" else of_sweep
    return of_pattern or of_sweep
