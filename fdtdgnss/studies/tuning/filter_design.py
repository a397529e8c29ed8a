"""From a pass band and a ripple to the ladder that a filter should have.

It is the one with the steepest skirts among those that keep the limits with a margin. For two poles
and a lax match, that is the equal-ripple filter of `theory.two_pole.design`.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from fdtdgnss.analysis.ladder import Ladder

RIPPLE_AIM = 0.6  # of the limit
_SKIRT = 2.0  # pass bands from the centre
_PENALTY = 200.0  # dB of skirt for each limit that is exceeded by its own size
_OFF_CENTRE = 8.0  # dB for a resonance that is a pass band off: symmetry decides a near tie
_POINTS, _ROUNDS, _ZOOM = 7, 14, 0.65


@dataclass(frozen=True, eq=False)
class Specification:
    pass_band: np.ndarray  # frequencies across it
    ripple_db: float
    matched: np.ndarray  # frequencies
    reflection: float  # the largest |S11| to aim at there


def target_ladder(
    start: Ladder, wanted: Specification, free: Collection[str], bias_db: np.ndarray | float = 0.0
) -> Ladder:
    """`start` with the best coupling, external Q and frequencies, where they are `free`.

    `bias_db` is what the true transmission has over the ladder's, across the pass band.
    """
    low, high = wanted.pass_band[[0, -1]]
    centre, width = (low + high) / 2, high - low
    share = max(width / centre, 1 / start.q_patch)
    # Each figure's first guess, and how far its logarithm may stray.
    ranges = {
        "coupling": (share, 1.5),
        "q_external": (1 / share, 2.0),
        "resonator_mhz": (centre, share),
        "patch_mhz": (centre, share / 2),
    }
    ranges = {name: span for name, span in ranges.items() if name in free}
    if not ranges:
        return start
    best, reach = np.array(list(ranges.values())).T
    steps = np.stack(np.meshgrid(*[np.linspace(-1, 1, _POINTS)] * len(ranges)), axis=-1)
    skirts = centre + width * _SKIRT * np.array([-1, 1])
    polarised = start.split is not None
    for _ in range(_ROUNDS):
        tried = best * np.exp(reach * steps.reshape(-1, len(ranges)))
        ladders = replace(start, **dict(zip(ranges, tried.T[:, :, None], strict=True)))
        level = ladders.transmission(wanted.pass_band, polarised) + bias_db
        ripple = np.ptp(level, axis=1) / (RIPPLE_AIM * wanted.ripple_db)
        mismatch = np.abs(ladders.s11(wanted.matched)).max(axis=1) / wanted.reflection
        leak = ladders.transmission(skirts).mean(axis=1) - level.max(axis=1)
        detuning = (tried[:, [name.endswith("mhz") for name in ranges]] - centre) / width
        leak += _OFF_CENTRE * (detuning**2).sum(axis=1)
        best = tried[np.argmin(leak + _PENALTY * np.maximum(ripple, mismatch).clip(1))]
        reach = reach * _ZOOM
    return replace(start, **dict(zip(ranges, best.tolist(), strict=True)))
