"""Changing a model's values: `tune` and `tolerance`."""

from enum import StrEnum, auto
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from fdtdgnss.cli import paths, streams
from fdtdgnss.cli.delivery import answer, answering, save, write
from fdtdgnss.cli.options import (
    Accuracy,
    AccuracyOption,
    EngineOption,
    FigureOption,
    ForceOption,
    JsonOption,
    ModelArgument,
    SetOption,
    chosen_model,
)
from fdtdgnss.cli.progress import ProgressBar
from fdtdgnss.files.ownership import guarded

if TYPE_CHECKING:
    from fdtdgnss.studies.tuning.outcome import Trial


class Distribution(StrEnum):
    normal = auto()
    uniform = auto()


def tune(
    source: ModelArgument,
    settings: SetOption = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="TUNED.toml", help="Save the tuned model.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY[=LOW:HIGH]", help="Change only this key. May be repeated."),
    ] = None,
    accuracy: AccuracyOption = Accuracy.normal,
    evaluations: Annotated[int, Option(metavar="N", help="The most solves to spend.")] = 30,
    result: Annotated[
        str | None, Option(metavar="FILE.h5", help="Save the tuned model's result.")
    ] = None,
    figure: FigureOption = None,
    engine: EngineOption = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Change a model's dimensions until it meets its goal."""
    from fdtdgnss.model import parse_settings
    from fdtdgnss.report.views import summary, tuning
    from fdtdgnss.studies import tuning as study

    paths.protect(source, force=force)
    model = study.starting_model(source, parse_settings(settings or ()), _freedoms(vary or []))
    model_file = paths.model_file(output)
    result_file, picture = paths.outputs(result, figure, option="--result")

    def tell(trial: "Trial") -> None:
        progress.clear()
        streams.tell(tuning.trial_line(trial))

    with ProgressBar(f"Tuning {model.name}") as progress:
        outcome = study.tune(
            model,
            accuracy=accuracy.value,
            evaluations=evaluations,
            progress=progress,
            on_trial=tell,
        )
    short = guarded(fell_short=not outcome.met)
    with short, answering(outcome.summary(), summary.followed_by(tuning.blocks), as_json):
        write(model_file, outcome.save)
        if not model_file:
            streams.tell("The tuned model was not saved: -o TUNED.toml keeps it.")
        save(outcome.result, result_file, picture)
    if not outcome.met:
        raise Exit(1)


def tolerance(
    source: ModelArgument,
    settings: SetOption = None,
    spread: Annotated[
        list[str] | None,
        Option(metavar="KEY=SPREAD", help="Such as eps_r=1% or length=0.03. May be repeated."),
    ] = None,
    distribution: Annotated[
        Distribution,
        Option(case_sensitive=False, help="A spread is a standard deviation, or a half-width."),
    ] = Distribution.normal,
    accuracy: AccuracyOption = Accuracy.normal,
    engine: EngineOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the sensitivities, and the yield under manufacturing spreads."""
    from fdtdgnss.report.views import tuning
    from fdtdgnss.studies import tuning as study

    spreads = {key: size for key, _, size in (text.partition("=") for text in spread or ())}
    model = chosen_model(source, settings)
    with ProgressBar(f"Varying {model.name}") as progress:
        figures = study.tolerance(
            model,
            spreads,
            distribution=distribution.value,
            accuracy=accuracy.value,
            progress=progress,
        ).summary()
    answer(figures, tuning.tolerance_blocks, as_json)


def _freedoms(options: list[str]) -> dict[str, Any]:
    freedoms: dict[str, Any] = {}
    for option in options:
        keys, bounded, bounds = option.partition("=")
        ends = bounds.strip(" []").replace(",", ":").split(":")
        freedoms |= dict.fromkeys(keys.split(","), ends if bounded else "free")
    return freedoms
