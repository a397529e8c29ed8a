"""The figures of an antenna at its input, at any frequency in the band."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fdtdgnss.analysis import polarisation, sphere
from fdtdgnss.analysis.polarisation import decibels
from fdtdgnss.analysis.response import Response
from fdtdgnss.conventions import ETA0
from fdtdgnss.errors import InputError

_POLARISATIONS = ("total", "rhcp", "lhcp")


class _Drive(NamedTuple):
    """The antenna with 1 W incident on its input. The first axes are those of the frequencies."""

    s11: np.ndarray
    weights: np.ndarray  # of the response's patterns, as [..., term, port]
    radiated: np.ndarray  # W


@dataclass(frozen=True, eq=False)
class Antenna:
    """The first port is the input. Any others are loaded with the reference impedance.

    Every method takes `f` in MHz, a number or an array, and by default the whole `frequency_mhz`.
    `theta` and `phi` are degrees, numbers or arrays, and by default the boresight. The answer has
    an axis for each argument that is an array, in the order frequency, θ, φ.
    """

    response: Response
    frequency_mhz: np.ndarray
    reference_ohm: float
    boresight: tuple[float, float]

    @property
    def band(self) -> tuple[float, float]:
        return self.response.band

    @property
    def radiates(self) -> bool:
        """False inside an enclosure, where there is no far field."""
        return self.response.pattern is not None

    @property
    def half_space(self) -> bool:
        """True over an infinite ground, where the field below the horizon is zero."""
        return self.response.half_space

    def impedance(self, f: ArrayLike | None = None) -> np.ndarray:
        """The complex input impedance, in Ω."""
        s11 = self.s11(f)
        return self.reference_ohm * (1 + s11) / (1 - s11)

    def s11(self, f: ArrayLike | None = None) -> np.ndarray:
        """The complex reflection coefficient."""
        return self._drive(f).s11.copy()[()]

    def s11_db(self, f: ArrayLike | None = None) -> np.ndarray:
        return decibels(np.abs(self.s11(f)) ** 2)

    def vswr(self, f: ArrayLike | None = None) -> np.ndarray:
        magnitude = np.minimum(np.abs(self.s11(f)), 1 - 1e-5)
        return (1 + magnitude) / (1 - magnitude)

    def efficiency(self, f: ArrayLike | None = None) -> np.ndarray:
        """Radiated over accepted power."""
        radiated = self._drive(f).radiated
        accepted = np.maximum(1 - np.abs(self.s11(f)) ** 2, np.finfo(float).tiny)
        # The two come from separate measurements, so a lossless antenna may read a little over 1.
        return radiated / np.maximum(accepted, radiated)

    def far_field(
        self,
        f: ArrayLike | None = None,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
    ) -> np.ndarray:
        """r·exp(jkr)·E in peak volts for 1 W incident. A last axis holds Eθ and Eφ."""
        if self.response.pattern is None:
            raise InputError("this antenna is inside an enclosure, so it has no far field")
        weights = self._drive(f).weights
        t = np.asarray(self.boresight[0] if theta is None else theta, float)
        p = np.asarray(self.boresight[1] if phi is None else phi, float)
        patterns = sphere.resample(self.response.pattern, t.ravel(), p.ravel())
        if self.half_space:
            patterns *= np.cos(np.radians(t.ravel()))[:, None] > -1e-9
        field = np.moveaxis(np.tensordot(weights, patterns, 2), -3, -1)
        return field.reshape(*weights.shape[:-2], *t.shape, *p.shape, 2)

    def directivity(
        self,
        f: ArrayLike | None = None,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        polarisation: str = "total",
    ) -> np.ndarray:
        """In dBi; in dBic if `polarisation` is "rhcp" or "lhcp"."""
        return self._level(f, theta, phi, polarisation, self._drive(f).radiated)

    def gain(
        self,
        f: ArrayLike | None = None,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        polarisation: str = "total",
        realised: bool = False,
    ) -> np.ndarray:
        """Directivity times efficiency, in dB. The `realised` gain also counts the mismatch."""
        power = self._drive(f).radiated / self.efficiency(f)
        return self._level(f, theta, phi, polarisation, np.ones_like(power) if realised else power)

    def axial_ratio(
        self,
        f: ArrayLike | None = None,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
    ) -> np.ndarray:
        """In dB: 0 is circular."""
        return polarisation.axial_ratio_db(self.far_field(f, theta, phi))

    def front_to_back(self, f: ArrayLike | None = None) -> np.ndarray:
        """The total gain towards the boresight over that in the opposite direction, in dB."""
        theta, phi = self.boresight
        ratio_db = self.directivity(f) - self.directivity(f, 180 - theta, phi + 180)
        return decibels(10 ** (ratio_db / 10))

    def curves(self, f: ArrayLike | None = None) -> dict[str, np.ndarray]:
        """Each figure that applies, towards the boresight, by its name in the summary."""
        impedance = self.impedance(f)
        curves = {
            "s11_db": self.s11_db(f),
            "mismatch_db": self.s11_db(f),
            "vswr": self.vswr(f),
            "resistance_ohm": impedance.real,
            "reactance_ohm": impedance.imag,
            "efficiency": self.efficiency(f),
        }
        if self.radiates:
            curves |= {
                "directivity_dbi": self.directivity(f),
                "gain_dbi": self.gain(f),
                "rhcp_gain_dbic": self.gain(f, polarisation="rhcp"),
                "lhcp_gain_dbic": self.gain(f, polarisation="lhcp"),
                "realised_rhcp_gain_dbic": self.gain(f, polarisation="rhcp", realised=True),
                "axial_ratio_db": self.axial_ratio(f),
            }
        if self.radiates and not self.half_space:
            curves["front_to_back_db"] = self.front_to_back(f)
        return curves

    def _drive(self, f: ArrayLike | None) -> _Drive:
        if f is None:
            return self._sweep_drive
        f_mhz = np.asarray(f, float)
        low, high = self.band
        outside = ~((f_mhz >= low * (1 - 1e-12)) & (f_mhz <= high * (1 + 1e-12)))
        if outside.any():
            raise InputError(
                f"{f_mhz[outside][0]:g} MHz is outside the simulated band, {low:g} to {high:g} MHz"
            )
        flat = f_mhz.ravel()
        z = self.response.impedance_at(flat)
        ports = np.eye(z.shape[1])
        source = np.sqrt(8 * self.reference_ohm) * ports[None, :, :1]
        currents = np.linalg.solve(z + self.reference_ohm * ports, source)[:, :, 0]
        weights = self.response.terms(flat)[:, :, None] * currents[:, None]
        return _Drive(
            s11=(1 - currents[:, 0] * np.sqrt(self.reference_ohm / 2)).reshape(f_mhz.shape),
            weights=weights.reshape(*f_mhz.shape, *weights.shape[1:]),
            radiated=self.response.radiated(flat, currents).reshape(f_mhz.shape),
        )

    @cached_property
    def _sweep_drive(self) -> _Drive:
        return self._drive(self.frequency_mhz)

    def _level(
        self,
        f: ArrayLike | None,
        theta: ArrayLike | None,
        phi: ArrayLike | None,
        part: str,
        power: np.ndarray,
    ) -> np.ndarray:
        if part.lower() not in _POLARISATIONS:
            raise InputError(f'polarisation is "{part}"; it must be "total", "rhcp" or "lhcp"')
        right, left = np.abs(polarisation.circular(self.far_field(f, theta, phi))) ** 2
        square = (right + left, right, left)[_POLARISATIONS.index(part.lower())]
        power = np.reshape(power, np.shape(power) + (1,) * (np.ndim(square) - np.ndim(power)))
        return decibels(4 * np.pi * square / (2 * ETA0) / power)
