"""A reflection against frequency."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fdtdgnss.analysis.dips import ranges_below
from fdtdgnss.analysis.ladder import REACH, Ladder, fit_ladder
from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.radiation import RadiationSweep
from fdtdgnss.measured.sweeps.resonances import (
    BAND_LIMITS,
    Resonance,
    decibels,
    find_resonances,
)

_ACTIVE_DB = 0.5  # an ordinary calibration leaves less than this above 0 dB


@dataclass(frozen=True, eq=False)
class Sweep:
    name: str
    frequency_mhz: np.ndarray  # ascending, without repeats
    values: np.ndarray  # complex S11, or its magnitude as real numbers
    reference_ohm: np.ndarray  # at each frequency
    notes: tuple[str, ...] = ()  # what was assumed or left out in reading the file
    parameter: str = "S11"
    coupling: str | None = None  # "over" or "under", for a magnitude, which cannot tell
    radiation: RadiationSweep | None = None  # if the file also holds an axial ratio or a gain

    @property
    def s11(self) -> np.ndarray | None:
        """None if the file holds no phase."""
        return self.values if np.iscomplexobj(self.values) else None

    @property
    def magnitude(self) -> np.ndarray:
        return np.abs(self.values)

    @property
    def s11_db(self) -> np.ndarray:
        return decibels(self.magnitude)

    @property
    def impedance(self) -> np.ndarray | None:
        """At the plane of the calibration."""
        if self.s11 is None:
            return None
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.reference_ohm * (1 + self.s11) / (1 - self.s11)

    @property
    def resonances(self) -> list[Resonance]:
        return self._findings[0]

    @property
    def warnings(self) -> list[str]:
        highest = self.s11_db.max()
        active = (
            f"{self.parameter} reaches {highest:+.2f} dB, and a passive antenna stays below 0 dB. "
            "Check the calibration."
        )
        return self._findings[1] + [active] * bool(highest > _ACTIVE_DB)

    def ladder(self, f: float | None = None, poles: int = 2) -> Ladder:
        """An antenna-filter's resonances, coupling and Qs, round `f` MHz or the deepest dip."""
        if self.s11 is None:
            raise InputError(
                f"{self.name} holds no phase, and a magnitude cannot tell the resonator from the "
                "patch. Save S11 with its phase, as a Touchstone file."
            )
        low, high = self.frequency_mhz[[0, -1]]
        centre = float(self.frequency_mhz[self.magnitude.argmin()]) if f is None else f
        if not low <= centre <= high:
            raise InputError(f"{centre:g} MHz is outside {self.name}, {low:g} to {high:g} MHz.")
        near = np.abs(self.frequency_mhz / centre - 1) <= REACH
        return fit_ladder(self.frequency_mhz[near], self.s11[near], poles)

    def summary(self) -> dict[str, Any]:
        f, lowest, z = self.frequency_mhz, int(self.magnitude.argmin()), self.impedance
        reference = self.reference_ohm[0]
        is_plain = np.all(self.reference_ohm == reference.real)

        def impedance_at(f_mhz: float) -> list[float] | None:
            n = f.searchsorted(f_mhz)
            return None if z is None else [float(z[n].real), float(z[n].imag)]

        return {
            "kind": "sweep",
            "name": self.name,
            "parameter": self.parameter,
            "points": len(f),
            "band_mhz": [float(f[0]), float(f[-1])],
            "has_phase": z is not None,
            "reference_ohm": float(reference.real) if is_plain else None,
            "s11_min_db": float(self.s11_db[lowest]),
            "s11_min_mhz": float(f[lowest]),
            "z_ohm": impedance_at(f[lowest]),
            "resonances": [
                asdict(one) | {"z_ohm": impedance_at(one.f_mhz)} for one in self.resonances
            ],
            "bandwidths": {
                name: ranges_below(f, self.magnitude, limit) for name, limit in BAND_LIMITS.items()
            },
            "radiation": self.radiation and self.radiation.summary(),
            "notes": list(self.notes),
            "warnings": self.warnings,
        }

    @cached_property
    def _findings(self) -> tuple[list[Resonance], list[str]]:
        return find_resonances(self.frequency_mhz, self.values, self.coupling)
