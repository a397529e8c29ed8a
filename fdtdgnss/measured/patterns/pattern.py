"""A radiation pattern as a file gives it, at one frequency."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from fdtdgnss.analysis.polarisation import LINEAR_FROM_DB
from fdtdgnss.conventions import DB_LIMIT
from fdtdgnss.measured.patterns.directions import Cut, cuts

Quantity = Literal["gain", "realised gain", "directivity", "relative"]

# After the total, each two add up to it.
POLARISATIONS = ("total", "rhcp", "lhcp", "co", "cross", "theta", "phi", "horizontal", "vertical")


@dataclass(frozen=True, eq=False)
class Pattern:
    """Every array has an entry for each direction, and NaN where the file has a gap.

    The angles are the file's own: θ may be negative or above 180°, which is the opposite half
    plane, as it is for `Result.gain`.
    """

    name: str
    format: str
    theta: np.ndarray
    phi: np.ndarray
    levels: Mapping[str, np.ndarray]  # dB of `quantity`, by those of POLARISATIONS that are known
    quantity: Quantity  # "relative" has no known zero; the others are in dBi or dBic
    offsets_db: Mapping[Quantity, float] = field(default_factory=dict)  # to other quantities
    axial_ratio_db: np.ndarray | None = None
    far_field: np.ndarray | None = None  # complex, as [direction, Eθ or Eφ]
    f_mhz: float | None = None
    frequencies_mhz: tuple[float, ...] = ()  # all that the file holds
    impedance: complex | None = None  # at the input, if the file gives it
    notes: tuple[str, ...] = ()  # one for each thing that was assumed

    @property
    def absolute(self) -> bool:
        return self.quantity != "relative"

    def level(self, polarisation: str, quantity: Quantity) -> np.ndarray | None:
        """In dB, or None if it does not follow from the file."""
        offset = 0.0 if quantity == self.quantity else self.offsets_db.get(quantity)
        if offset is None or polarisation not in self.levels:
            return None
        return self.levels[polarisation] + offset

    @cached_property
    def main_polarisation(self) -> str | None:
        """The total, or else the strongest part. None for a file of axial ratios alone."""
        if "total" in self.levels:
            return "total"
        known = [name for name in POLARISATIONS if name in self.levels]
        return max(known, key=lambda name: np.nanmax(self.levels[name]), default=None)

    @cached_property
    def peak(self) -> int:
        """The index of the strongest direction; without levels, of the most circular."""
        if self.main_polarisation is None:
            assert self.axial_ratio_db is not None
            return int(np.nanargmin(self.axial_ratio_db))
        return self._strongest(self.levels[self.main_polarisation])

    def cuts(self) -> list[Cut]:
        """The planes through the z axis, or if there are none the cones round it."""
        return cuts(self.theta, self.phi)

    def summary(self) -> dict[str, Any]:
        """The main figures, ready for JSON. Gains and polarisation are those at the peak."""
        main, at = self.main_polarisation, self.peak
        field_v = None if self.far_field is None else np.linalg.norm(self.far_field[at])
        z = self.impedance
        return {
            "file": self.name,
            "kind": "pattern",
            "format": self.format,
            "points": len(self.theta),
            "f_mhz": self.f_mhz,
            "frequencies_mhz": list(self.frequencies_mhz),
            "theta_deg": [float(self.theta.min()), float(self.theta.max())],
            "phi_deg": [float(self.phi.min()), float(self.phi.max())],
            "quantity": self.quantity if main else None,
            "peak_db": self._at_peak(self.levels[main]) if main else None,
            "peak_polarisation": main,
            "peak_theta_deg": float(self.theta[at]),
            "peak_phi_deg": float(self.phi[at]),
            "peak_field_v": None if field_v is None else float(field_v),
            "directivity_dbi": self._at_peak(self.level("total", "directivity")),
            "gain_dbi": self._at_peak(self.level("total", "gain")),
            "realised_gain_dbi": self._at_peak(self.level("total", "realised gain")),
            "rhcp_gain_dbic": self._at_peak(self.level("rhcp", "gain")),
            "lhcp_gain_dbic": self._at_peak(self.level("lhcp", "gain")),
            "axial_ratio_db": self._at_peak(self.axial_ratio_db),
            "sense": self._sense(),
            "polarisations": {
                name: self._extremes(self.levels[name])
                for name in POLARISATIONS
                if name in self.levels
            },
            "z_ohm": None if z is None else [z.real, z.imag],
            "notes": list(self.notes),
        }

    def _strongest(self, level: np.ndarray) -> int:
        """Of equal directions the first, and not the choice of the last digit. A pole is one."""
        at = np.nanargmax(level)
        same_pole = (self.theta == self.theta[at]) & (self.theta % 180 == 0)
        return int(np.argmax(level >= level[at] - np.where(same_pole, 1e-3, 1e-7)))

    def _at_peak(self, decibels: np.ndarray | None) -> float | None:
        return None if decibels is None else _reported(decibels[self.peak])

    def _extremes(self, level: np.ndarray) -> dict[str, float | None]:
        at = self._strongest(level)
        return {
            "at_peak_db": self._at_peak(level),
            "max_db": _reported(level[at]),
            "max_theta_deg": float(self.theta[at]),
            "max_phi_deg": float(self.phi[at]),
        }

    def _sense(self) -> str | None:
        axial_ratio = self._at_peak(self.axial_ratio_db)
        if axial_ratio is not None and axial_ratio >= LINEAR_FROM_DB:
            return "linear"
        if axial_ratio is None or not {"rhcp", "lhcp"} <= self.levels.keys():
            return None
        return "RHCP" if self.levels["rhcp"][self.peak] > self.levels["lhcp"][self.peak] else "LHCP"


def _reported(decibels: float) -> float | None:
    return None if np.isnan(decibels) else float(np.clip(decibels, -DB_LIMIT, DB_LIMIT))
