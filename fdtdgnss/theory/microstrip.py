"""A thin strip on a substrate that goes on for ever.

The static permittivity is Hammerstad and Jensen's (1980), its dispersion Kirschning and Jansen's
(1982), and the open end Hammerstad's (1975).
"""

import math

from fdtdgnss.theory.waves import wavenumber


def effective_permittivity(width: float, height: float, eps_r: float, f_mhz: float = 0.0) -> float:
    """(β/k)² of the line."""
    u, fh = width / height, f_mhz * height / 1000  # GHz·mm
    a = (
        1
        + math.log((u**4 + (u / 52) ** 2) / (u**4 + 0.432)) / 49
        + math.log(1 + (u / 18.1) ** 3) / 18.7
    )
    b = 0.564 * ((eps_r - 0.9) / (eps_r + 3)) ** 0.053
    static = (eps_r + 1) / 2 + (eps_r - 1) / 2 * (1 + 10 / u) ** (-a * b)
    p1 = 0.27488 + (0.6315 + 0.525 / (1 + 0.0157 * fh) ** 20) * u - 0.065683 * math.exp(-8.7513 * u)
    p2 = 0.33622 * (1 - math.exp(-0.03442 * eps_r))
    p3 = 0.0363 * math.exp(-4.6 * u) * (1 - math.exp(-((fh / 38.7) ** 4.97)))
    p4 = 1 + 2.751 * (1 - math.exp(-((eps_r / 15.916) ** 8)))
    return eps_r - (eps_r - static) / (1 + p1 * p2 * ((0.1844 + p3 * p4) * fh) ** 1.5763)


def end_extension(width: float, height: float, eps_r: float) -> float:
    """The length of line that holds as much charge as the fringe of an open end."""
    u, eps = width / height, effective_permittivity(width, height, eps_r)
    return 0.412 * height * (eps + 0.3) * (u + 0.264) / ((eps - 0.258) * (u + 0.8))


def microstrip_phase(
    length: float, width: float, height: float, eps_r: float, f_mhz: float
) -> float:
    """The electrical length in radians of a line with one open end."""
    index = math.sqrt(effective_permittivity(width, height, eps_r, f_mhz))
    return wavenumber(f_mhz) * index * (length + end_extension(width, height, eps_r))
