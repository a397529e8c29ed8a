"""The options that say what a phase centre refers to. Each replaces a key of the result's model."""

from typing import Annotated

from typer import Option

MaskOption = Annotated[
    float | None,
    Option(
        "--mask",
        "--elevation-mask",
        metavar="DEGREES",
        help="The lowest elevation that a phase centre is fitted to. By default the model's.",
    ),
]
WeightingOption = Annotated[
    str | None,
    Option("--weighting", metavar="area|elevation|grid", help="Of the directions in that fit."),
]
PointOption = Annotated[
    str | None,
    Option("--reference-point", metavar="X,Y,Z", help="From which offsets are measured, in mm."),
]
NorthOption = Annotated[
    float | None, Option("--north", metavar="DEGREES", help="The model's φ that points north.")
]
