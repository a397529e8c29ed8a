"""One antenna of an ANTEX or ANTINFO file."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fdtdgnss.analysis.phase_centre import Cap
from fdtdgnss.errors import InputError
from fdtdgnss.measured.antex.codes import CARRIERS

Angles = tuple[np.ndarray, np.ndarray]  # from the zenith, and azimuths


def regridded(values: np.ndarray, old: Angles, new: Angles) -> np.ndarray:
    """Interpolated linearly, as GNSS software does it."""
    rings = np.array([np.interp(new[1], old[1], ring) for ring in values])
    return np.array([np.interp(new[0], old[0], cut) for cut in rings.T]).T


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
    relative_to: (
        str | None
    )  # the reference antenna; None unless the values are known to be relative
    zenith_deg: np.ndarray
    azimuth_deg: np.ndarray  # 0 to 360, both included
    bands: dict[str, CalibratedBand]  # by code, such as "G01"
    notes: tuple[str, ...] = ()
    reference_known: bool = True  # whether the file shows that it is absolute or relative

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.antenna, self.radome, self.serial)))

    @property
    def has_azimuths(self) -> bool:
        return len(self.azimuth_deg) > 2

    def correction(self, code: str, cap: Cap) -> np.ndarray:
        """The total in mm."""
        if not self.reference_known:
            raise InputError(
                f"{self.file} does not say whether it is absolute or relative, and the two differ "
                "by centimetres. If it is absolute, add <TYP:ABS> as its first line."
            )
        band, own = self.bands[code], (self.zenith_deg, self.azimuth_deg)
        variation = regridded(band.pcv_mm, own, (cap.zenith, cap.azimuth))
        return variation - cap.directions @ band.offset_mm

    def summary(self) -> dict[str, Any]:
        """The file's own numbers, ready for JSON."""
        labels = ("antenna", "radome", "serial", "method", "agency", "date", "relative_to")
        return {
            "file": self.file,
            "kind": "calibration",
            **{label: getattr(self, label) for label in labels},
            "absolute": not self.relative_to if self.reference_known else None,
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
