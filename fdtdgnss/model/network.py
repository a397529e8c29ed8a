"""Reading a model's `network` key, against the antenna's ports and the model's frequencies."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

from fdtdgnss.antennas.forms import Subtable, as_list
from fdtdgnss.circuits import FeedNetwork
from fdtdgnss.circuits.block import Block
from fdtdgnss.circuits.fitting import with_blocks_fitted
from fdtdgnss.circuits.parts import DIVIDERS, ELEMENTS, Element, Input, Load
from fdtdgnss.errors import InputError
from fdtdgnss.model.network_keys import ElementKeys, InputKeys, LoadKeys, WithNetwork
from fdtdgnss.model.network_layers import long_form
from fdtdgnss.model.problems import checked
from fdtdgnss.quantities import as_number, within
from fdtdgnss.wording import refusal, shorten, spell

MOST_ENTRIES = 12  # in each list
_DIVIDER_OPTIONS = {key for keys in DIVIDERS.values() for key in keys}


@dataclass
class NetworkReader:
    """For one reading. `notes` then holds what a user should know about the files.

    A `path` is a table's dotted key, for messages.
    """

    ports: int
    band: tuple[float, float]
    frequencies: Sequence[float]
    impedance: float
    most_entries: int = MOST_ENTRIES  # of the inputs and of the loads
    notes: list[str] = field(default_factory=list)

    def read(self, value: Any) -> FeedNetwork:
        top = checked(WithNetwork, {"network": long_form(value)}).network
        _check_counts("network", self.most_entries, inputs=top.inputs, loads=top.loads)
        if top.inputs:
            for key in sorted(top.model_fields_set & InputKeys.model_fields.keys()):
                raise InputError(
                    f"network.{key} belongs to one of the inputs, as in network.inputs.1.{key}."
                )
            inputs = self._several(top.inputs)
        else:
            middle = (min(self.frequencies) + max(self.frequencies)) / 2
            inputs = [self._input("network", top, middle, alone=True)]
        loads = self._loads(top.loads, inputs)
        fitted, self.notes = with_blocks_fitted(inputs, self.band)
        return FeedNetwork(fitted, loads)

    def _several(self, tables: Sequence[InputKeys]) -> list[Input]:
        if len(tables) == 1:
            raise InputError("network.inputs has only one entry: give its keys to network itself.")
        in_order = len(tables) == len(self.frequencies)
        inputs: list[Input] = []
        for n, keys in enumerate(tables):
            path = f"network.inputs.{n + 1}"
            for key in ("ports",) if in_order else ("ports", "frequency"):
                if key not in keys.model_fields_set:
                    raise InputError(f"{path}.{key} is missing: each input needs its own.")
            one = self._input(path, keys, self.frequencies[n] if in_order else 0, alone=False)
            if any(set(one.ports) & set(other.ports) for other in inputs):
                _refuse(path, keys, "ports", "has a port that another input feeds")
            if not keys.frequency and any(one.frequency == other.frequency for other in inputs):
                raise InputError(
                    f"{path} serves {one.frequency:g} MHz, as another input does. Give each "
                    "its own frequency."
                )
            inputs.append(one)
        return inputs

    def _input(self, path: str, keys: InputKeys, frequency: float, alone: bool) -> Input:
        _check_counts(path, MOST_ENTRIES, chain=keys.chain, arms=keys.arms)
        divider = keys.divider or ("file" if keys.file else "direct")
        every = tuple(range(1, self.ports + 1))
        ports = _ports(path, keys, "ports", every, "the antenna has")
        ports = ports or (every[:1] if divider == "direct" else every)
        _check_ways(path, keys, divider, len(ports))
        one = self._divider(path, keys, divider, ports)
        chain, arms = (
            tuple(self._element(f"{path}.{key}.{n}", e, fed) for n, e in enumerate(entries, 1))
            for key, entries, fed in [("chain", keys.chain, ()), ("arms", keys.arms, ports)]
        )
        is_flat = (
            alone and divider in ("direct", "ideal", "parallel", "isolated") and not chain + arms
        )
        design = keys.frequency or (None if is_flat else frequency)
        if isinstance(design, str):
            design = min(self.frequencies) if design == "lowest" else max(self.frequencies)
        return replace(one, frequency=design, chain=chain, arms=arms)

    def _divider(self, path: str, keys: InputKeys, divider: str, ports: tuple[int, ...]) -> Input:
        ways, line_ohm = len(ports), keys.line_ohm or self.impedance
        step = 90 if ways == 2 else 360 / ways
        usual: dict[str, Any] = {
            "phases": tuple(0.0 - n * step for n in range(ways)),
            "amplitudes_db": (0.0,) * ways,
            "loss_db": 0.0,
            "line_ohm": self.impedance,
            "transformer_ohm": math.sqrt(self.impedance * line_ohm / ways),
        }
        given: dict[str, Any] = {
            "phases": _each(path, keys, "phases", usual["phases"], 3600, "degrees"),
            "amplitudes_db": _each(path, keys, "amplitudes_db", usual["amplitudes_db"], 60, "dB"),
            "loss_db": keys.loss_db,
            "line_ohm": line_ohm,
            "transformer_ohm": keys.transformer_ohm or usual["transformer_ohm"],
        }
        # Another divider's key may stay at its usual value, so that dividers can be swept.
        for key in sorted((keys.model_fields_set & _DIVIDER_OPTIONS).difference(DIVIDERS[divider])):
            if key not in usual or given[key] != usual[key]:
                takers = " or ".join(f'"{name}"' for name in DIVIDERS if key in DIVIDERS[name])
                _refuse(path, keys, key, f'needs divider = {takers}, and this one is "{divider}"')
        if divider == "file":
            given |= {"file": keys.file, "file_ports": _file_ports(path, keys, ways)}
        return Input(ports=ports) if divider == "direct" else Input(divider, ports, **given)

    def _element(self, path: str, keys: ElementKeys, arms: tuple[int, ...]) -> Element:
        """`arms` are the ports that it may choose among; in a chain there are none."""
        kind, value = keys.kind, getattr(keys, keys.kind)
        for key in sorted(keys.model_fields_set - {kind, *ELEMENTS[kind], "ports"}):
            _refuse(path, keys, key, f"does not go with {kind}")
        if keys.ports is not None and not arms:
            _refuse(path, keys, "ports", "goes only with a part of arms")
        if isinstance(value, Block) and value.ports != 2:
            raise InputError(f"{path}.file must be a two-port; {value.name} has {value.ports}.")
        ports = _ports(path, keys, "ports", arms, "this input feeds")
        return Element(kind, value, keys.q, keys.ohm or self.impedance, keys.loss_db, ports)

    def _loads(self, tables: Sequence[LoadKeys], inputs: list[Input]) -> tuple[Load, ...]:
        free = set(range(1, self.ports + 1)).difference(*(one.ports for one in inputs))
        loads = []
        for n, keys in enumerate(tables, 1):
            path, given = f"network.loads.{n}", keys.model_fields_set
            if not free:
                raise InputError(f"{path} has no port left: each is fed or has its load.")
            ports = _ports(path, keys, "ports", sorted(free), "are still free")
            ports = ports or tuple(sorted(free))
            free -= set(ports)
            if not given & {"ohm", "nh", "pf"}:
                raise InputError(f'{path} needs pf, nh or ohm, which may be "open" or "short".')
            for key in sorted(given & {"nh", "pf", "q"}) if keys.ohm == "open" else ():
                _refuse(path, keys, key, 'does nothing in series with ohm = "open"')
            if "q" in given and not given & {"nh", "pf"}:
                _refuse(path, keys, "q", "needs nh or pf")
            ohm = 0.0 if keys.ohm == "short" else keys.ohm
            loads.append(Load(ports, ohm, keys.nh, keys.pf, keys.q))
        return tuple(loads)


def _refuse(path: str, keys: Subtable, key: str, fault: str) -> NoReturn:
    raise InputError(refusal(f"{path}.{key}", getattr(keys, key), fault)) from None


def _check_counts(path: str, most: int, **lists: Sequence[Subtable]) -> None:
    for key, entries in lists.items():
        if len(entries) > most:
            raise InputError(f"{path}.{key} has {len(entries)} entries: {most} is the limit.")


def _check_ways(path: str, keys: InputKeys, divider: str, ways: int) -> None:
    needs = {
        "direct": (ways == 1, "one port"),
        "wilkinson": (ways in (2, 4), "2 or 4 ports"),
        "ideal": (True, ""),
    }
    fits, wanted = needs.get(divider, (ways > 1, "2 or more ports"))
    if not fits:
        has = f"{path}.ports names" if keys.ports else "the antenna has"
        raise InputError(
            f'{path}.divider = "{divider}" feeds {wanted}, and {has} {ways}. '
            "Choose another divider."
        )


def _file_ports(path: str, keys: InputKeys, ways: int) -> tuple[int, ...]:
    if (block := keys.file) is None:
        raise InputError(f"{path}.file is missing: the path of a Touchstone file.")
    every = tuple(range(1, block.ports + 1))
    used = _ports(path, keys, "file_ports", every, "the file has") or every
    if len(used) != 1 + ways:
        raise InputError(
            f"{path}.file_ports must name {1 + ways} of the {block.ports} ports of "
            f"{block.name}: its input, and then an output for each of the {ways} fed ports."
        )
    return used


def _ports(
    path: str, keys: Subtable, key: str, allowed: Sequence[int], which: str
) -> tuple[int, ...] | None:
    if (value := getattr(keys, key)) is None:
        return None
    ports = as_list(value)
    if not ports or any(port not in allowed for port in ports) or len(set(ports)) < len(ports):
        listed = shorten(spell([*allowed]))
        _refuse(path, keys, key, f"must name ports that {which}, each once: {listed}")
    return tuple(map(int, ports))


def _each(
    path: str, keys: InputKeys, key: str, usual: tuple[float, ...], most: float, unit: str
) -> tuple[float, ...]:
    """A number for each arm. A dotted key gives a table by number, which changes only some."""
    if (value := getattr(keys, key)) is None:
        return usual
    if isinstance(value, Mapping):
        by_number = {str(n): item for n, item in enumerate(usual, 1)}
        value = list((by_number | {str(n): item for n, item in value.items()}).values())
    try:
        if not isinstance(value, list | tuple) or len(value) != len(usual):
            raise ValueError(f"must have a number for each port that is fed, as {spell(usual)} has")
        numbers = (as_number(item, f"plain numbers, in {unit}") for item in value)
        return tuple(within(number, -most, most, unit) for number in numbers)
    except ValueError as error:
        _refuse(path, keys, key, str(error))
