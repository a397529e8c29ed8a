"""The parts that a feed network is made of, under the names that model files give them.

Ports are numbered from 1, in the scene's order.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fdtdgnss.circuits.block import Block

# The keys of an input that only some dividers have.
DIVIDERS = {
    "direct": (),
    "ideal": ("phases", "amplitudes_db"),
    "parallel": ("phases",),
    "isolated": ("phases", "amplitudes_db", "loss_db"),
    "wilkinson": ("phases", "amplitudes_db", "loss_db"),
    "reactive": ("phases", "loss_db", "line_ohm", "transformer_ohm"),
    "file": ("file", "file_ports"),
}
# The key that names each kind of element, and the keys that may go with it.
ELEMENTS = {
    "series_pf": ("q",),
    "series_nh": ("q",),
    "series_ohm": (),
    "shunt_pf": ("q",),
    "shunt_nh": ("q",),
    "shunt_ohm": (),
    "line_deg": ("ohm", "loss_db"),
    "open_stub_deg": ("ohm",),
    "short_stub_deg": ("ohm",),
    "file": (),
}


@dataclass(frozen=True)
class Element:
    """A two-port in a chain."""

    kind: str
    value: float | Block
    q: float | None = None  # None is lossless
    ohm: float = 50.0
    loss_db: float = 0.0
    ports: tuple[int, ...] | None = None  # the arms that have it, if not all

    def values(self) -> dict[str, Any]:
        own = {key: getattr(self, key) for key in (*ELEMENTS[self.kind], "ports")}
        return plain({self.kind: self.value} | own)


@dataclass(frozen=True)
class Load:
    """A resistor, a coil and a capacitor in series, across each of `ports`."""

    ports: tuple[int, ...]
    ohm: float | str = 0.0  # or "open"
    nh: float | None = None
    pf: float | None = None
    q: float | None = None

    def values(self) -> dict[str, Any]:
        return plain(vars(self))


@dataclass(frozen=True)
class Input:
    """From the connector: `chain`, the divider, and `arms` on the way to each of `ports`."""

    divider: str = "direct"
    ports: tuple[int, ...] = (1,)
    frequency: float | None = None  # MHz: its lines are cut for this, and it serves the nearest
    phases: tuple[float, ...] = (0.0,)
    amplitudes_db: tuple[float, ...] = (0.0,)
    loss_db: float = 0.0
    line_ohm: float = 50.0
    transformer_ohm: float = 50.0
    file: Block | None = None
    file_ports: tuple[int, ...] = ()  # the input, then the output for each of `ports`
    chain: tuple[Element, ...] = ()
    arms: tuple[Element, ...] = ()

    @property
    def weights(self) -> np.ndarray:
        """The stated waves towards `ports`, of 1 W in all."""
        waves = 10 ** (np.array(self.amplitudes_db) / 20) * np.exp(1j * np.radians(self.phases))
        return waves / np.linalg.norm(waves)

    def values(self) -> dict[str, Any]:
        keys = ("divider", "ports", "frequency", *DIVIDERS[self.divider], "chain", "arms")
        return plain({key: getattr(self, key) for key in keys})


def plain(value: Any) -> Any:
    """In the types of TOML and JSON, without what is absent."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items() if item is not None and item != ()}
    if isinstance(value, tuple):
        return list(map(plain, value))
    return value.values() if isinstance(value, Block | Element | Load | Input) else value
