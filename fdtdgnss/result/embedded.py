"""The inputs that share a frequency, each driven while the others are loaded."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from fdtdgnss.analysis import polarisation, sphere
from fdtdgnss.circuits import FeedNetwork
from fdtdgnss.circuits.circuit import Circuit
from fdtdgnss.errors import InputError
from fdtdgnss.quantities import read_frequency
from fdtdgnss.result.result import Result

POLARISATIONS = ("rhcp", "lhcp", "vertical", "horizontal")


@dataclass(frozen=True, eq=False)
class Channels:
    antenna: Result
    f_mhz: float

    @classmethod
    def of(cls, result: Result, f: float | str | None) -> "Channels":
        """At the first design frequency, unless `f` names another."""
        f_mhz = chosen_frequency(f, result.design_mhz, result.band)
        shared_inputs(result.name, result.feed, f_mhz)
        result.far_field(f_mhz)  # refuses an enclosure
        return cls(result, f_mhz)

    def on_finest_grid(self) -> "Channels | None":
        """How far it is from the mesh limit shows how far a figure can be trusted."""
        if len(self.antenna.passes) < 2:
            return None
        finest = replace(self.antenna, response=self.antenna.passes[-1].response)
        return replace(self, antenna=finest)

    @property
    def inputs(self) -> list[int]:
        return self.antenna.feed.channels(self.f_mhz)

    def scattering(self) -> np.ndarray:
        """[input, driven input]"""
        f = np.array([self.f_mhz])
        whole = self._circuit(f).scattering(self.antenna.response.impedance_at(f))[0]
        return whole[np.ix_(self.inputs, self.inputs)]

    def currents(self, f: np.ndarray) -> np.ndarray:
        """At the ports, for 1 W on each input, as [f, port, input]."""
        return self._circuit(f).currents(self.antenna.response.impedance_at(f))[..., self.inputs]

    def fields(self, theta: ArrayLike, phi: ArrayLike, f: np.ndarray | None = None) -> np.ndarray:
        """For 1 W on each, as [θ, φ, input, Eθ or Eφ]. With `f`, that is a first axis."""
        response, at = self.antenna.response, np.array([self.f_mhz]) if f is None else f
        assert response.pattern is not None
        t, p = np.atleast_1d(theta).astype(float), np.atleast_1d(phi).astype(float)
        weights = np.einsum("fn,fpi->finp", response.terms(at), self.currents(at))
        if f is None:
            fields = sphere.resample(np.tensordot(weights, response.pattern, 2), t, p)
        else:
            fields = np.tensordot(weights, sphere.resample(response.pattern, t, p), 2)
        if response.half_space:
            fields *= np.cos(np.radians(t))[:, None] > -1e-9
        return fields.transpose(0, 3, 4, 1, 2)[0 if f is None else slice(None)]

    def _circuit(self, f: np.ndarray) -> Circuit:
        return self.antenna.feed.circuit(f, self.antenna.reference_ohm, self.antenna.ports)


def chosen_frequency(
    f: float | str | None, design_mhz: tuple[float, ...], band: tuple[float, float]
) -> float:
    try:
        f_mhz = design_mhz[0] if f is None else read_frequency(f)
    except ValueError as error:
        raise InputError(f"The frequency {f} {error}".rstrip(".") + ".") from None
    if not band[0] <= f_mhz <= band[1]:
        raise InputError(f"{f_mhz:g} MHz is outside the band, {band[0]:g} to {band[1]:g} MHz")
    return f_mhz


def shared_inputs(name: str, feed: FeedNetwork, f_mhz: float) -> list[int]:
    if len(inputs := feed.channels(f_mhz)) < 2:
        raise InputError(f"{name} has one input at {f_mhz:g} MHz. Give the model an `array`.")
    return inputs


def read_polarisation(word: str) -> str:
    if (known := str(word).strip().lower()) not in POLARISATIONS:
        raise InputError(f'polarisation is "{word}"; it must be one of {", ".join(POLARISATIONS)}')
    return known


def part_of(field: np.ndarray, name: str) -> np.ndarray:
    """One of `POLARISATIONS` from a field whose last axis is Eθ and Eφ."""
    parts = (*polarisation.circular(field), field[..., 0], field[..., 1])
    return parts[POLARISATIONS.index(name)]


def element_places(result: Result) -> np.ndarray | None:
    """x, y and the turn of each element, if there is an array."""
    model = result.model
    if not model.array:
        return None
    places = np.column_stack([model.array.centres, model.array.turns])
    return places * (1, -1, -1) if model.mirror else places
