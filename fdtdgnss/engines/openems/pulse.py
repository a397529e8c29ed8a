"""The current that drives a run: openEMS's Gaussian pulse, less a copy half a period later.

The pair leaves no charge behind, and hardly excites the modes near twice the centre frequency.
openEMS 0.0.35 drives it as two excitations. Later versions take one for each edge: 0.37 is given
the pair as a formula, and for 0.0.36, which takes none, the copy is made from the records.
"""

import math
from dataclasses import dataclass

import numpy as np

from fdtdgnss.conventions import EPS0, MHZ, MM

SOURCE_SCALE = 1e3  # V/m on a square millimetre of vacuum: far from float32's limits
_TAPS = 8  # samples: twice the copy's delay, which is enough to place it within 1e-4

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

    def pair(self, dt: float) -> Copies:
        return [(1, 0), (-1, int(self.delay / dt))]

    def formula(self, dt: float) -> str:
        """The pair, in the solver's own language."""
        rate, turn = 2 * math.pi * self.half_width_hz / 3, 2 * math.pi * self.centre_hz
        peak, length = 3 / rate, len(self._gaussian(dt))
        first = math.cos(turn * peak) * math.exp(-9)
        terms = []
        for sign, steps in self.pair(dt):
            t = f"(t-{peak + steps * dt!r})"
            inside = f"t>{(steps - 0.25) * dt!r}&t<{(steps + length - 0.25) * dt!r}"
            wave = f"cos({turn!r}*{t})*exp(-(({rate!r}*{t})^2))-({first!r})"
            terms.append(f"({sign})*if({inside},{wave},0)")
        return "+".join(terms)

    def pair_on_samples(self, dt: float, stride: int) -> Copies:
        """As nearly the same as delays of whole samples, each of `stride` steps, can make it."""
        length = len(self._gaussian(dt)) + _TAPS * stride
        shifted = [self._sum([(1, n * stride)], dt, length) for n in range(_TAPS)]
        # With the last column as the reference, the weights add up to nothing: so does the charge.
        columns = (np.array(shifted[:-1]) - shifted[-1]).T
        weights = np.linalg.lstsq(columns, self._sum(self.pair(dt), dt, length))[0].tolist()
        return [(weight, n * stride) for n, weight in enumerate([*weights, -sum(weights)])]

    def current(self, copies: Copies, dt: float) -> tuple[np.ndarray, np.ndarray]:
        """Times and values of the port's current, for a time step `dt`.

        The solver adds sample n to the voltage that it computes for step n + 1.
        """
        wave = self._sum(copies, dt, len(self._gaussian(dt)) + copies[-1][1])
        return (np.arange(len(wave)) + 0.5) * dt, wave * EPS0 * SOURCE_SCALE * MM**2 / dt

    def _gaussian(self, dt: float) -> np.ndarray:
        length = math.ceil(9 / (math.pi * self.half_width_hz) / dt)
        t = np.arange(length) * dt - 9 / (2 * math.pi * self.half_width_hz)
        wave = np.cos(2 * np.pi * self.centre_hz * t)
        wave *= np.exp(-((2 * np.pi * self.half_width_hz * t / 3) ** 2))
        return wave - wave[0]  # outside the pulse the solver repeats its first sample

    def _sum(self, copies: Copies, dt: float, length: int) -> np.ndarray:
        wave, whole = self._gaussian(dt), np.zeros(length)
        for weight, steps in copies:
            whole[steps : steps + len(wave)] += weight * wave
        return whole
