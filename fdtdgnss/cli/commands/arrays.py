"""What several inputs can do together: `array` and `bearing`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from fdtdgnss.cli import paths
from fdtdgnss.cli.delivery import deliver_study, save
from fdtdgnss.cli.options import (
    Accuracy,
    EngineOption,
    FigureOption,
    ForceOption,
    JsonOption,
    SetOption,
    chosen_model,
)
from fdtdgnss.cli.progress import solved
from fdtdgnss.engines.choice import named_engine
from fdtdgnss.report.views import arrays as view

if TYPE_CHECKING:
    from fdtdgnss.result import Result

Source = Annotated[str, Argument(metavar="SOURCE", help="A model or a result.")]
Frequency = Annotated[
    str | None, Option(metavar="MHZ", help="Or a band's name; by default the first design one.")
]
Polarisation = Annotated[
    str, Option(metavar="rhcp|lhcp|vertical|horizontal", help="Of the wave that is received.")
]
ModelAccuracy = Annotated[
    Accuracy | None, Option(case_sensitive=False, help="For a model; by default normal.")
]
Output = Annotated[
    str | None, Option("--output", "-o", metavar="FILE.h5", help="Save a model's result.")
]


def array(
    source: Source,
    null: Annotated[
        list[str] | None, Option(metavar="THETA,PHI", help="Steer a null there. May be repeated.")
    ] = None,
    beam: Annotated[str, Option(metavar="THETA,PHI", help="Keep the gain there.")] = "0,0",
    frequency: Frequency = None,
    polarisation: Polarisation = "rhcp",
    settings: SetOption = None,
    accuracy: ModelAccuracy = None,
    output: Output = None,
    figure: FigureOption = None,
    engine: EngineOption = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Give an array's coupling, and the weights that steer its nulls."""
    from fdtdgnss.result.embedded import read_polarisation
    from fdtdgnss.result.nulls import array_study, read_direction

    paths.protect(source, force=force)
    # Before the solve, so that a slip costs none.
    nulls, towards = [read_direction(text) for text in null or ()], read_direction(beam)
    wave = read_polarisation(polarisation)
    result, picture = _result(source, settings, accuracy, output, figure, frequency, len(nulls))
    study = array_study(result, frequency, nulls=nulls, beam=towards, polarisation=wave)
    deliver_study(study, view.array_blocks, picture, as_json)


def bearing(
    source: Source,
    frequency: Frequency = None,
    polarisation: Polarisation = "rhcp",
    centre_gain: Annotated[
        float, Option(metavar="FACTOR", help="Of a multimode patch's central output, in voltage.")
    ] = 1.0,
    settings: SetOption = None,
    accuracy: ModelAccuracy = None,
    output: Output = None,
    figure: FigureOption = None,
    engine: EngineOption = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Give a direction finder's curves, with their slope, linear range and ambiguity."""
    from fdtdgnss.result.bearing import bearing_study
    from fdtdgnss.result.embedded import read_polarisation

    paths.protect(source, force=force)
    wave = read_polarisation(polarisation)
    result, picture = _result(source, settings, accuracy, output, figure, frequency)
    study = bearing_study(result, frequency, polarisation=wave, centre_gain=centre_gain)
    deliver_study(study, view.bearing_blocks, picture, as_json)


def _result(
    source: str,
    settings: list[str] | None,
    accuracy: Accuracy | None,
    output: str | None,
    figure: str | None,
    frequency: str | None,
    nulls: int = 0,
) -> tuple["Result", Path | None]:
    from fdtdgnss.analysis.steering import check_count
    from fdtdgnss.result.embedded import chosen_frequency, shared_inputs
    from fdtdgnss.result.file import read_result

    if paths.names_a_result(
        source, set=settings, accuracy=accuracy, output=output, engine=named_engine()
    ):
        picture = paths.figure_path(figure)
        return read_result(paths.expanded(source)), picture
    model = chosen_model(source, settings)
    f_mhz = chosen_frequency(frequency, model.frequencies, model.band)
    check_count(len(shared_inputs(model.name, model.feed, f_mhz)), nulls)
    file, picture = paths.outputs(output, figure)
    result = solved(model, accuracy)
    save(result, file, None)
    return result, picture
