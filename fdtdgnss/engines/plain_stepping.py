"""Yee's equations stepped in NumPy: slow, but a yardstick for a solver on a few hundred cells.

Each edge is a capacitor and each face an inductor (Weiland 1977), so one loop serves both kinds of
grid. It has metal and magnetic walls, and no absorber.
"""

from collections.abc import Iterator
from itertools import chain, repeat

import numpy as np

from fdtdgnss.conventions import EPS0, ETA0, MHZ, MM, MU0
from fdtdgnss.meshing import Domain
from fdtdgnss.meshing.stability import curl

_XYZ = (0, 1, 2)


def stepped(
    domain: Domain, current: np.ndarray, dt: float
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """∫E·dl on the edges at each step, and ∫H·dl through the faces half a step later.

    `current` drives the impressed source; without one, the first port, a lossless edge along z.
    """
    lattice, grid = domain.lattice, domain.lattice.grid

    def updates(medium: np.ndarray, dual: bool) -> tuple[np.ndarray, np.ndarray]:
        """What a step keeps of the old value, and what it adds for a unit of the curl."""
        # On an axis, some edges and faces have no size.
        sizes = [
            grid.areas(a, dual).clip(1e-9) / grid.lengths(a, not dual).clip(1e-9) for a in _XYZ
        ]
        whole = medium * MM * np.array([np.broadcast_to(size, grid.shape) for size in sizes])
        loss = -np.pi * lattice.loss_mhz * MHZ * dt * whole.imag
        return (whole.real - loss) / (whole.real + loss), dt / (whole.real + loss)

    keep_e, add_e = updates(EPS0 * lattice.eps.astype(complex), dual=True)
    keep_h, add_h = updates(MU0 * lattice.mu.astype(complex), dual=False)
    add_e[lattice.metal] = 0
    for axis, (low, _) in enumerate(domain.boundaries):
        if low == "periodic":
            continue
        edges, faces = (np.moveaxis(array, axis + 1, 0) for array in (add_e, add_h))
        edges[-1] = faces[-1] = 0
        if low == "axis":
            edges[0, 1] = faces[0, 0] = 0
        elif low == "pmc":
            faces[0] = 0
        else:
            edges[0, [a for a in _XYZ if a != axis]] = 0

    gap = lattice.gaps[0]
    port = (2, *gap.node(gap.columns[0], gap.bottom))
    e, h, electric, magnetic = np.zeros((4, *add_e.shape))
    if lattice.moments is None:
        electric[port] = 1
    else:
        for axis in _XYZ:
            magnetic[axis] = ETA0 * lattice.moments[axis].real / grid.lengths(axis, dual=True)
    # A magnetic current flows at the whole steps, between the samples of an electric one.
    between = np.convolve(current, np.array([-1, 9, 9, -1]) / 16)[2:-1]
    for now, later in chain(zip(current, between, strict=True), repeat((0.0, 0.0))):
        yield e, h
        flowing = -curl(h, 1) - now * electric
        if domain.boundaries[0][0] == "axis":
            flowing[2, 0] = flowing[2, 0].mean(axis=0)  # every azimuth shares the edge on the axis
        e = keep_e * e + add_e * flowing
        h = keep_h * h - add_h * (curl(e, -1) + later * magnetic)
