"""A measured resonance beside the simulated one, figure by figure."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdtdgnss.measured.sweeps.resonances import decibels
from fdtdgnss.studies.compare.alignment import Alignment
from fdtdgnss.studies.compare.difference import Difference, summarised
from fdtdgnss.studies.compare.simulated import Change, SimulatedDip

_FEWEST_IN_WIDTH = 3  # samples, for anything but the frequency
_WORST_MISFIT = 0.07  # likewise
_DEEPEST_UNCERTAINTY = 0.9  # of |S11|: beyond it a null's decibels run away


@dataclass(frozen=True, eq=False)
class DipComparison:
    """Without the cable. A figure that the sweep or the simulation cannot give is None."""

    design_mhz: tuple[float, ...]  # that it serves
    alignment: Alignment
    f_mhz: Difference  # of the best match; with two modes, the middle of the dip
    q0: Difference | None
    coupling: Difference | None
    s11_min_db: Difference | None
    split_mhz: Difference | None  # between two modes

    @classmethod
    def of(cls, design_mhz: tuple[float, ...], alignment: Alignment) -> "DipComparison":
        dip, ours, theirs = alignment.dip, alignment.simulated, alignment.measured
        is_clear = not why_unclear(alignment)

        def difference(name: str, error: float | None) -> Difference | None:
            if not is_clear or name not in ours:
                return None
            return Difference(ours[name], theirs[name], error, alignment.errors[name])

        def error(name: str, of_modes: str) -> float | None:
            share = dip.error(of_modes)
            return None if share is None or name not in ours else share * ours[name]

        simulated_err, measured_err = error("f_mhz", "f0_mhz"), alignment.errors["f_mhz"]
        if not is_clear:
            measured_err = min(max(measured_err, _step(alignment) / 2), alignment.seen.width)
        return cls(
            design_mhz,
            alignment,
            Difference(ours["f_mhz"], theirs["f_mhz"], simulated_err, measured_err),
            q0=difference("q0", error("q0", "q0")),
            coupling=difference("coupling", error("coupling", "r_ohm")),
            s11_min_db=_depth(alignment) if is_clear else None,
            split_mhz=difference("split_mhz", simulated_err) if ours.get("split_mhz") else None,
        )

    def summary(self) -> dict[str, Any]:
        figures = ("f_mhz", "q0", "coupling", "s11_min_db", "split_mhz")
        return {
            "design_mhz": list(self.design_mhz),
            **{name: summarised(getattr(self, name)) for name in figures},
            "delay_ns": self.alignment.measured.get("delay_ns"),
            "line_loss_db": self.alignment.measured["line_loss_db"],
            "misfit": self.alignment.misfit,
        }


def why_unclear(alignment: Alignment) -> str | None:
    """Why the dip gives its frequency and no more."""
    if alignment.seen.width < _FEWEST_IN_WIDTH * _step(alignment):
        return "too few points lie in it; sweep it in finer steps"
    if alignment.misfit > _WORST_MISFIT * math.sqrt(alignment.seen.absorbed):
        return "its shape is not that of the simulated one"
    return None


def _step(alignment: Alignment) -> float:
    f = alignment.trace.f
    n = min(max(int(f.searchsorted(alignment.seen.centre)), 1), len(f) - 1)
    return float(f[n] - f[n - 1])


def _depth(alignment: Alignment) -> Difference:
    """In decibels an error bar is lopsided, so each is taken on the side of the other figure."""
    dip, ours, theirs = alignment.dip, alignment.simulated["s11_min"], alignment.measured["s11_min"]

    def in_decibels(depth: float, error: float, other: float) -> float:
        share = error / max(depth, 1e-5)
        return abs(
            20 * math.log10(1 + share if other > depth else 1 - min(share, _DEEPEST_UNCERTAINTY))
        )

    error = None
    if changes := _extremes(dip):
        depths = [dip.figures(one, alignment.trace.ohm, dip.notch)["s11_min"] for one in changes]
        error = in_decibels(ours, max(abs(depth - ours) for depth in depths), theirs)
    measured_err = in_decibels(theirs, alignment.errors["s11_min"], ours)
    return Difference(float(decibels(ours)), float(decibels(theirs)), error, measured_err)


def _extremes(dip: SimulatedDip) -> list[Change]:
    """The ends of those error bars that bear on the depth: the resistance, and the modes' split."""
    of_r, of_f = dip.error("r_ohm"), dip.error("f0_mhz")
    if of_r is None or of_f is None:
        return []
    apart = np.zeros((3, max(len(dip.poles), 1)))
    if len(dip.poles) > 1:
        apart[0] = (
            np.linspace(-0.5, 0.5, len(dip.poles)) * of_f * dip.notch.centre / dip.notch.width
        )
    return [Change(strength=math.exp(a * of_r), apart=b * apart) for a in (1, -1) for b in (1, -1)]
