"""Efficiency by the Wheeler cap, from the unloaded Q in the open and under a shield.

The shield stops the radiation and leaves the losses, so its Q0 is the loss Q (Bankov 2014, §1.6):

    1/Q_radiation = 1/Q0 − 1/Q_loss,   efficiency = Q0 / Q_radiation = 1 − Q0 / Q_loss

It also leaves the feed's own Q, 1/Qc = 1/QL − 1/Q0. That checks the pair of sweeps, and tells
overcoupled from undercoupled when they have no phase.
"""

import math
from dataclasses import dataclass
from itertools import product

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.resonances import Resonance
from fdtdgnss.measured.sweeps.sweep import Sweep

_LARGEST_SHIFT = 0.1
_SAME_FEED = math.log(1.25)
_SAME_EFFICIENCY = 0.02


@dataclass(frozen=True)
class WheelerCap:
    f_mhz: float
    f_shielded_mhz: float
    q0: float
    q_loss: float
    q_radiation: float
    efficiency: float
    efficiency_err: float  # of the two fits alone
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _Reading:
    q0: float
    q_feed: float  # NaN for two modes, which share the feed
    share: float  # the error of q0, over q0


def wheeler_cap(in_open: Sweep, shielded: Sweep) -> WheelerCap:
    """For the deepest resonance that has a Q in both sweeps."""
    first, second = _same_resonance(in_open, shielded)
    pairs = sorted(product(_readings(first), _readings(second)), key=_change_of_feed)
    alike = [pair for pair in pairs if _change_of_feed(pair) <= _SAME_FEED]
    possible = [(free, capped) for free, capped in alike or pairs if capped.q0 > free.q0]
    if not possible:
        free, capped = pairs[0]
        raise InputError(
            f"Q0 is {free.q0:.4g} in {in_open.name} and {capped.q0:.4g} in {shielded.name}, but a "
            "shield raises it. Give the open sweep first, and the shielded one with --shielded."
        )
    efficiencies = [1 - free.q0 / capped.q0 for free, capped in possible]
    if max(efficiencies) - min(efficiencies) > _SAME_EFFICIENCY:
        way_out = (
            "Give --coupling for the open sweep, or measure" if first.q0 is None else "Measure"
        )
        raise InputError(
            "Without phases the efficiency could be "
            f"{' or '.join(f'{value:.2f}' for value in sorted(efficiencies))}, as the sweeps are "
            f"over- or undercoupled. {way_out} both with their phase."
        )
    (free, capped), efficiency = possible[0], efficiencies[0]
    changed = (
        f"The feed's own Q is {free.q_feed:.4g} in the open and {capped.q_feed:.4g} under the "
        "shield. The shield has changed the mode, so the efficiency is in doubt."
    )
    return WheelerCap(
        first.f_mhz,
        second.f_mhz,
        free.q0,
        capped.q0,
        free.q0 / efficiency,
        efficiency,
        (1 - efficiency) * math.hypot(free.share, capped.share),
        (changed,) if _change_of_feed(possible[0]) > _SAME_FEED else (),
    )


def _same_resonance(in_open: Sweep, shielded: Sweep) -> tuple[Resonance, Resonance]:
    for sweep in (in_open, shielded):
        if not any(one.method for one in sweep.resonances):
            reasons = [f"at {one.f_mhz:.8g} MHz, {one.no_q_because}" for one in sweep.resonances]
            raise InputError(
                f"The Wheeler cap needs a Q from each sweep, and {sweep.name} gives none: "
                f"{reasons[0] if reasons else 'it has no resonance'}."
            )

    def nearest(sweep: Sweep, to: Resonance) -> Resonance:
        return min(sweep.resonances, key=lambda one: abs(one.f_mhz - to.f_mhz))

    for first in sorted(in_open.resonances, key=lambda one: one.s11_db):
        second = nearest(shielded, first)
        is_near = abs(second.f_mhz / first.f_mhz - 1) <= _LARGEST_SHIFT
        if first.method and second.method and is_near and nearest(in_open, second) is first:
            return first, second
    raise InputError(
        f"No resonance with a Q in {in_open.name} has one within {100 * _LARGEST_SHIFT:g} % of it "
        f"in {shielded.name}. Are they sweeps of the same antenna?"
    )


def _readings(resonance: Resonance) -> list[_Reading]:
    loaded, q0s = resonance.q_loaded, [resonance.q0]
    if resonance.q0 is None:
        q0s = [resonance.q0_overcoupled, resonance.q0_undercoupled]
    errors = (
        [resonance.q0_err]
        if resonance.q0
        else [resonance.q0_overcoupled_err, resonance.q0_undercoupled_err]
    )
    return [
        _Reading(q0, 1 / (1 / loaded - 1 / q0) if loaded else math.nan, (error or 0) / q0)
        for q0, error in zip(q0s, errors, strict=True)
        if q0
    ]


def _change_of_feed(pair: tuple[_Reading, _Reading]) -> float:
    return abs(math.log(pair[0].q_feed / pair[1].q_feed))
