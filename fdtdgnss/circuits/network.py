"""The description of a feed network."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fdtdgnss.circuits.circuit import Circuit
from fdtdgnss.circuits.parts import Input, Load, plain
from fdtdgnss.circuits.wiring import input_matrix, wire
from fdtdgnss.errors import InputError

_CACHED_CIRCUITS = 4


@dataclass(frozen=True)
class FeedNetwork:
    """By default the first port is the input.

    A port that is neither fed nor among `loads` is loaded with the reference impedance.
    """

    inputs: tuple[Input, ...] = (Input(),)
    loads: tuple[Load, ...] = ()

    @property
    def fed_ports(self) -> list[int]:
        """Numbered from 1."""
        return sorted(port for one in self.inputs for port in one.ports)

    def values(self) -> str | dict[str, Any]:
        """As a model file has it, with every number spelled out."""
        if self == FeedNetwork():
            return "direct"
        inputs = self.inputs[0].values() if len(self.inputs) == 1 else {"inputs": self.inputs}
        return plain(inputs | {"loads": self.loads})

    def repeated(self, count: int, ports: int) -> "FeedNetwork":
        """A copy for each of `count` antennas with that many ports."""

        def moved(part: Any, n: int) -> Any:
            own = part.ports and tuple(port + n * ports for port in part.ports)
            arms = (
                {"arms": tuple(moved(e, n) for e in part.arms)} if isinstance(part, Input) else {}
            )
            return replace(part, ports=own, **arms)

        inputs, loads = (
            tuple(moved(part, n) for n in range(count) for part in parts)
            for parts in (self.inputs, self.loads)
        )
        return FeedNetwork(inputs, loads)

    def channels(self, f_mhz: float) -> list[int]:
        """The input that serves this frequency, and the later ones that are meant for it too."""
        own = self.inputs[int(self.serving(f_mhz))].frequency
        return [n for n, one in enumerate(self.inputs) if one.frequency == own]

    def serving(self, f_mhz: ArrayLike) -> np.ndarray:
        """For each frequency, the index of the first input whose own frequency is the nearest."""
        own = [one.frequency or 0.0 for one in self.inputs]
        return np.abs(np.asarray(f_mhz, float)[..., None] - own).argmin(axis=-1)

    def circuit(self, f_mhz: ArrayLike, reference_ohm: float, ports: int) -> Circuit:
        """The network at these frequencies, for an antenna with that many ports."""
        self._check_fits(ports)
        return _circuit(self, np.asarray(f_mhz, float).tobytes(), reference_ohm, ports)

    def port_weights(self, ports: int) -> np.ndarray:
        """The waves that each input is meant to send, as [input, port]. Each row has norm 1."""
        self._check_fits(ports)
        weights = np.zeros((len(self.inputs), ports), complex)
        for row, one in zip(weights, self.inputs, strict=True):
            waves = one.weights
            if one.file or any(element.ports for element in one.arms):
                matrix = input_matrix(one, np.array([one.frequency]), one.line_ohm)
                waves = matrix[0, 1 : 1 + len(one.ports), 0]
            row[np.array(one.ports) - 1] = waves / (np.linalg.norm(waves) or 1)
        return weights

    def _check_fits(self, ports: int) -> None:
        highest = max(self.fed_ports + [port for load in self.loads for port in load.ports])
        if highest > ports:
            raise InputError(f"The network needs port {highest}, and the antenna has {ports}.")


@lru_cache(_CACHED_CIRCUITS)
def _circuit(network: FeedNetwork, f_bytes: bytes, reference_ohm: float, ports: int) -> Circuit:
    f_mhz = np.frombuffer(f_bytes)
    return wire(network.inputs, network.loads, network.serving(f_mhz), f_mhz, reference_ohm, ports)
