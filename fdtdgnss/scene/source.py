"""Magnetic currents that are impressed on metal, and stand for the slots round a patch.

They radiate whatever their surroundings do, so they show a platform's own effect (Bankov 2014,
§6.1). A current is in volts, and may be complex: only the ratios of a source's currents matter.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

Point = tuple[float, float, float]

_PIECES = 720  # of a filament: far shorter than any cell


@dataclass(frozen=True)
class Filament:
    """A straight one, whose current flows from `start` to `stop`."""

    start: Point
    stop: Point
    current: complex = 1

    def places(self, shares: np.ndarray) -> np.ndarray:
        return self.start + np.outer(shares, np.subtract(self.stop, self.start))

    def currents(self, shares: np.ndarray) -> np.ndarray:
        return np.full(len(shares), self.current, complex)

    def turned(self, matrix: np.ndarray) -> "Filament":
        (x0, y0), (x1, y1) = ((matrix @ end[:2]).tolist() for end in (self.start, self.stop))
        start, stop = (x0, y0, self.start[2]), (x1, y1, self.stop[2])
        # A mirror reverses a magnetic current.
        return Filament(start, stop, self.current * round(np.linalg.det(matrix)))


@dataclass(frozen=True)
class Arc:
    """One round the z axis. Its current flows anticlockwise, and goes as exp(j·order·φ)."""

    radius: float
    z: float
    current: complex = 1
    order: int = 0
    middle_deg: float = 0.0
    span_deg: float = 360.0

    def _azimuths(self, shares: np.ndarray) -> np.ndarray:
        return np.radians(self.middle_deg + (shares - 0.5) * self.span_deg)

    def places(self, shares: np.ndarray) -> np.ndarray:
        flat = self.radius * np.exp(1j * self._azimuths(shares))
        return np.stack([flat.real, flat.imag, np.full(len(shares), self.z)], axis=1)

    def currents(self, shares: np.ndarray) -> np.ndarray:
        return self.current * np.exp(1j * self.order * self._azimuths(shares))

    def turned(self, matrix: np.ndarray) -> "Arc":
        hand, by = round(np.linalg.det(matrix)), math.atan2(matrix[1, 0], matrix[0, 0])
        return replace(
            self,
            current=complex(self.current * np.exp(-1j * hand * self.order * by)),
            order=hand * self.order,
            middle_deg=math.degrees(by) + hand * self.middle_deg,
        )


@dataclass(frozen=True)
class Source:
    """It lies on top of metal at z = 0; or, if `outward`, on the side of a tube."""

    filaments: tuple[Filament | Arc, ...]
    outward: bool = False

    @property
    def order(self) -> int | None:
        """The m, if all currents go as exp(±jmφ) round whole circles."""
        orders = {
            abs(one.order) if isinstance(one, Arc) and one.span_deg == 360 else None
            for one in self.filaments
        }
        return orders.pop() if len(orders) == 1 else None

    def paths(self, points: int = 73) -> list[np.ndarray]:
        """Each filament, as [point, axis]."""
        return [one.places(np.linspace(0, 1, points)) for one in self.filaments]

    def pieces(self) -> tuple[np.ndarray, np.ndarray]:
        """The places of short pieces, and their moments in V·mm, both as [piece, axis]."""
        ends = np.linspace(0, 1, _PIECES + 1)
        middles = (ends[1:] + ends[:-1]) / 2
        moments = [
            np.diff(one.places(ends), axis=0) * one.currents(middles)[:, None]
            for one in self.filaments
        ]
        return np.vstack([one.places(middles) for one in self.filaments]), np.vstack(moments)

    def turned(self, matrix: np.ndarray) -> "Source":
        return replace(self, filaments=tuple(one.turned(matrix) for one in self.filaments))
