"""Opening a measurement, whose content says what it is."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from fdtdgnss.errors import InputError
from fdtdgnss.measured.antex import PhaseCalibration, is_antex, read_antex
from fdtdgnss.measured.patterns import Pattern, looks_like_pattern, read_pattern
from fdtdgnss.measured.sheets import sheets_of
from fdtdgnss.measured.sweeps import RadiationSweep, Sweep
from fdtdgnss.measured.sweeps.reader import read_sweep
from fdtdgnss.measured.sweeps.trace import NoSweep, checked_hints

_KINDS = {
    Sweep: "sweep",
    RadiationSweep: "sweep",
    Pattern: "pattern",
    PhaseCalibration: "calibration",
}

Read = TypeVar("Read", bound=Sweep | RadiationSweep | Pattern | PhaseCalibration)


def load_measurement(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    quantity: str | None = None,
    parameter: str | None = None,
    trace: str | int | None = None,
    impedance: float | None = None,
    coupling: str | None = None,
    frequency: float | None = None,
    phi: float | None = None,
    columns: str | None = None,
    antenna: str | None = None,
) -> Sweep | RadiationSweep | Pattern | PhaseCalibration:
    """The keywords are the options of `inspect`.

    `frequency`, `phi` and `columns` are for a pattern, and `antenna` is for an ANTEX file.
    """
    path = Path(path)
    of_a_sweep = {
        "unit": unit,
        "quantity": quantity,
        "parameter": parameter,
        "trace": trace,
        "impedance": impedance,
        "coupling": coupling,
    }
    if is_antex(path):
        calibration = read_antex(path, antenna)
        return _noting_unused(
            calibration, **of_a_sweep, frequency=frequency, phi=phi, columns=columns
        )
    hints = checked_hints(unit, quantity, parameter, trace, impedance, coupling)
    sheets = sheets_of(path)
    patterns = [name for name, text in sheets.items() if looks_like_pattern(text)]
    # Angles without a heading can pass for frequencies, and the other way round.
    if not (unit or quantity):
        sheets = {name: text for name, text in sheets.items() if name not in patterns}
    if columns is None and not (patterns and (frequency is not None or phi is not None)):
        try:
            sweep = read_sweep(path, sheets, hints)
            # A workbook of patterns often sums them up on another sheet.
            if isinstance(sweep, Sweep) or not patterns or unit or quantity or trace:
                return _noting_unused(sweep, frequency=frequency, phi=phi, antenna=antenna)
        except InputError as error:
            if not (patterns and isinstance(error, NoSweep)):
                raise InputError(f"Cannot read {path}: {error}") from None
    pattern = read_pattern(path, frequency=frequency, phi=phi, columns=columns)
    return _noting_unused(pattern, **of_a_sweep, antenna=antenna)


def _noting_unused(read: Read, **options: object) -> Read:
    kind = _KINDS[type(read)]
    notes = [
        f"--{name} does not apply to a {kind}."
        for name, value in options.items()
        if value is not None
    ]
    return replace(read, notes=(*read.notes, *notes))
