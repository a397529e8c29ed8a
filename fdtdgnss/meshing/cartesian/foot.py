"""The capacitance at the foot of a coaxial probe.

On the grid the port is a short gap under the pin, and a coarse cell gives it far too much area: on
a ceramic that nearly doubles the input resistance. We solve the static problem of a probe between
two plates twice: with that gap on the grid, and exactly with a coaxial aperture in its place. Both
separate into modes along z, which decay away from the probe as K0(kρ). The difference is made up.
"""

import numpy as np

from fdtdgnss.analysis.bessel import i0e, k0e
from fdtdgnss.meshing.cartesian.section import Section

_MODES = 5000


def coax_capacitance(radius: float, outer_radius: float, height: float) -> float:
    """What a coaxial aperture adds to the plates' own capacitance, over ε, in mm."""
    k = np.arange(1, _MODES + 1) * np.pi / height
    ka, kb, log = k * radius, k * outer_radius, np.log(outer_radius / radius)
    outer = k0e(kb)
    across = outer * (i0e(kb) - i0e(ka) * outer / k0e(ka) * np.exp(2 * (ka - kb)))
    return float(4 * np.pi / (height * log**2) * ((log - across) / k**2).sum())


def grid_capacitance(section: Section, z: np.ndarray, gap: float) -> float:
    """The same for the gap on the grid. `z` holds the lines from plate to plate."""
    steps = np.diff(z)
    root_widths = np.sqrt((steps[1:] + steps[:-1]) / 2)
    slope = np.diff(np.eye(len(z))[:, 1:-1], axis=0) / root_widths
    k_squared, shapes = np.linalg.eigh(slope.T @ (slope / steps[:, None]))
    excess = (np.minimum(z / gap, 1) - z / z[-1])[1:-1]
    amplitudes = shapes.T @ (root_widths * excess)

    radius = section.part.radius
    rho = np.hypot(section.x, section.y).clip(radius)
    free = ~(section.inside | section.border)
    total = 0.0
    wave_numbers = np.sqrt(k_squared)[:, None]
    decays = k0e(wave_numbers * rho) / k0e(wave_numbers * radius)
    decays *= np.exp(wave_numbers * (radius - rho))
    for square, decay, amplitude in zip(k_squared, decays, amplitudes, strict=True):
        network = section.network(section.conductance * section.solid_fit[0], square * section.area)
        potential = np.where(section.inside, 1, decay)
        potential[free] = section.solve(network, free, -(network @ (potential * ~free))[free])
        total += amplitude**2 * (network @ potential)[section.inside].sum()
    return float(total)
