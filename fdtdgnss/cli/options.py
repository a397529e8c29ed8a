"""The arguments and options that several commands share."""

from enum import StrEnum, auto
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

if TYPE_CHECKING:
    from fdtdgnss.model import Model


class Accuracy(StrEnum):
    draft = auto()
    normal = auto()
    fine = auto()


class Engine(StrEnum):
    openems = auto()
    native = auto()


ModelArgument = Annotated[
    str, Argument(metavar="MODEL", help="The name of a shipped model, or a model file.")
]
SetOption = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Replace a value of the model. May be repeated."),
]
AccuracyOption = Annotated[
    Accuracy,
    Option(case_sensitive=False, help="A draft is one grid, and has no error bars."),
]
# `app.py` runs the whole command on it.
EngineOption = Annotated[
    Engine | None,
    Option(case_sensitive=False, help="What solves. By default openems, or what `setup` stored."),
]
FigureOption = Annotated[
    str | None, Option("--figure", metavar="FILE", help="Draw a figure: .png, .svg or .pdf.")
]
ForceOption = Annotated[
    bool,
    Option("--force", help="Also replace an input, or a file that is yours or that you edited."),
]
JsonOption = Annotated[bool, Option("--json", help="Print one JSON document.")]


def chosen_model(source: str, settings: list[str] | None) -> "Model":
    from fdtdgnss.model import load_model, parse_settings

    return load_model(source, **parse_settings(settings or ()))
