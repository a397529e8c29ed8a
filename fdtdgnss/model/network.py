"""Reading a model's `network` key, against the antenna's ports and the model's frequencies."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from fdtdgnss.circuits import FeedNetwork
from fdtdgnss.circuits.block import Block
from fdtdgnss.circuits.fitting import with_blocks_fitted
from fdtdgnss.circuits.parts import DIVIDERS, ELEMENTS, Element, Input, Load
from fdtdgnss.errors import InputError
from fdtdgnss.model.network_layers import long_form
from fdtdgnss.model.table import Table, bounded
from fdtdgnss.quantities import as_word, read_frequency
from fdtdgnss.wording import shorten, spell, suggestion

MOST_ENTRIES = 12  # in each list

_INPUT_KEYS = [one.name for one in fields(Input)]
_LOAD_KEYS = [one.name for one in fields(Load)]
_ELEMENT_OPTIONS = ("q", "ohm", "loss_db")
_DIVIDER_OPTIONS = ("phases", "amplitudes_db", "loss_db", "line_ohm", "transformer_ohm")
# The lower limits also catch farads and henries. Only a part that then vanishes may be 0.
_LIMITS = {
    "series_pf": (1e-3, 1e6, "pF"),
    "series_nh": (0, 1e6, "nH"),
    "series_ohm": (0, 1e6, "Ω"),
    "shunt_pf": (0, 1e6, "pF"),
    "shunt_nh": (1e-3, 1e6, "nH"),
    "shunt_ohm": (1e-3, 1e6, "Ω"),
    "line_deg": (0, 36_000, "degrees"),
    "open_stub_deg": (0, 720, "degrees"),
    "short_stub_deg": (0.01, 720, "degrees"),
}
_LINE_OHM = (0.1, 10_000, "Ω")
_LOSS = (0, 30, "dB")
_Q = (1, 1e6, "")
_SMALLEST_PART = 1e-6


@dataclass
class NetworkReader:
    """For one reading. `notes` then holds what a user should know about the files."""

    ports: int
    band: tuple[float, float]
    frequencies: Sequence[float]
    impedance: float
    most_entries: int = MOST_ENTRIES  # of the inputs and of the loads
    notes: list[str] = field(default_factory=list)

    def read(self, value: Any) -> FeedNetwork:
        top = Table("network", long_form(value), [*_INPUT_KEYS, "inputs", "loads"])
        tables = top.tables("inputs", _INPUT_KEYS, self.most_entries)
        for key in (key for key in _INPUT_KEYS if tables and key in top):
            top.refuse(key, f"belongs to one of the inputs, as in network.inputs.1.{key}")
        if tables:
            inputs = self._several(tables)
        else:
            middle = (min(self.frequencies) + max(self.frequencies)) / 2
            inputs = [self._input(top, middle, alone=True)]
        loads = self._loads(top.tables("loads", _LOAD_KEYS, self.most_entries), inputs)
        fitted, self.notes = with_blocks_fitted(inputs, self.band)
        return FeedNetwork(fitted, loads)

    def _several(self, tables: list[Table]) -> list[Input]:
        if len(tables) == 1:
            raise InputError("network.inputs has only one entry: give its keys to network itself.")
        in_order = len(tables) == len(self.frequencies)
        inputs: list[Input] = []
        for n, table in enumerate(tables):
            for key in ("ports",) if in_order else ("ports", "frequency"):
                if key not in table:
                    raise InputError(f"{table.path}.{key} is missing: each input needs its own.")
            one = self._input(table, self.frequencies[n] if in_order else 0, alone=False)
            if any(set(one.ports) & set(other.ports) for other in inputs):
                table.refuse("ports", "has a port that another input feeds")
            if "frequency" not in table and any(one.frequency == o.frequency for o in inputs):
                raise InputError(
                    f"{table.path} serves {one.frequency:g} MHz, as another input does. Give each "
                    "its own frequency."
                )
            inputs.append(one)
        return inputs

    def _input(self, table: Table, frequency: float, alone: bool) -> Input:
        divider = table.read("divider", _read_divider, "file" if "file" in table else "direct")
        every = tuple(range(1, self.ports + 1))
        ports = self._ports(table, every) or (every[:1] if divider == "direct" else every)
        _check_ways(table, divider, len(ports))
        one = self._divider(table, divider, ports)
        chain, arms = (
            tuple(self._element(entry, ports) for entry in table.tables(key, known, MOST_ENTRIES))
            for key, known in [
                ("chain", [*ELEMENTS, *_ELEMENT_OPTIONS]),
                ("arms", [*ELEMENTS, *_ELEMENT_OPTIONS, "ports"]),
            ]
        )
        is_flat = (
            alone and divider in ("direct", "ideal", "parallel", "isolated") and not chain + arms
        )
        design = table.read("frequency", self._frequency, None if is_flat else frequency)
        return replace(one, frequency=design, chain=chain, arms=arms)

    def _frequency(self, value: Any) -> float:
        ends = {"lowest": min(self.frequencies), "highest": max(self.frequencies)}
        return ends.get(as_word(value) or "") or read_frequency(value)

    def _divider(self, table: Table, divider: str, ports: tuple[int, ...]) -> Input:
        ways = len(ports)
        step = 90 if ways == 2 else 360 / ways
        usual = {
            "phases": tuple(0.0 - n * step for n in range(ways)),
            "amplitudes_db": (0.0,) * ways,
            "loss_db": 0.0,
            "line_ohm": self.impedance,
        }
        given: dict[str, Any] = {
            "phases": _each(table, "phases", usual["phases"], (-3600, 3600, "degrees")),
            "amplitudes_db": _each(table, "amplitudes_db", usual["amplitudes_db"], (-60, 60, "dB")),
            "loss_db": table.number("loss_db", *_LOSS, 0.0),
            "line_ohm": table.number("line_ohm", *_LINE_OHM, self.impedance),
        }
        usual["transformer_ohm"] = matching = math.sqrt(self.impedance * given["line_ohm"] / ways)
        given["transformer_ohm"] = table.number("transformer_ohm", *_LINE_OHM, matching)
        # Another divider's key may stay at its usual value, so that dividers can be swept.
        for key in (*_DIVIDER_OPTIONS, "file", "file_ports"):
            is_usual = key in usual and given[key] == usual[key]
            if key in table and key not in DIVIDERS[divider] and not is_usual:
                takers = " or ".join(f'"{name}"' for name in DIVIDERS if key in DIVIDERS[name])
                table.refuse(key, f'needs divider = {takers}, and this one is "{divider}"')
        if divider == "file":
            given |= _file_divider(table, ways)
        return Input(ports=ports) if divider == "direct" else Input(divider, ports, **given)

    def _element(self, table: Table, fed: tuple[int, ...]) -> Element:
        kinds = [kind for kind in ELEMENTS if kind in table]
        if len(kinds) != 1:
            raise InputError(
                f"{table.path} must have exactly one of {', '.join(ELEMENTS)}. Give each part a "
                "table of its own, in order from the input: [{ series_pf = 2 }, { shunt_nh = 5 }]."
            )
        kind = kinds[0]
        for key in (key for key in _ELEMENT_OPTIONS if key in table and key not in ELEMENTS[kind]):
            table.refuse(key, f"does not go with {kind}")
        value = table.read(kind, _read_block) if kind == "file" else _size(table, kind, kind)
        if isinstance(value, Block) and value.ports != 2:
            raise InputError(
                f"{table.path}.file must be a two-port; {value.name} has {value.ports}."
            )
        return Element(
            kind,
            value,
            q=table.number("q", *_Q),
            ohm=table.number("ohm", *_LINE_OHM, self.impedance),
            loss_db=table.number("loss_db", *_LOSS, 0.0),
            ports=self._ports(table, fed, "this input feeds"),
        )

    def _loads(self, tables: list[Table], inputs: list[Input]) -> tuple[Load, ...]:
        free = set(range(1, self.ports + 1)).difference(*(one.ports for one in inputs))
        loads = []
        for table in tables:
            if not free:
                raise InputError(f"{table.path} has no port left: each is fed or has its load.")
            ports = self._ports(table, sorted(free), "are still free") or tuple(sorted(free))
            free -= set(ports)
            ohm = table.read("ohm", _read_resistance, 0.0)
            nh, pf = _size(table, "nh", "series_nh"), _size(table, "pf", "series_pf")
            if not any(key in table for key in ("ohm", "nh", "pf")):
                raise InputError(
                    f'{table.path} needs pf, nh or ohm, which may be "open" or "short".'
                )
            for key in (key for key in ("nh", "pf", "q") if key in table and ohm == "open"):
                table.refuse(key, 'does nothing in series with ohm = "open"')
            if "q" in table and nh is None and pf is None:
                table.refuse("q", "needs nh or pf")
            loads.append(Load(ports, ohm, nh, pf, table.number("q", *_Q)))
        return tuple(loads)

    def _ports(self, table: Table, allowed: Sequence[int], which: str = "the antenna has") -> Any:
        return table.read("ports", lambda value: _read_ports(value, allowed, which))


def _read_divider(value: Any) -> str:
    word = as_word(value) or ""
    if word not in DIVIDERS:
        raise ValueError(f"must be one of {', '.join(DIVIDERS)}.{suggestion(word, DIVIDERS)}")
    return word


def _check_ways(table: Table, divider: str, ways: int) -> None:
    needs = {
        "direct": (ways == 1, "one port"),
        "wilkinson": (ways in (2, 4), "2 or 4 ports"),
        "ideal": (True, ""),
    }
    fits, wanted = needs.get(divider, (ways > 1, "2 or more ports"))
    if not fits:
        has = f"{table.path}.ports names" if "ports" in table else "the antenna has"
        raise InputError(
            f'{table.path}.divider = "{divider}" feeds {wanted}, and {has} {ways}. '
            "Choose another divider."
        )


def _file_divider(table: Table, ways: int) -> dict[str, Any]:
    if "file" not in table:
        raise InputError(f"{table.path}.file is missing: the path of a Touchstone file.")
    block = table.read("file", _read_block)
    every = tuple(range(1, block.ports + 1))
    used = table.read("file_ports", lambda value: _read_ports(value, every, "the file has"), every)
    if len(used) != 1 + ways:
        raise InputError(
            f"{table.path}.file_ports must name {1 + ways} of the {block.ports} ports of "
            f"{block.name}: its input, and then an output for each of the {ways} fed ports."
        )
    return {"file": block, "file_ports": used}


def _read_block(value: Any) -> Block:
    try:
        return value if isinstance(value, Block) else Block.from_values(value)
    except ValueError:
        raise ValueError("must be the path of a Touchstone file, in quotes") from None


def _read_ports(value: Any, allowed: Sequence[int], which: str) -> tuple[int, ...]:
    ports = value if isinstance(value, list | tuple) else [value]
    known = all(port in allowed and not isinstance(port, bool) for port in ports)
    if not ports or not known or len(set(ports)) < len(ports):
        raise ValueError(f"must name ports that {which}, each once: {shorten(spell([*allowed]))}")
    return tuple(map(int, ports))


def _read_resistance(value: Any) -> float | str:
    words: dict[str | None, float | str] = {"open": "open", "short": 0.0}
    try:
        return words[as_word(value)] if as_word(value) in words else bounded(value, 0, 1e6, "Ω")
    except ValueError as error:
        raise ValueError(f'{error}, or "open" or "short"') from None


def _size(table: Table, key: str, kind: str) -> Any:
    size = table.number(key, *_LIMITS[kind])
    if size and size < _SMALLEST_PART:
        table.refuse(key, f"is too small: it must be 0, or a value in {_LIMITS[kind][2]}")
    return size


def _each(table: Table, key: str, usual: Any, limits: tuple[float, float, str]) -> Any:
    """A number for each arm. A dotted key gives a table by number, which changes only some."""

    def read(value: Any) -> tuple[float, ...]:
        if isinstance(value, Mapping):
            by_number = {str(n): item for n, item in enumerate(usual, 1)}
            value = list((by_number | {str(n): item for n, item in value.items()}).values())
        if not isinstance(value, list | tuple) or len(value) != len(usual):
            raise ValueError(f"must have a number for each port that is fed, as {spell(usual)} has")
        return tuple(bounded(item, *limits) for item in value)

    return table.read(key, read, usual)
