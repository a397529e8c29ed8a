"""An antenna over the ground: `soil`."""

from enum import StrEnum, auto
from typing import Annotated, Any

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
from fdtdgnss.errors import InputError
from fdtdgnss.quantities import parse_frequencies
from fdtdgnss.report.views import soil as view


class Hand(StrEnum):
    rhcp = auto()
    lhcp = auto()


def soil(
    source: Annotated[
        str, Argument(metavar="SOURCE", help="A model or a result, without an infinite ground.")
    ],
    height: Annotated[
        float | None,
        Option(metavar="MM", help="Of the model's origin over the soil; by default its `soil`."),
    ] = None,
    eps_r: Annotated[
        float | None, Option(metavar="NUMBER", help="The soil's permittivity; by default 15.")
    ] = None,
    conductivity: Annotated[
        float | None, Option(metavar="S/M", help="The soil's conductivity; by default 0.")
    ] = None,
    surface_ohm: Annotated[
        float | None,
        Option(metavar="OHM", help="Instead, Rs of a surface impedance Rs(1+j). 0 is metal."),
    ] = None,
    frequency: Annotated[
        list[str] | None,
        Option(metavar="MHZ", help="Or a band's name; by default the design's. May be repeated."),
    ] = None,
    polarisation: Annotated[
        Hand, Option(case_sensitive=False, help="The hand that is received.")
    ] = Hand.rhcp,
    settings: SetOption = None,
    accuracy: Annotated[
        Accuracy | None, Option(case_sensitive=False, help="For a model; by default normal.")
    ] = None,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE.h5", help="Save a model's result in free space."),
    ] = None,
    figure: FigureOption = None,
    engine: EngineOption = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Give the amplitude ripple and the phase error that the ground's reflection causes."""
    from fdtdgnss.result.file import read_result
    from fdtdgnss.result.soil import check_scene, chosen_ground, soil_study

    paths.protect(source, force=force)
    chosen_ground(eps_r, conductivity, surface_ohm)  # refuses bad numbers before solving
    ground = {"eps_r": eps_r, "conductivity": conductivity, "surface_ohm": surface_ohm}
    named, path = parse_frequencies("--frequency", frequency), paths.expanded(source)
    if paths.names_a_result(source, set=settings, accuracy=accuracy, output=output, engine=engine):
        picture = paths.figure_path(figure)
        result = read_result(path)
        given = _with_own(height, ground, result.soil or {}, "height_mm")
    else:
        model = chosen_model(source, settings)
        given = _with_own(height, ground, dict(model.soil), "height")
        spectrum = named or model.frequencies, model.band
        check_scene(model.name, model.scene(), given["height"], *spectrum)
        file, picture = paths.outputs(output, figure)
        result = solved(model, accuracy)
        save(result, file, None)
    study = soil_study(result, **given, frequencies=named or None, polarisation=polarisation.value)
    deliver_study(study, lambda figures: view.blocks(figures, str(study.ground)), picture, as_json)


def _with_own(
    height: float | None, ground: dict[str, Any], own: dict[str, Any], height_key: str
) -> dict[str, Any]:
    """What the options leave out comes from the model's own soil."""
    if height is None and not own:
        raise InputError("--height is missing, and the model has no soil of its own.")
    if all(value is None for value in ground.values()):
        ground = {key: own.get(key) for key in ground}
    return ground | {"height": own[height_key] if height is None else height}
