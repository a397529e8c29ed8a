"""An array's coupling, and the nulls that it can steer (Bankov 2014, §7.3)."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fdtdgnss.analysis.polarisation import decibels
from fdtdgnss.analysis.steering import null_weights
from fdtdgnss.conventions import ETA0
from fdtdgnss.errors import InputError
from fdtdgnss.files.ownership import guarded
from fdtdgnss.presenters import presenter
from fdtdgnss.result import Result
from fdtdgnss.result.embedded import Channels, element_places, part_of, read_polarisation
from fdtdgnss.theory import array_factor

Direction = tuple[float, float]  # θ, φ

DEEP_DB = -30.0
USABLE_DB = -10.0  # against the first element alone, in the same direction
SKY_THETA, SKY_PHI = np.arange(0.0, 91, 1), np.arange(0.0, 360, 2)


@dataclass(frozen=True, eq=False)
class ArrayStudy:
    """Weights are the waves into the inputs, of 1 W in all. A receiver takes the same ones."""

    result: Result
    channels: Channels
    nulls: tuple[Direction, ...]
    beam: Direction
    polarisation: str

    @property
    def coupling(self) -> np.ndarray:
        """The scattering matrix of the inputs."""
        return self.channels.scattering()

    def embedded(self, theta: ArrayLike, phi: ArrayLike) -> np.ndarray:
        """Each input's far field for 1 W, with the others loaded, as [θ, φ, input, Eθ or Eφ]."""
        return self.channels.fields(theta, phi)

    @cached_property
    def weights(self) -> dict[str, np.ndarray]:
        """From the `simulated` patterns; and the `ideal` ones, of equal and uncoupled elements."""
        beam, *nulls = (self._wanted(*towards)[0, 0] for towards in (self.beam, *self.nulls))
        found = {"simulated": null_weights(beam, np.reshape(nulls, (-1, len(beam))))}
        places = element_places(self.result)
        if places is not None and len(places) == len(beam):
            hand = -1 if self.polarisation == "lhcp" else 1
            ideal = array_factor.weights(places[:, :2], self.channels.f_mhz, self.nulls, self.beam)
            found["ideal"] = ideal * np.exp(-1j * hand * np.radians(places[:, 2]))
        return {kind: _normalised(weights) for kind, weights in found.items()}

    def gain(self, weights: ArrayLike, theta: ArrayLike, phi: ArrayLike) -> np.ndarray:
        """The realised gain in the study's polarisation, in dB, as [θ, φ]."""
        return _gain_db(self._wanted(theta, phi) @ np.asarray(weights, complex))

    def depths(self, weights: np.ndarray) -> np.ndarray:
        """Of each null against the beam in dB, as [frequency of the result, null]."""
        f = self.result.frequency_mhz
        beam, *nulls = (
            part_of(self.channels.fields(*towards, f)[:, 0, 0], self.polarisation) @ weights
            for towards in (self.beam, *self.nulls)
        )
        return decibels(np.abs(np.reshape(nulls, (-1, len(f))) / beam).T ** 2)

    def summary(self) -> dict[str, Any]:
        finest = self.channels.on_finest_grid()
        return {
            "model": self.result.name,
            "accuracy": self.result.accuracy,
            "engine": self.result.engine,
            "f_mhz": self.channels.f_mhz,
            "polarisation": self.polarisation,
            "coupling_db": decibels(np.abs(self.coupling) ** 2).tolist(),
            "coupling_deg": np.angle(self.coupling, deg=True).tolist(),
            "coupling_db_finest_grid": finest
            and decibels(np.abs(finest.scattering()) ** 2).tolist(),
            "beam_deg": list(self.beam),
            "elevation_mask_deg": self.result.sky.elevation_mask,
            "steering": {kind: self._figures(weights) for kind, weights in self.weights.items()},
            "warnings": list(self.result.warnings),
        }

    def save_figure(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        with guarded(force=force):
            presenter("nulls")(self, path)

    def _wanted(self, theta: ArrayLike, phi: ArrayLike) -> np.ndarray:
        return part_of(self.embedded(theta, phi), self.polarisation)

    def _figures(self, weights: np.ndarray) -> dict[str, Any]:
        theta = SKY_THETA[self.result.sky.elevation_mask <= 90 - SKY_THETA]
        area = np.broadcast_to(np.sin(np.radians(theta))[:, None] + 1e-9, (len(theta), 180))
        sky = self.gain(weights, theta, SKY_PHI)
        alone = self.gain(np.eye(len(weights))[0], theta, SKY_PHI)
        over_band = self.depths(weights)
        return {
            "weights": np.column_stack([weights.real, weights.imag]).tolist(),
            "beam_gain_db": float(self.gain(weights, *self.beam)[0, 0]),
            "mean_sky_gain_db": float(decibels(np.average(10 ** (sky / 10), weights=area))),
            "usable_sky": float(np.average(sky - alone >= USABLE_DB, weights=area)),
            "nulls": [self._null(weights, at, over_band[:, n]) for n, at in enumerate(self.nulls)],
        }

    def _null(self, weights: np.ndarray, at: Direction, over_band: np.ndarray) -> dict[str, Any]:
        def depths(channels: Channels) -> tuple[float, float]:
            beam, null = (weights @ channels.fields(*way)[0, 0] for way in (self.beam, at))
            powers = abs(part_of(null, self.polarisation)) ** 2, np.linalg.norm(null) ** 2
            own, total = decibels(np.array(powers) / abs(part_of(beam, self.polarisation)) ** 2)
            return float(own), float(total)

        (own, total), finest = depths(self.channels), self.channels.on_finest_grid()
        return {
            "theta_deg": at[0],
            "phi_deg": at[1],
            "depth_db": own,
            "depth_db_finest_grid": finest and depths(finest)[0],
            "total_field_db": total,
            "band_30db_mhz": self._deep_band(over_band) if own <= DEEP_DB else None,
        }

    def _deep_band(self, depth_db: np.ndarray) -> list[float]:
        f, centre = self.result.frequency_mhz, self.channels.f_mhz
        shallow = np.flatnonzero(depth_db > DEEP_DB)
        below, above = shallow[f[shallow] < centre], shallow[f[shallow] > centre]
        low = min(f[below[-1] + 1], centre) if len(below) else f[0]
        high = max(f[above[0] - 1], centre) if len(above) else f[-1]
        return [float(low), float(high)]


def array_study(
    result: Result,
    f: float | str | None = None,
    *,
    nulls: Sequence[Sequence[float]] = (),
    beam: Sequence[float] = (0.0, 0.0),
    polarisation: str = "rhcp",
) -> ArrayStudy:
    """The coupling of an array's inputs, and weights for `nulls` and a `beam`, each as (θ, φ)."""
    channels, lowest = Channels.of(result, f), 90 if result.half_space else 180
    directions = tuple(read_direction(one, lowest) for one in nulls)
    study = ArrayStudy(
        result, channels, directions, read_direction(beam, lowest), read_polarisation(polarisation)
    )
    study.weights  # noqa: B018 (refuses nulls that cannot be had)
    return study


def read_direction(value: Any, lowest: float = 180) -> Direction:
    """From two numbers, or from text such as "60,120"."""
    try:
        theta, phi = map(
            float, value.strip("[]() ").split(",") if isinstance(value, str) else value
        )
    except (TypeError, ValueError):
        theta = phi = math.nan
    if not (0 <= theta <= lowest and math.isfinite(phi)):
        raise InputError(
            f"The direction {value} must be θ,φ in degrees, with θ from 0 (zenith) to {lowest:g}."
        )
    return theta, phi


def _normalised(weights: np.ndarray) -> np.ndarray:
    """The first of the strong ones has no phase."""
    first = weights[np.argmax(np.abs(weights) > 0.1 * np.abs(weights).max())]
    return weights / np.linalg.norm(weights) * abs(first) / first


def _gain_db(field: np.ndarray) -> np.ndarray:
    return decibels(2 * np.pi * np.abs(field) ** 2 / ETA0)
