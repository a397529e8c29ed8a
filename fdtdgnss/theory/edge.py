"""The flush edge and the flush line (Bankov 2014, §1.2 and §1.3).

A plate and its dielectric end together above an infinite ground. To a wave between the plates the
edge is a radiating slot, whose admittance (the ratio H/E in its mouth) depends on the wavenumber β
along the edge. Beyond β = k it radiates nothing, and soon turns inductive.

The book takes a field in the mouth that is singular at the edge. A uniform one stores less energy
and lies nearer to full-wave results, so it is the default.
"""

import math

import numpy as np

from fdtdgnss.conventions import ETA0
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.waves import root, wavenumber

SINGULAR_SERIES = 0.312392  # S0 of eq. 1.2.29: the higher modes between the plates


@checked
def edge_admittance(
    height: float, eps_r: float, f_mhz: float, along: float = 0.0, singular: bool = False
) -> complex:
    """G + jB of the edge in siemens (eq. 1.2.39). `along` is β/k."""
    kh = wavenumber(f_mhz) * height
    across = 1 - along**2
    scale, series = (4.0, SINGULAR_SERIES) if singular else (math.exp(1.5), 0.0)
    argument = math.exp(np.euler_gamma) * kh * math.sqrt(abs(across))
    # The logarithm stands for a positive energy; it turns negative only past the model's range.
    logarithm = math.log(scale / argument) if 0 < argument < scale else 0.0
    susceptance = (across * logarithm + (eps_r - along**2) * series) / math.pi
    return kh / ETA0 * complex(max(across, 0.0) / 2, susceptance)


@checked
def line_index(
    width: float, height: float, eps_r: float, f_mhz: float, singular: bool = False
) -> float:
    """U = β/k of the lowest wave on a strip whose dielectric is as wide as it is (eq. 1.3.6)."""
    half = wavenumber(f_mhz) * width / 2

    def mismatch(across: float) -> float:
        along = math.sqrt(eps_r - across**2)
        edge = ETA0 * edge_admittance(height, eps_r, f_mhz, along, singular).imag
        return edge * math.cos(across * half) + across * math.sin(across * half)

    # The wave is slower than light, and has less than half a period across the strip.
    most = min(math.sqrt(eps_r - 1), math.pi / (2 * half))
    if not mismatch(0.0) < 0 < mismatch(most):
        return math.sqrt(eps_r)
    return math.sqrt(eps_r - root(mismatch, 0.0, most) ** 2)


def flush_phase(
    length: float, width: float, height: float, eps_r: float, f_mhz: float, singular: bool = False
) -> float:
    """The electrical length in radians of a flush line with one open end (eq. 1.3.8)."""
    index = line_index(width, height, eps_r, f_mhz, singular)
    across = math.sqrt(max(eps_r - index**2, 0.0))
    end = ETA0 * edge_admittance(height, eps_r, f_mhz, across, singular).imag
    return wavenumber(f_mhz) * index * length + math.atan(end / index)


def flush_share(overhang: float, height: float) -> float:
    """How far an edge acts as a flush one: 1 without overhang, 0 on a wide substrate.

    Between two plates a static fringe dies away as exp(−πx/h), which sets the scale of the blend.
    """
    return math.exp(-math.pi * overhang / height)
