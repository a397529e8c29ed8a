"""Reading a file: `inspect`. It needs no solver."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from fdtdgnss.cli import measurements, paths
from fdtdgnss.cli.delivery import answering, deliver, write
from fdtdgnss.cli.options import FigureOption, ForceOption, JsonOption
from fdtdgnss.errors import InputError

if TYPE_CHECKING:
    from fdtdgnss.measured import Pattern, PhaseCalibration, RadiationSweep, Sweep


def inspect(
    file: Annotated[str, Argument(metavar="FILE", help="A result, a sweep, a pattern or ANTEX.")],
    shielded: Annotated[
        str | None,
        Option(metavar="FILE", help="The same antenna under a Wheeler cap, for its efficiency."),
    ] = None,
    unit: measurements.UnitOption = None,
    quantity: measurements.QuantityOption = None,
    parameter: measurements.ParameterOption = None,
    trace: measurements.TraceOption = None,
    impedance: measurements.ImpedanceOption = None,
    coupling: measurements.CouplingOption = None,
    frequency: measurements.FrequencyOption = None,
    phi: measurements.PhiOption = None,
    columns: measurements.ColumnsOption = None,
    antenna: Annotated[
        str | None, Option(metavar="NAME", help="For an ANTEX file: which of its antennas to read.")
    ] = None,
    figure: FigureOption = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Read a saved result or a measurement. It needs no solver."""
    from fdtdgnss.files.text import is_result

    paths.protect(file, shielded, force=force)
    reading: dict[str, Any] = {
        "unit": unit,
        "quantity": quantity,
        "parameter": parameter,
        "trace": trace,
        "impedance": impedance,
        "coupling": coupling,
        "frequency": frequency,
        "phi": phi,
        "columns": columns,
        "antenna": antenna,
    }
    path = paths.expanded(file)
    picture = paths.figure_path(figure)
    if is_result(path):
        for name, value in (reading | {"shielded": shielded}).items():
            if value is not None:
                raise InputError(f"--{name} is for a measurement, and {file} is a result.")
        from fdtdgnss.result.file import read_result

        deliver(read_result(path), None, picture, as_json)
        return

    from fdtdgnss.measured import PhaseCalibration, RadiationSweep, Sweep, load_measurement

    measured = load_measurement(path, **reading)
    capped = None
    if shielded is not None:
        # The shield changes the coupling.
        capped = load_measurement(paths.expanded(shielded), **reading | {"coupling": None})
    if isinstance(measured, Sweep) and isinstance(capped, Sweep | None):
        _show_sweep(measured, capped, picture, as_json)
    elif isinstance(measured, Sweep) or capped:
        raise InputError(
            "--shielded compares two sweeps of S11, and one of the files is a pattern, a gain, an "
            "axial ratio or ANTEX."
        )
    elif isinstance(measured, RadiationSweep):
        _show_radiation(measured, picture, as_json)
    elif isinstance(measured, PhaseCalibration):
        _show_calibration(measured, picture, as_json)
    else:
        _show_pattern(measured, picture, as_json)


def _show_sweep(
    sweep: "Sweep", shielded: "Sweep | None", picture: Path | None, as_json: bool
) -> None:
    from fdtdgnss.measured import wheeler_cap
    from fdtdgnss.report.views import measurement

    figures = sweep.summary()
    if shielded:
        figures["wheeler_cap"] = asdict(wheeler_cap(sweep, shielded))
        figures["warnings"] += figures["wheeler_cap"].pop("warnings")
        figures["shielded"] = shielded.summary()
    with answering(figures, measurement.blocks, as_json):
        if picture:
            from fdtdgnss.plots.measurement import save_sweep

            write(picture, partial(save_sweep, sweep, shielded))


def _show_radiation(sweep: "RadiationSweep", picture: Path | None, as_json: bool) -> None:
    from fdtdgnss.report.views.measurement import radiation_blocks

    with answering(sweep.summary(), radiation_blocks, as_json):
        if picture:
            from fdtdgnss.plots.measurement import save_radiation

            write(picture, partial(save_radiation, sweep))


def _show_pattern(pattern: "Pattern", picture: Path | None, as_json: bool) -> None:
    from fdtdgnss.report.views.pattern import blocks

    with answering(pattern.summary(), blocks, as_json):
        if picture:
            from fdtdgnss.plots.pattern import save_pattern

            write(picture, partial(save_pattern, pattern))


def _show_calibration(calibration: "PhaseCalibration", picture: Path | None, as_json: bool) -> None:
    from fdtdgnss.report.views.calibrations import blocks

    with answering(calibration.summary(), blocks, as_json):
        if picture:
            from fdtdgnss.plots.calibrations import save_calibration

            write(picture, partial(save_calibration, calibration))
