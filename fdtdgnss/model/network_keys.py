"""The tables of the `network` key, with all that can be checked without knowing the antenna."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, InstanceOf, model_validator

from fdtdgnss.antennas.forms import BY_FORM, Deferred, Form, Number, OneOf, Subtable
from fdtdgnss.antennas.parameters import Parameters, parameter
from fdtdgnss.circuits.block import Block
from fdtdgnss.circuits.parts import ELEMENTS
from fdtdgnss.quantities import as_word, read_frequency

_SMALLEST_PART = 1e-6

T = TypeVar("T")


def _in_order(entries: Mapping[str, Any]) -> list[Any]:
    """From a table by number, as `long_form` makes of a list."""
    numbers = [str(n) for n in range(1, len(entries) + 1)]
    if entries.keys() - numbers:
        raise ValueError("must number its entries from 1 and without a gap")
    return [entries[n] for n in numbers]


def _block(value: Any) -> Block:
    try:
        return value if isinstance(value, Block) else Block.from_values(value)
    except ValueError:
        raise ValueError("must be the path of a Touchstone file, in quotes") from None


def _frequency(value: Any) -> float | str:
    word = as_word(value) or ""
    return word if word in ("lowest", "highest") else read_frequency(value)


def _zero_or_in(unit: str) -> AfterValidator:
    def check(size: float) -> float:
        if 0 < size < _SMALLEST_PART:
            raise ValueError(f"is too small: it must be 0, or a value in {unit}")
        return size

    return AfterValidator(check)


def _optional(low: float, high: float, unit: str) -> Any:
    return parameter("", unit, default=None, low=low, high=high)


Numbered = Annotated[tuple[T, ...], Deferred(BeforeValidator(_in_order))]
File = Annotated[InstanceOf[Block], BeforeValidator(_block)]
Resistance = Annotated[
    Number[Annotated[float, Field(ge=0, le=1e6)]] | OneOf[Literal["open", "short"]],
    BY_FORM,
    Form('a number in Ω, or "open" or "short"'),
]
Divider = Literal["direct", "ideal", "parallel", "isolated", "wilkinson", "reactive", "file"]


class ElementKeys(Subtable):
    """The lower limits also catch farads and henries. Only a part that then vanishes may be 0."""

    series_pf: float | None = _optional(1e-3, 1e6, "pF")
    series_nh: Annotated[float, _zero_or_in("nH")] | None = _optional(0, 1e6, "nH")
    series_ohm: Annotated[float, _zero_or_in("Ω")] | None = _optional(0, 1e6, "Ω")
    shunt_pf: Annotated[float, _zero_or_in("pF")] | None = _optional(0, 1e6, "pF")
    shunt_nh: float | None = _optional(1e-3, 1e6, "nH")
    shunt_ohm: float | None = _optional(1e-3, 1e6, "Ω")
    line_deg: Annotated[float, _zero_or_in("degrees")] | None = _optional(0, 36_000, "degrees")
    open_stub_deg: Annotated[float, _zero_or_in("degrees")] | None = _optional(0, 720, "degrees")
    short_stub_deg: float | None = _optional(0.01, 720, "degrees")
    file: File | None = None
    q: float | None = _optional(1, 1e6, "")
    ohm: float | None = _optional(0.1, 10_000, "Ω")
    loss_db: float = parameter("", "dB", default=0, low=0, high=30)
    ports: Any = None

    @property
    def kind(self) -> str:
        return min(self.model_fields_set & ELEMENTS.keys())

    @model_validator(mode="after")
    def _is_one_part(self) -> Self:
        if len(self.model_fields_set & ELEMENTS.keys()) != 1:
            raise ValueError(
                f"must have exactly one of {', '.join(ELEMENTS)}. Give each part a table of its "
                "own, in order from the input: [{ series_pf = 2 }, { shunt_nh = 5 }]"
            )
        return self


class LoadKeys(Subtable):
    ports: Any = None
    ohm: Resistance = parameter("", "Ω", default=0)
    nh: Annotated[float, _zero_or_in("nH")] | None = _optional(0, 1e6, "nH")
    pf: float | None = _optional(1e-3, 1e6, "pF")
    q: float | None = _optional(1, 1e6, "")


class InputKeys(Subtable):
    """What is `Any` depends on the antenna's ports, and is read by `NetworkReader`."""

    divider: OneOf[Divider] | None = None
    ports: Any = None
    frequency: Annotated[float | str, BeforeValidator(_frequency)] | None = None
    phases: Any = None
    amplitudes_db: Any = None
    loss_db: float = parameter("", "dB", default=0, low=0, high=30)
    line_ohm: float | None = _optional(0.1, 10_000, "Ω")
    transformer_ohm: float | None = _optional(0.1, 10_000, "Ω")
    file: File | None = None
    file_ports: Any = None
    chain: Numbered[ElementKeys] = Field((), validate_default=False)
    arms: Numbered[ElementKeys] = Field((), validate_default=False)


class NetworkKeys(InputKeys):
    inputs: Numbered[InputKeys] = Field((), validate_default=False)
    loads: Numbered[LoadKeys] = Field((), validate_default=False)


class WithNetwork(Parameters):
    network: NetworkKeys
