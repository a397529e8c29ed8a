"""Axial ratio and gain against frequency, as a chamber or a solver reports them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fdtdgnss.analysis.dips import ranges_below
from fdtdgnss.measured.sweeps.headings import AXIAL_RATIO

BAND_DB = 3.0  # the most axial ratio in a band, and the most that a gain falls from its peak

_POLARISATIONS = {"rhcp": "RHCP ", "lhcp": "LHCP ", "circular": "circular "}


@dataclass(frozen=True, eq=False)
class Curve:
    quantity: str  # "axial ratio", "gain", "realised gain" or "directivity"
    polarisation: str | None  # "total", "rhcp", "lhcp", or "circular" if the hand is not named
    frequency_mhz: np.ndarray  # ascending, without repeats
    db: np.ndarray
    theta_deg: float | None = None  # None if the file does not say
    phi_deg: float | None = None
    is_peak: bool = False  # the highest of all directions

    @property
    def is_axial_ratio(self) -> bool:
        return self.quantity == AXIAL_RATIO

    @property
    def title(self) -> str:
        """Such as "realised RHCP gain"."""
        if self.is_axial_ratio:
            return self.quantity
        realised, _, noun = self.quantity.rpartition(" ")
        return f"{realised} {_POLARISATIONS.get(str(self.polarisation), '')}{noun}".strip()

    @property
    def unit(self) -> str:
        return "dB" if self.is_axial_ratio else "dBi" if self.polarisation == "total" else "dBic"

    @property
    def direction(self) -> str:
        """In words. Empty if the file does not say."""
        angles = {"θ": self.theta_deg, "φ": self.phi_deg}
        stated = [f"{name} = {value:g}°" for name, value in angles.items() if value is not None]
        return "the peak of the pattern" if self.is_peak else ", ".join(stated)

    @property
    def best(self) -> int:
        """The sample with the lowest axial ratio, or the highest gain."""
        return int(self.db.argmin() if self.is_axial_ratio else self.db.argmax())

    def bands_mhz(self, peak_db: float | None = None) -> list[list[float]]:
        """Where the axial ratio is at most 3 dB, or the gain within 3 dB of a peak: its highest."""
        peak_db = self.db.max() if peak_db is None else peak_db
        excess = self.db if self.is_axial_ratio else peak_db - self.db
        return ranges_below(self.frequency_mhz, excess, BAND_DB)

    def summary(self) -> dict[str, Any]:
        f = self.frequency_mhz
        return {
            "title": self.title,
            "quantity": self.quantity,
            "polarisation": self.polarisation,
            "unit": self.unit,
            "direction": self.direction,
            "theta_deg": self.theta_deg,
            "phi_deg": self.phi_deg,
            "points": len(f),
            "band_mhz": [float(f[0]), float(f[-1])],
            "best_db": float(self.db[self.best]),
            "best_mhz": float(f[self.best]),
            "bands_3db_mhz": self.bands_mhz(),
        }


@dataclass(frozen=True, eq=False)
class RadiationSweep:
    name: str
    curves: tuple[Curve, ...]
    notes: tuple[str, ...] = ()  # what was assumed or left out in reading the file

    @property
    def axial_ratio(self) -> Curve | None:
        """Of several directions, that nearest to the zenith."""
        ratios = [curve for curve in self.curves if curve.is_axial_ratio]
        return min(ratios, key=lambda curve: abs(curve.theta_deg or 0), default=None)

    @property
    def gain(self) -> Curve | None:
        """Nearest to the zenith: a gain before a directivity, and then the highest."""
        return min(
            (curve for curve in self.curves if not curve.is_axial_ratio),
            key=lambda one: (abs(one.theta_deg or 0), one.quantity == "directivity", -one.db.max()),
            default=None,
        )

    @property
    def warnings(self) -> list[str]:
        return [
            f"The best {curve.title} is at the {'upper' if curve.best else 'lower'} edge of the "
            "sweep, so a better one may lie beyond it."
            for curve in (self.axial_ratio, self.gain)
            if curve and curve.best in (0, len(curve.db) - 1) and np.ptp(curve.db) > 0
        ]

    def summary(self) -> dict[str, Any]:
        f = np.unique(np.concatenate([curve.frequency_mhz for curve in self.curves]))
        ratio, gain = (one.summary() if one else {} for one in (self.axial_ratio, self.gain))
        return {
            "kind": "radiation",
            "name": self.name,
            "points": len(f),
            "band_mhz": [float(f[0]), float(f[-1])],
            "axial_ratio_min_db": ratio.get("best_db"),
            "axial_ratio_min_mhz": ratio.get("best_mhz"),
            "axial_ratio_3db_mhz": ratio.get("bands_3db_mhz"),
            "gain_max_db": gain.get("best_db"),
            "gain_max_mhz": gain.get("best_mhz"),
            "curves": [curve.summary() for curve in self.curves],
            "notes": list(self.notes),
            "warnings": self.warnings,
        }
