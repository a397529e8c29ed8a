"""Line circuits of the dual-band patches (Bankov 2014, §7.1 and §7.2). None has a fringe."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import check, checked
from fdtdgnss.theory.miniature import half_wave_side
from fdtdgnss.theory.waves import root, wavenumber

_STEPS = 4000


class FoldedDesign(NamedTuple):
    side: float
    eps_lower: float
    height_ratio: float  # the upper layer over the lower one


def stack_impedance(f_mhz: ArrayLike, modes: Sequence[tuple[float, float, float]]) -> np.ndarray:
    """Of one probe through a stack, where the modes act in series. Each is (f0, Q0, Ω)."""
    f = np.asarray(f_mhz, float)
    impedance = np.zeros(f.shape, complex)
    for f0_mhz, q0, ohm in modes:
        check(f0_mhz=f0_mhz, q0=q0, ohm=ohm)
        impedance += ohm / (1 + 2j * q0 * (f / f0_mhz - 1))
    return impedance


@checked
def folded_design(
    low_mhz: float, high_mhz: float, eps_upper: float, n: int = 1, m: int = 0
) -> FoldedDesign:
    """A folded patch with a resonance at each frequency (eqs. 7.1.3 to 7.1.8).

    Midway between them, the lower layer is 2n + 1 half-waves long and the upper one 2m + 1.
    """
    middle = (low_mhz + high_mhz) / 2
    detuning, contrast = abs(high_mhz / middle - 1), (2 * n + 1) / (2 * m + 1)
    if not 0 < detuning * (2 * max(n, m) + 1) < 1:
        raise InputError("the frequencies must differ, and by less than those orders allow")
    lower, upper = (math.tan((order + 0.5) * math.pi * (1 + detuning)) for order in (n, m))
    side = (2 * m + 1) * half_wave_side(middle, eps_upper)
    return FoldedDesign(side, eps_upper * contrast**2, lower * upper / contrast)


@checked
def folded_resonances(
    side: float, height_ratio: float, eps_lower: float, eps_upper: float, high_mhz: float
) -> list[float]:
    """All those of the working parity up to `high_mhz`: Z1·tan(γ1·a/2) = Z2·cot(γ2·a/2)."""
    index1, index2 = math.sqrt(eps_lower), math.sqrt(eps_upper)

    def mismatch(f_mhz: float) -> float:
        first, second = (wavenumber(f_mhz) * side / 2 * index for index in (index1, index2))
        shorted = math.sin(first) * math.sin(second) / index1
        return shorted - height_ratio / index2 * math.cos(first) * math.cos(second)

    return _roots(mismatch, high_mhz / _STEPS, high_mhz)


@checked
def slotted_resonances(
    plain_mhz: float, slot_tuning: float, slot_deg: float, slot_impedance: float = 1.4
) -> tuple[float, float]:
    """The two working ones of a patch with a slot along each edge (eqs. 7.2.1 to 7.2.13).

    The slots resonate at `slot_tuning` times `plain_mhz`, and lie `slot_deg` of the patch's 180°
    from the edges. `slot_impedance` is Zs/(2·Zp). The book omits it; 1.4 reproduces its curves.
    """
    if slot_deg >= 90:
        raise InputError(f"slot_deg is {slot_deg:g}, but must be below 90")
    outer = math.radians(slot_deg)

    def mismatch(x: float) -> float:
        slot, inner = math.pi * x / (2 * slot_tuning), (math.pi / 2 - outer) * x
        coupling = slot_impedance * math.sin(outer * x) * math.cos(inner)
        return math.cos(math.pi * x / 2) * math.cos(slot) - coupling * math.sin(slot)

    low, high, *_ = _roots(mismatch, 0.0, 3 * max(1, slot_tuning))
    return low * plain_mhz, high * plain_mhz


@checked
def slot_tunings(ratio: float, slot_deg: float, slot_impedance: float = 1.4) -> list[float]:
    """Those from 0.6 to 2 that give this ratio of frequencies. The larger one matches better."""
    from scipy.optimize import minimize_scalar

    def excess(tuning: float) -> float:
        low, high = slotted_resonances(1.0, tuning, slot_deg, slot_impedance)
        return high / low - ratio

    closest = minimize_scalar(excess, bounds=(0.6, 2.0), method="bounded").x
    ends = [end for end in (0.6, 2.0) if excess(end) > 0 > excess(closest)]
    return [root(excess, *sorted((end, closest))) for end in ends]


def _roots(function: Callable[[float], float], low: float, high: float) -> list[float]:
    places = np.linspace(low, high, _STEPS)
    positive = np.array([function(place) > 0 for place in places])
    return [root(function, places[n], places[n + 1]) for n in np.flatnonzero(np.diff(positive))]
