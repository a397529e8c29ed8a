"""One antenna of an ANTEX file."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fdtdgnss.analysis.phase_centre import Cap
from fdtdgnss.formats.antex_codes import CARRIERS


@dataclass(frozen=True, eq=False)
class CalibratedBand:
    offset_mm: np.ndarray  # north, east, up
    noazi_mm: np.ndarray  # [zenith angle]
    pcv_mm: np.ndarray  # [zenith angle, azimuth]; without azimuth rows, `noazi_mm` at each end


@dataclass(frozen=True, eq=False)
class PhaseCalibration:
    file: str
    antenna: str
    radome: str
    serial: str
    method: str
    agency: str
    date: str
    relative_to: str | None  # the reference antenna; None for absolute values
    zenith_deg: np.ndarray
    azimuth_deg: np.ndarray  # 0 to 360, both included
    bands: dict[str, CalibratedBand]  # by code, such as "G01"
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.antenna, self.radome, self.serial)))

    @property
    def has_azimuths(self) -> bool:
        return len(self.azimuth_deg) > 2

    def correction(self, code: str, cap: Cap) -> np.ndarray:
        """The total in mm, with the variation interpolated linearly, as GNSS software does it."""
        band = self.bands[code]
        rings = np.array([np.interp(cap.azimuth, self.azimuth_deg, ring) for ring in band.pcv_mm])
        variation = np.array([np.interp(cap.zenith, self.zenith_deg, cut) for cut in rings.T]).T
        return variation - cap.directions @ band.offset_mm

    def summary(self) -> dict[str, Any]:
        """The file's own numbers, ready for JSON."""
        labels = ("antenna", "radome", "serial", "method", "agency", "date", "relative_to")
        return {
            "file": self.file,
            "kind": "calibration",
            **{label: getattr(self, label) for label in labels},
            "zenith_deg": self.zenith_deg[[0, -1]].tolist(),
            "zenith_step_deg": float(self.zenith_deg[1] - self.zenith_deg[0]),
            "azimuth_step_deg": float(self.azimuth_deg[1]) if self.has_azimuths else None,
            "bands": [self._band(code, band) for code, band in self.bands.items()],
            "notes": list(self.notes),
        }

    def _band(self, code: str, band: CalibratedBand) -> dict[str, Any]:
        north, east, up = band.offset_mm.tolist()
        return {
            "code": code,
            "f_mhz": CARRIERS.get(code),
            "pco_north_mm": north,
            "pco_east_mm": east,
            "pco_up_mm": up,
            "pcv_min_mm": float(band.pcv_mm.min()),
            "pcv_max_mm": float(band.pcv_mm.max()),
            "noazi_mm": band.noazi_mm.tolist(),
        }
