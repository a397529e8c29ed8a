"""The scattering data of a Touchstone file, small enough to travel inside a model file."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from fdtdgnss.errors import InputError

BLOCK_OHM = 50.0
MOST_PORTS = 10

_ROUNDING = 1e-9  # of a frequency, as when a file gives it in GHz
_MARGIN_POINTS = 2  # beyond each end of a range, for the spline


def _record(ports: int) -> np.dtype:
    return np.dtype([("f_mhz", "<f8"), ("s", "<c8", (ports, ports))])


@dataclass(frozen=True)
class Block:
    """S at `BLOCK_OHM`, at two or more rising frequencies."""

    name: str
    ports: int
    data: bytes = field(repr=False)

    @classmethod
    def of(cls, name: str, f_mhz: np.ndarray, s: np.ndarray) -> Self:
        points = np.empty(len(f_mhz), _record(s.shape[1]))
        points["f_mhz"], points["s"] = f_mhz, s
        return cls(name, s.shape[1], points.tobytes())

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        """Raises ValueError if they are not what `values` gave."""
        match values:
            case {"name": str(name), "ports": int(ports), "data": str(data)} if (
                len(values) == 3 and 2 <= ports <= MOST_PORTS
            ):
                block = cls(name, ports, base64.b64decode(data, validate=True))
                f_mhz, s = block.points["f_mhz"], block.points["s"]
                finite = np.isfinite(f_mhz).all() and np.isfinite(s).all()
                if finite and len(f_mhz) > 1 and (np.diff(f_mhz) > 0).all():
                    return block
        raise ValueError("not a block")

    def __str__(self) -> str:
        return f'"{self.name}"'

    @property
    def points(self) -> np.ndarray:
        return np.frombuffer(self.data, _record(self.ports))

    def values(self) -> dict[str, Any]:
        data = base64.b64encode(self.data).decode()
        return {"name": self.name, "ports": self.ports, "data": data}

    def at(self, f_mhz: np.ndarray, ohm: float = BLOCK_OHM) -> np.ndarray:
        """S as [frequency, port, port], by a cubic spline."""
        from scipy.interpolate import CubicSpline

        if len(f_mhz):
            self.check_covers(f_mhz.min(), f_mhz.max())
        s = CubicSpline(self.points["f_mhz"], self.points["s"].astype(complex))(f_mhz)
        if ohm == BLOCK_OHM:
            return s
        from skrf.network import renormalize_s

        return renormalize_s(s, BLOCK_OHM, ohm)

    def check_covers(self, low: float, high: float) -> None:
        first, last = self.points["f_mhz"][[0, -1]]
        if low < first * (1 - _ROUNDING) or high > last * (1 + _ROUNDING):
            raise InputError(
                f"{self.name} covers {first:g} to {last:g} MHz, and {low:g} to {high:g} MHz are "
                "needed. Narrow band, or name a file that covers it."
            )

    def cropped(self, low: float, high: float) -> Self:
        f_mhz = self.points["f_mhz"]
        start = max(0, int(f_mhz.searchsorted(low, "right")) - _MARGIN_POINTS)
        stop = int(f_mhz.searchsorted(high)) + _MARGIN_POINTS
        return replace(self, data=self.points[start:stop].tobytes())

    def thinned(self, most_bytes: int) -> Self:
        """With as many points as fit, evenly chosen."""
        count = min(len(self.points), max(2, most_bytes // self.points.itemsize))
        kept = np.linspace(0, len(self.points) - 1, count).round().astype(int)
        return replace(self, data=self.points[kept].tobytes())
