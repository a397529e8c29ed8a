"""Exact answers for the lowest mode of a rectangular cavity, which has its field along z."""

import math

from fdtdgnss.antennas.parts import conductor
from fdtdgnss.conventions import EPS0, LIGHT_SPEED, MHZ, MM, MU0
from fdtdgnss.studies.validation.structures import Cavity


def lossless_frequency(box: Cavity) -> float:
    """In MHz. Partly filled, the two layers must present opposite reactances to each other."""
    across = math.pi * math.hypot(1 / box.length, 1 / box.width)
    k = across / math.sqrt(box.eps_r)
    if box.filling < 1 and box.eps_r > 1:
        from scipy.optimize import brentq

        filled, empty = box.filling * box.height, (1 - box.filling) * box.height

        def imbalance(k: float) -> float:
            wave = math.sqrt(max(box.eps_r * k**2 - across**2, 0))
            decay = math.sqrt(max(across**2 - k**2, 0))
            below = wave / box.eps_r * math.sin(wave * filled)
            return below - decay * math.tanh(decay * empty) * math.cos(wave * filled)

        quarter_wave = math.hypot(across, math.pi / (2 * filled)) / math.sqrt(box.eps_r)
        k = brentq(imbalance, k, min(across, quarter_wave), xtol=1e-15)
    return k / MM * LIGHT_SPEED / (2 * math.pi) / MHZ


def wall_q(box: Cavity) -> float:
    """Of a full cavity: ω·μ0 times ∫|H|² over the volume, over Rs times ∫|H|² over the walls."""
    f_mhz = lossless_frequency(box)
    a, b, d = box.length, box.width, box.height
    weight = 1 / a**2 + 1 / b**2
    volume, walls = a * b * d / 4 * weight, a * b / 2 * weight + d * (b / a**2 + a / b**2)
    resistance = conductor(box.metal).surface_resistance(f_mhz)
    omega = 2 * math.pi * f_mhz * MHZ
    return omega * MU0 * volume * MM / (resistance * walls) if resistance else math.inf


def frequency(box: Cavity) -> float:
    """The walls' reactance equals their resistance, so it lowers f by half of 1/Q."""
    return lossless_frequency(box) * (1 - 1 / (2 * wall_q(box)))


def q_factor(box: Cavity) -> float:
    """Of a full cavity."""
    return 1 / (box.tan_delta + 1 / wall_q(box))


def resistance(box: Cavity) -> float:
    """At the centre of a full cavity, where the mode has a quarter of the plates' capacitance."""
    capacitance = EPS0 * box.eps_r * box.length * box.width / (4 * box.height) * MM
    return q_factor(box) / (2 * math.pi * frequency(box) * MHZ * capacitance)
