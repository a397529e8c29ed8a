"""The disc and the ring (Bankov 2014, §1.3 and §1.4)."""

import math
from typing import Any

from fdtdgnss.antennas.keys import MAX_SIDE, MIN_DETAIL, MIN_SIDE
from fdtdgnss.antennas.outlines import disc
from fdtdgnss.antennas.parameters import Parameters, parameter
from fdtdgnss.antennas.parts import conductor
from fdtdgnss.antennas.single_layer import SingleLayer
from fdtdgnss.antennas.structure import ModeEstimate
from fdtdgnss.errors import InputError
from fdtdgnss.scene import Outline
from fdtdgnss.theory.rectangle import loss_q


class _Round(Parameters):
    diameter: float = parameter("of the patch", "mm", low=MIN_SIDE, high=MAX_SIDE)
    hole: float = parameter("inner over outer diameter; 0 is a disc", default=0, low=0, high=0.9)


class RoundPatch(SingleLayer, _Round, name="round-patch"):
    """A "flush" substrate has the patch's outline, hole included."""

    def outline(self) -> Outline:
        whole = disc(self.diameter)
        return whole - disc(self.hole * self.diameter) if self.hole else whole

    def flush_board(self) -> Outline:
        return self.outline()

    def outline_keys(self) -> tuple[str, ...]:
        return ("diameter", "hole")

    def check(self) -> None:
        if 0 < self.hole * self.diameter < MIN_DETAIL:
            raise InputError(f"{self.quote('hole')} must be 0, or at least {MIN_DETAIL:g} mm wide.")
        super().check()

    def check_place(self) -> None:
        outer = self.diameter / 2 - self.probe_radius
        inner = self.hole * self.diameter / 2 + self.probe_radius if self.hole else 0
        if not inner <= math.hypot(*self.feed_position) <= outer:
            raise InputError(
                f"{self.the_probe} is off {self.the_patch}. Keep it from {inner:g} to {outer:g} mm "
                "from the centre."
            )

    def tuning_keys(self, circular: bool) -> tuple[str, ...]:
        return ("diameter", "feed_offset", *self.feed_keys())

    def estimated_mode(self) -> ModeEstimate:
        from fdtdgnss.theory import disc as theory  # it needs scipy, which is slow to import

        radius, stack = self.diameter / 2, (self.height, self.eps_r)
        f0 = theory.resonance_mhz(radius, *stack, self._overhang(radius), hole=self.hole)
        q0 = self._q0(radius, f0)
        offset = min(max(math.hypot(*self.feed_position), self.hole * radius), radius)
        ohm = theory.input_resistance(radius, *stack, q0, offset, self.hole)
        return ModeEstimate(f0, q0, self.arms_to_a_mode * ohm)

    def sized_for(self, f_mhz: float, ohm: float, circular: bool) -> dict[str, Any]:
        from fdtdgnss.theory import disc as theory

        stack = (self.height, self.eps_r)
        radius = theory.resonant_radius(f_mhz, *stack, hole=self.hole)
        radius = theory.resonant_radius(f_mhz, *stack, self._overhang(radius), hole=self.hole)
        wanted = ohm / self.arms_to_a_mode
        offset = theory.feed_offset(radius, *stack, self._q0(radius, f_mhz), wanted, self.hole)
        margin = 3 * self.probe_radius
        offset = min(max(offset, self.hole * radius + margin * bool(self.hole)), radius - margin)
        return {"diameter": round(2 * radius, 3), "feed_offset": round(offset, 3)}

    def _overhang(self, radius: float) -> float:
        return max(0.0, (self.room or 0) / 2 - radius)

    def _q0(self, radius: float, f_mhz: float) -> float:
        from fdtdgnss.theory.disc import radiation_q

        radiation = radiation_q(radius, self.height, self.eps_r, f_mhz, self.hole)
        heat = loss_q(self.height, f_mhz, self.tan_delta, conductor(self.metal).conductivity)
        return 1 / (1 / radiation + 1 / heat)
