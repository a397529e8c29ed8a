"""The current that drives a run: openEMS's Gaussian pulse, less a copy half a period later.

The pair leaves no charge behind, and hardly excites the modes near twice the centre frequency.
"""

import math
from dataclasses import dataclass

import numpy as np

from fdtdgnss.conventions import EPS0, MHZ, MM

SOURCE_SCALE = 1e3  # V/m on a square millimetre of vacuum: far from float32's limits


@dataclass(frozen=True)
class Pulse:
    centre_hz: float
    half_width_hz: float
    delay: float | None  # of the copy, in seconds; None if there is no copy

    @classmethod
    def covering(cls, band: tuple[float, float]) -> "Pulse":
        centre = (band[0] + band[1]) / 2 * MHZ
        return cls(centre, 0.9 * centre, 1 / (2 * centre))

    def single(self) -> "Pulse":
        """Without the copy, and cut off where its carrier is zero.

        Some versions of openEMS repeat the first sample for ever, and no copy would cancel that.
        """
        return Pulse(self.centre_hz, self.centre_hz * 9 / (3.5 * math.pi), None)

    @property
    def duration(self) -> float:
        return 9 / (math.pi * self.half_width_hz) + (self.delay or 0.0)

    def copies(self, dt: float) -> list[tuple[int, int]]:
        """The sign of each Gaussian, and its delay in time steps."""
        return [(1, 0)] if self.delay is None else [(1, 0), (-1, int(self.delay / dt))]

    def current(self, dt: float) -> tuple[np.ndarray, np.ndarray]:
        """Times and values of the port's current, for a time step `dt`.

        The solver adds sample n to the voltage that it computes for step n + 1.
        """
        length = math.ceil(9 / (math.pi * self.half_width_hz) / dt)
        t = np.arange(length) * dt - 9 / (2 * math.pi * self.half_width_hz)
        wave = np.cos(2 * np.pi * self.centre_hz * t)
        wave *= np.exp(-((2 * np.pi * self.half_width_hz * t / 3) ** 2))
        wave -= wave[0]  # outside the pulse the solver repeats its first sample
        copies = self.copies(dt)
        whole = np.zeros(length + copies[-1][1])
        for sign, steps in copies:
            whole[steps : steps + length] += sign * wave
        return (np.arange(len(whole)) + 0.5) * dt, whole * EPS0 * SOURCE_SCALE * MM**2 / dt
