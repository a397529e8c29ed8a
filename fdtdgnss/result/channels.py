"""The ladder of a simulated antenna-filter, for one of its channels if a divider feeds two."""

from dataclasses import astuple, replace

import numpy as np

from fdtdgnss.analysis import polarisation
from fdtdgnss.analysis.ladder import REACH, Ladder, fit_ladder
from fdtdgnss.circuits import FeedNetwork
from fdtdgnss.circuits.parts import Input
from fdtdgnss.result.antenna import Antenna

_POINTS = 241
_HAND_REACH = 0.008


def ladder_of(antenna: Antenna, f_mhz: float, hand: str | None) -> Ladder:
    """Near that frequency. With a `hand` and a single feed, it has both modes of the patch.

    Their `split` is then negative if it gives the other hand.
    """
    f = _around(antenna, f_mhz, REACH)
    if len(antenna.feed.inputs[0].ports) > 1:
        ladders = [fit_ladder(f, s11) for s11 in _arm_reflections(antenna, f)]
        columns = zip(*map(astuple, ladders), strict=True)
        return Ladder(*(None if None in c else float(np.mean(c)) for c in columns))  # type: ignore[arg-type]
    if hand is None:
        return fit_ladder(f, antenna.s11(f))
    ladder = fit_ladder(f, antenna.s11(f), poles=3)
    assert ladder.split is not None and ladder.q_second is not None
    _, split = seen_from_afar(antenna, f_mhz, hand, ladder.q_second)
    return replace(ladder, split=float(np.copysign(ladder.split, split)))


def seen_from_afar(
    antenna: Antenna, f_mhz: float, hand: str, q_second: float
) -> tuple[float, float]:
    """The second mode's frequency and the split that would explain the polarisation.

    The unwanted hand vanishes at the complex frequency where y3 equals the split. These differ a
    little from the ladder's own values where the resonator radiates too.
    """
    f = _around(antenna, f_mhz, _HAND_REACH)
    wanted, other = polarisation.circular(antenna.far_field(f))[:: 1 if hand == "rhcp" else -1]
    x, size = (f / f_mhz - 1) / _HAND_REACH, np.hypot(np.abs(wanted), np.abs(other))
    system = np.stack([wanted, wanted * x, other, other * x], axis=1) / size[:, None]
    level, slope, _, _ = np.linalg.svd(system, full_matrices=False)[2][-1].conj()
    null = -level / slope * _HAND_REACH
    return float(f_mhz * (1 + null.real)), float(1 / q_second - 2 * null.imag)


def _around(antenna: Antenna, f_mhz: float, reach: float) -> np.ndarray:
    low, high = antenna.band
    return np.linspace(max(low, f_mhz * (1 - reach)), min(high, f_mhz * (1 + reach)), _POINTS)


def _arm_reflections(antenna: Antenna, f: np.ndarray) -> list[np.ndarray]:
    """What an arm of the divider sees, for each way of driving the arms that keeps them alike."""
    first = antenna.feed.inputs[0]
    ports = np.array(first.ports) - 1
    z = antenna.response.impedance_at(f)[:, ports][:, :, ports]
    drives = np.array([[1, 1], [1, -1]]) / np.sqrt(2) if len(ports) == 2 else [first.weights]
    shared = tuple(element for element in first.arms if not element.ports)
    arm = FeedNetwork((Input(frequency=first.frequency, chain=shared),))
    ohm = first.line_ohm if first.divider == "reactive" else antenna.reference_ohm
    circuit = arm.circuit(f, ohm, 1)
    return [circuit.drive((np.conj(w) @ z @ w)[:, None, None]).s11 for w in drives]
