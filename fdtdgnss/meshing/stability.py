"""The longest stable time step of a lattice.

Leapfrog stepping is stable while ω·dt < 2 for the lattice's highest resonance ω. openEMS estimates
that from each cell's neighbours, which round a pin or an oblique edge gives too short or too
long a step.
The Lanczos iteration finds ω itself, for the cost of about a hundred time steps.
"""

import numpy as np

from fdtdgnss.conventions import LIGHT_SPEED, MM
from fdtdgnss.meshing.domain import Domain

# Lanczos approaches ω from below. After this many steps, the chance that it is still short by the
# margin is about one in a million (Kuczyński and Woźniakowski 1992).
_ITERATIONS = 40
_MARGIN = 0.965


def time_step(domain: Domain) -> float:
    """In seconds. The absorbers are left out of the iteration, and have a bound of their own."""
    lattice, depth = domain.lattice, domain.absorber_cells
    grid = lattice.grid
    inner = tuple(
        slice(depth * (low == "pml"), count - depth * (high == "pml"))
        for (low, high), count in zip(domain.boundaries, grid.shape, strict=True)
    )
    capacitance, inductance = (np.array(m.real[:, *inner]) for m in (lattice.eps, lattice.mu))
    for axis in range(3):
        for values, dual in [(capacitance, True), (inductance, False)]:
            # On an axis, some edges and faces have no size.
            area, length = (
                grid.areas(axis, dual).clip(1e-9),
                grid.lengths(axis, not dual).clip(1e-9),
            )
            values[axis] *= np.broadcast_to(area / length, grid.shape)[inner]
    scale = ~lattice.metal[:, *inner] / np.sqrt(capacitance)
    for axis in (a for a in range(3) if a != grid.closed_axis):
        np.moveaxis(scale, axis + 1, 0)[-1] = 0
        np.moveaxis(scale, axis + 1, 0)[0, [a for a in range(3) if a != axis]] = 0

    vector = np.random.default_rng(0).standard_normal(scale.shape, np.float32) * (scale > 0)
    vector /= np.linalg.norm(vector)
    previous, minus_scale = np.zeros_like(vector), -scale
    tridiagonal = np.zeros((_ITERATIONS + 1, _ITERATIONS + 1))
    beta = 0.0
    for n in range(_ITERATIONS):
        magnetic = curl(scale * vector, -1)
        magnetic /= inductance
        image = curl(magnetic, 1)
        image *= minus_scale
        image -= beta * previous
        alpha = float(np.vdot(vector, image))
        image -= alpha * vector
        beta = float(np.linalg.norm(image))
        tridiagonal[n : n + 2, n] = alpha, beta
        image /= beta
        previous, vector = vector, image
    highest = np.sqrt(np.linalg.eigvalsh(tridiagonal[:-1, :-1])[-1])
    highest = max(highest, grid.highest_in_absorbers(domain.boundaries))
    return float(f"{_MARGIN * 2 / highest * MM / LIGHT_SPEED:.3e}")


def curl(field: np.ndarray, shift: int) -> np.ndarray:
    """With forward differences for a shift of −1; minus that with backward ones for +1."""
    curl = np.empty_like(field)
    for axis, component in enumerate(curl):
        b, c = (axis + 1) % 3, (axis + 2) % 3
        np.subtract(_rolled(field[c], shift, b), field[c], out=component)
        component -= _rolled(field[b], shift, c)
        component += field[b]
    return curl


def _rolled(values: np.ndarray, shift: int, axis: int) -> np.ndarray:
    """As `np.roll`, whose overhead is most of the time on a small lattice."""
    before = (slice(None),) * axis
    return np.concatenate([values[*before, -shift:], values[*before, :-shift]], axis)
