"""The pulse and its copy, in each version of openEMS.

0.0.35 drives them as two excitations. Later versions take one for each edge: 0.37 is given the pair
as a formula, and for 0.0.36, which takes none, the copy is made from the records.
"""

import math

import numpy as np

from fdtdgnss.engines.pulse import Copies, Pulse

_TAPS = 8  # samples: twice the copy's delay, which is enough to place it within 1e-4


def formula(pulse: Pulse, dt: float) -> str:
    """The pair, in the solver's own language."""
    rate, turn = 2 * math.pi * pulse.half_width_hz / 3, 2 * math.pi * pulse.centre_hz
    peak, length = 3 / rate, len(pulse.gaussian(dt))
    first = math.cos(turn * peak) * math.exp(-9)
    terms = []
    for sign, steps in pulse.pair(dt):
        t = f"(t-{peak + steps * dt!r})"
        inside = f"t>{(steps - 0.25) * dt!r}&t<{(steps + length - 0.25) * dt!r}"
        wave = f"cos({turn!r}*{t})*exp(-(({rate!r}*{t})^2))-({first!r})"
        terms.append(f"({sign})*if({inside},{wave},0)")
    return "+".join(terms)


def pair_on_samples(pulse: Pulse, dt: float, stride: int) -> Copies:
    """As nearly the same as delays of whole samples, each of `stride` steps, can make it."""
    length = len(pulse.gaussian(dt)) + _TAPS * stride
    shifted = [pulse.waveform([(1, n * stride)], dt, length) for n in range(_TAPS)]
    # With the last column as the reference, the weights add up to nothing: so does the charge.
    columns = (np.array(shifted[:-1]) - shifted[-1]).T
    weights = np.linalg.lstsq(columns, pulse.waveform(pulse.pair(dt), dt, length))[0].tolist()
    return [(weight, n * stride) for n, weight in enumerate([*weights, -sum(weights)])]
