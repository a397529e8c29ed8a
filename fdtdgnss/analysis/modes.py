"""An antenna's resonances, read from the poles of its response."""

from dataclasses import dataclass, field

import numpy as np

from fdtdgnss.analysis import sphere
from fdtdgnss.analysis.response import Response

LOWEST_Q = 2.0  # anything broader is an echo, not a resonance
HIGHEST_Q = 1e6  # a short record cannot tell more from a lossless one
_WEAKEST_OHM = 0.2
_WEAKEST_SHARE = 0.005  # of the strongest mode's resistance
_UNRESOLVED_SHARE = 0.005  # a smaller part of the power gives no meaningful Q

MODE_FIGURES = ("f0_mhz", "q0", "r_ohm", "efficiency", "q_radiation", "q_loss")


@dataclass(frozen=True)
class Mode:
    """One resonance. `errors` holds the 95 % half-width of each figure that has one."""

    kind: str  # "parallel": it rings with the ports open
    f0_mhz: float
    q0: float
    r_ohm: float  # the input resistance at f0
    efficiency: float
    q_radiation: float | None
    q_loss: float | None
    errors: dict[str, float] = field(default_factory=dict)
    order: float | None = None  # at which f0 was seen to converge, if it moved steadily


def peak_resistances(response: Response) -> np.ndarray:
    """What each pole alone adds to the first port's impedance at its peak."""
    return np.abs(response.impedance[: len(response.poles), 0, 0]) / half_widths(response)


def half_widths(response: Response) -> np.ndarray:
    return np.maximum(response.poles.imag, np.abs(response.poles.real) / (2 * HIGHEST_Q))


def excited(response: Response) -> list[int]:
    """The poles in the band that the first port excites, lowest first."""
    f0, peaks = response.poles.real, peak_resistances(response)
    low, high = response.band
    candidate = (f0 >= low) & (f0 <= high) & (f0 > 2 * LOWEST_Q * response.poles.imag)
    weakest = max(_WEAKEST_OHM, _WEAKEST_SHARE * peaks[candidate].max(initial=0))
    return sorted(np.flatnonzero(candidate & (peaks > weakest)).tolist(), key=lambda n: f0[n])


def modes_of(response: Response, chosen: list[int] | None = None) -> list[Mode]:
    """The figures of the `chosen` poles; by default, of the excited ones."""
    return [_mode(response, n) for n in (excited(response) if chosen is None else chosen)]


def _mode(response: Response, n: int) -> Mode:
    f0, half_width = float(response.poles[n].real), float(half_widths(response)[n])
    q0 = f0 / (2 * half_width)
    efficiency = 0.0
    if response.pattern is not None:
        # The residues are the mode alone, free of its neighbours and of the probe's own radiation.
        watts = sphere.power_matrix(response.pattern[n, :1], response.half_space)[0, 0].real
        accepted = peak_resistances(response)[n] / 2
        efficiency = min(1.0, float(watts / half_width**2 / accepted))
    at_peak = f0 - 1j * (half_width - response.poles[n].imag)
    return Mode(
        kind="parallel",
        f0_mhz=f0,
        q0=q0,
        r_ohm=float(response.impedance_at(np.array([at_peak]))[0, 0, 0].real),
        efficiency=efficiency,
        q_radiation=q0 / efficiency if efficiency > _UNRESOLVED_SHARE else None,
        q_loss=q0 / (1 - efficiency) if 1 - efficiency > _UNRESOLVED_SHARE else None,
    )
