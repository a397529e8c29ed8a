"""A result beside measurements: `compare`. Only --fit needs the solver."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from fdtdgnss.cli import measurements, paths, sky, streams
from fdtdgnss.cli.delivery import answering, write
from fdtdgnss.cli.options import EngineOption, FigureOption, ForceOption, JsonOption
from fdtdgnss.cli.progress import ProgressBar
from fdtdgnss.errors import InputError
from fdtdgnss.report.views.comparison import blocks

if TYPE_CHECKING:
    from fdtdgnss.studies.compare.corrections import CorrectionComparison


def compare(
    result: Annotated[str, Argument(metavar="RESULT", help="A result, or an ANTEX file.")],
    measured: Annotated[
        list[str], Argument(metavar="MEASURED...", help="Sweeps and patterns, or one ANTEX file.")
    ],
    fit: Annotated[
        bool, Option("--fit", help="Fit the substrate and the cable, and say what to trim.")
    ] = False,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="CALIBRATED.toml", help="Save the fitted model."),
    ] = None,
    report: Annotated[str | None, Option(metavar="FILE.html", help="Write a page.")] = None,
    unit: measurements.UnitOption = None,
    quantity: measurements.QuantitiesOption = None,
    parameter: measurements.ParameterOption = None,
    trace: measurements.TraceOption = None,
    impedance: measurements.ImpedanceOption = None,
    coupling: measurements.CouplingOption = None,
    frequency: measurements.FrequencyOption = None,
    phi: measurements.PhiOption = None,
    columns: measurements.ColumnsOption = None,
    antenna: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Which antenna of an ANTEX file. Once, or once for each file."),
    ] = None,
    mask: sky.MaskOption = None,
    weighting: sky.WeightingOption = None,
    reference_point: sky.PointOption = None,
    north: sky.NorthOption = None,
    figure: FigureOption = None,
    engine: EngineOption = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Set a result beside measurements: the differences, and their likely cause."""
    from fdtdgnss.files.text import is_result
    from fdtdgnss.measured.antex import is_antex
    from fdtdgnss.result.file import read_result
    from fdtdgnss.studies import compare as study

    paths.protect(result, *measured, force=force)
    if output is not None and not fit:
        raise InputError("-o saves the model that --fit makes. Add --fit, or leave out -o.")
    if engine and not fit:
        raise InputError("--engine is for the solves of --fit. Add --fit, or leave out --engine.")
    if not is_result(paths.expanded(result)) and is_result(paths.expanded(measured[0])):
        raise InputError(f"The result comes first: fdtdgnss compare {measured[0]} {result}")
    model_file = paths.model_file(output)
    page = paths.output("--report", report, "it", ".html", ".htm")
    picture = paths.figure_path(figure)
    first = paths.expanded(result)
    simulated = first if is_antex(first) else read_result(first)
    with ProgressBar(f"Fitting {simulated.name}") as progress:
        comparison = study.compare(
            simulated,
            [paths.expanded(file) for file in measured],
            fit=fit,
            progress=progress,
            unit=unit,
            quantity=quantity,
            parameter=parameter,
            trace=trace,
            impedance=impedance,
            coupling=coupling,
            frequency=frequency,
            phi=phi,
            columns=columns,
            antenna=antenna or None,
            elevation_mask=mask,
            weighting=weighting,
            reference_point=reference_point,
            north=north,
        )
    if not isinstance(comparison, study.Comparison):
        _show_phase_centres(comparison, picture, page, as_json)
        return
    with answering(comparison.summary(), blocks, as_json):
        if comparison.fit and comparison.fit.explained and model_file:
            write(model_file, comparison.fit.save)
        elif comparison.fit and comparison.fit.explained:
            streams.tell("The calibrated model was not saved: -o CALIBRATED.toml keeps it.")
        elif model_file:
            streams.tell(f"{model_file} was not written: the fit does not explain the sweep.")
        if picture or page:
            from fdtdgnss.report.comparison import save_comparison, write_comparison

            write(picture, partial(save_comparison, comparison))
            write(page, partial(write_comparison, comparison))


def _show_phase_centres(
    comparison: "CorrectionComparison", picture: Path | None, page: Path | None, as_json: bool
) -> None:
    from fdtdgnss.report.views.calibrations import comparison_blocks

    with answering(comparison.summary(), comparison_blocks, as_json):
        write(picture, comparison.save_figure)
        if page:
            from fdtdgnss.report.corrections import write_corrections

            write(page, partial(write_corrections, comparison))
