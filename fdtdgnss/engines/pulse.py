"""The current that drives a run: a Gaussian pulse, less a copy half a period later.

The pair leaves no charge behind, and hardly excites the modes near twice the centre frequency.
"""

import math
from dataclasses import dataclass

import numpy as np

from fdtdgnss.conventions import EPS0, MHZ, MM

SOURCE_SCALE = 1e3  # V/m on a square millimetre of vacuum: far from float32's limits
OVERSAMPLING = 2  # so that the pulse's upper skirt does not alias into the band

Copies = list[tuple[float, int]]  # of the Gaussian: the weight, and the delay in time steps


@dataclass(frozen=True)
class Pulse:
    centre_hz: float
    half_width_hz: float

    @classmethod
    def covering(cls, band: tuple[float, float]) -> "Pulse":
        centre = (band[0] + band[1]) / 2 * MHZ
        return cls(centre, 0.9 * centre)

    @property
    def delay(self) -> float:
        return 1 / (2 * self.centre_hz)

    @property
    def duration(self) -> float:
        return 9 / (math.pi * self.half_width_hz) + self.delay

    def stride(self, dt: float) -> int:
        """The time steps from one sample of a record to the next."""
        nyquist = int(1 / (2 * (self.centre_hz + self.half_width_hz) * dt))
        return max(1, nyquist // OVERSAMPLING)

    def pair(self, dt: float) -> Copies:
        return [(1, 0), (-1, int(self.delay / dt))]

    def current(self, copies: Copies, dt: float) -> tuple[np.ndarray, np.ndarray]:
        """Times and values of the port's current, for a time step `dt`.

        An engine adds sample n to the voltage that it computes for step n + 1.
        """
        wave = self.waveform(copies, dt, len(self.gaussian(dt)) + copies[-1][1])
        return (np.arange(len(wave)) + 0.5) * dt, wave * EPS0 * SOURCE_SCALE * MM**2 / dt

    def gaussian(self, dt: float) -> np.ndarray:
        length = math.ceil(9 / (math.pi * self.half_width_hz) / dt)
        t = np.arange(length) * dt - 9 / (2 * math.pi * self.half_width_hz)
        wave = np.cos(2 * np.pi * self.centre_hz * t)
        wave *= np.exp(-((2 * np.pi * self.half_width_hz * t / 3) ** 2))
        return wave - wave[0]  # so that it starts from nothing

    def waveform(self, copies: Copies, dt: float, length: int) -> np.ndarray:
        wave, whole = self.gaussian(dt), np.zeros(length)
        for weight, steps in copies:
            whole[steps : steps + len(wave)] += weight * wave
        return whole
