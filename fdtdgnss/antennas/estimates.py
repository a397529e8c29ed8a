"""The closed forms of a rectangular patch, applied to a structure's materials."""

import math
from dataclasses import dataclass

from fdtdgnss.antennas.structure import ModeEstimate
from fdtdgnss.scene import Metal
from fdtdgnss.theory import rectangle

_ROUNDS = 4


@dataclass(frozen=True)
class Body:
    height: float
    eps_r: float
    tan_delta: float
    metal: Metal
    substrate: float | None  # its side along the mode; None if it ends with the patch

    def mode(self, length: float, width: float, offset: float, arms: int = 1) -> ModeEstimate:
        """Along `length`, with that many probes that far from the centre."""
        f0 = rectangle.resonance_mhz(length, width, self.height, self.eps_r, self._overhang(length))
        q0 = self._q0(length, width, f0)
        edge = rectangle.edge_resistance(length, width, self.height, self.eps_r, q0)
        return ModeEstimate(
            f0, q0, arms * edge * math.sin(math.pi * min(offset / length, 0.5)) ** 2
        )

    def design(self, f_mhz: float, ohm: float, aspect: float) -> tuple[float, float, float]:
        """The length, the probe's offset and Q0, for a width of `aspect` lengths."""
        length = rectangle.resonant_length(f_mhz, None, self.height, self.eps_r)
        for _ in range(_ROUNDS):
            length = rectangle.resonant_length(
                f_mhz, aspect * length, self.height, self.eps_r, self._overhang(length)
            )
        q0 = self._q0(length, aspect * length, f_mhz)
        edge = rectangle.edge_resistance(length, aspect * length, self.height, self.eps_r, q0)
        offset = min(rectangle.feed_offset(length, edge, ohm), 0.4 * length)
        return round(length, 3), round(offset, 3), q0

    def _overhang(self, length: float) -> float:
        return max(0.0, ((self.substrate or 0) - length) / 2)

    def _q0(self, length: float, width: float, f_mhz: float) -> float:
        radiation = rectangle.radiation_q(length, width, self.height, self.eps_r, f_mhz)
        heat = rectangle.loss_q(self.height, f_mhz, self.tan_delta, self.metal.conductivity)
        return 1 / (1 / radiation + 1 / heat)
