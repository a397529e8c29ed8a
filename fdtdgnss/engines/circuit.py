"""A lattice as a circuit: each edge is a capacitor, and each face an inductor (Weiland 1977).

The fields are then voltages and currents, and one loop steps every kind of grid.
"""

import numpy as np

from fdtdgnss.conventions import EPS0, MHZ, MM, MU0
from fdtdgnss.meshing import Domain


def updates(
    domain: Domain, dt: float, component: int, magnetic: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The share of its old value that a step loses, and what it adds for a unit of the curl.

    Both are [i, j, k], and zero where a wall or metal keeps the field at nothing. An open boundary
    counts as a metal wall.
    """
    lattice, grid = domain.lattice, domain.lattice.grid
    medium = (lattice.mu if magnetic else lattice.eps)[component]
    real = medium.real.astype(float)
    loss = medium.imag * np.float64(-np.pi * lattice.loss_mhz * MHZ * dt)
    dead = np.zeros(grid.shape, bool) if magnetic else lattice.metal[component].copy()
    for axis, (low, _) in enumerate(domain.boundaries):
        lines = np.moveaxis(dead, axis, 0)
        lines[-1] |= low != "periodic"
        if low == "axis":
            lines[0] |= component == (0 if magnetic else 1)
            if component == 2 and not magnetic:  # every azimuth shares the edge on the axis
                real[0], loss[0], dead[0] = real[0].mean(0), loss[0].mean(0), dead[0].any(0)
        elif low != "periodic":
            lines[0] |= low == "pmc" if magnetic else low != "pmc" and component != axis

    # On an axis, some edges and faces have no size.
    area, length = grid.areas(component, not magnetic), grid.lengths(component, magnetic)
    size = (MU0 if magnetic else EPS0) * MM * area.clip(1e-9) / length.clip(1e-9)
    inverse = ~dead / (real + loss)
    return 2 * loss * inverse, inverse * (dt / size)


def between_steps(current: np.ndarray) -> np.ndarray:
    """A magnetic current flows at the whole steps, between the samples of an electric one."""
    return np.convolve(current, np.array([-1, 9, 9, -1]) / 16)[2:-1]
