"""The options that say how to read a measurement. Each is needed only if the file does not say."""

from typing import Annotated

from typer import Option

UnitOption = Annotated[
    str | None,
    Option("--unit", metavar="UNIT", help="Of the file's frequencies: Hz, kHz, MHz or GHz."),
]
QuantityOption = Annotated[
    str | None,
    Option(
        "--quantity",
        metavar="NAMES",
        help="What the columns after the frequency hold, such as db, vswr, re,im, ar or rhcp.",
    ),
]
QuantitiesOption = Annotated[
    list[str] | None,
    Option(
        "--quantity",
        metavar="NAMES",
        help="What the columns after the frequency hold. Once, or once for each file (or auto).",
    ),
]
ParameterOption = Annotated[
    str | None,
    Option("--parameter", metavar="SNN", help="The reflection to read. The default is S11."),
]
TraceOption = Annotated[
    str | None,
    Option("--trace", metavar="NAME", help="One of several traces or sheets, by number or name."),
]
ImpedanceOption = Annotated[
    float | None,
    Option("--impedance", metavar="OHMS", help="The reference impedance of S11."),
]
CouplingOption = Annotated[
    str | None,
    Option("--coupling", metavar="over|under", help="For a sweep without phase: which it is."),
]
FrequencyOption = Annotated[
    float | None,
    Option("--frequency", metavar="MHZ", help="For a pattern: which of its frequencies to read."),
]
PhiOption = Annotated[
    float | None,
    Option("--phi", metavar="DEGREES", help="For a pattern: the plane of a cut that names none."),
]
ColumnsOption = Annotated[
    str | None,
    Option("--columns", metavar="NAMES", help='For a pattern: its columns, as "theta,rhcp dBic".'),
]
