"""Estimates for a patch on an endless metal strip, such as a wing (Bankov 2014, §6.5).

The strip lies in z = 0 from x = −left to x = right, and the patch's radiating edges are `spacing`
apart. Only the mode with E across the strip lights the two edges. Their waves change its zenith
field and not that of the other mode, which spoils a circular polarisation. Each edge must be more
than about a wavelength over π away. `book=True` is physical optics, as in `round_ground`.
"""

import cmath
import math

import numpy as np

from fdtdgnss.analysis.polarisation import axial_ratio_db, decibels
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.round_ground import EXACT_EDGE
from fdtdgnss.theory.waves import wavenumber


@checked
def edge_field(
    spacing: float, left: float, right: float, f_mhz: float, book: bool = False
) -> complex:
    """What the edges add to a zenith field of 1, for E across the strip. It is the back lobe."""
    k = wavenumber(f_mhz)
    waves = sum(cmath.exp(-1j * k * way) / math.sqrt(k * way) for way in (left, right))
    field = 0.5j * cmath.sqrt(0.5j / math.pi) * math.cos(k * spacing / 2) * waves
    return field if book else EXACT_EDGE * field


@checked
def front_to_back_db(
    spacing: float, left: float, right: float, f_mhz: float, book: bool = False
) -> float:
    """For E across the strip (eq. 6.5.20). In circular polarisation it is about 3 dB higher."""
    edges = edge_field(spacing, left, right, f_mhz, book)
    return float(decibels(np.asarray(abs(1 + edges) / max(abs(edges), 1e-30)) ** 2))


@checked
def ellipticity_db(
    spacing: float, left: float, right: float, f_mhz: float, book: bool = False
) -> float:
    """Ke at the zenith, the axial ratio's negative, of a patch that is circular on a plane."""
    across = 1 + edge_field(spacing, left, right, f_mhz, book)
    return -float(axial_ratio_db(np.array([across, -1j])))
