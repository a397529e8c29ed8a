"""A PML of four cells that does the work of seven even ones.

openEMS has one law for a PML's conductivity against depth, and it is too steep for few cells. But
the lines set the depths, and a medium can stretch each cell to the size that the wave should see.
`benchmarks/absorber.py` finds both from the exact reflection of a plane wave.
"""

import numpy as np

from fdtdgnss.meshing import THIN_ABSORBER_CELLS, CartesianGrid, Domain, Grid, Lattice

# From the inside outwards. No stretched cell is shorter than the last one of air, so the time step
# holds. The outer ones share a stretch, since each further medium slows the solver's set-up.
CELL_SIZES = (5.2937, 1.3730, 1.8514, 3.1208)  # over the last cell of air
CELL_STRETCH = (0.2136, 1.2530, 1.2530, 1.2530)
LINE_STRETCH = (0.3357, 0.4194, 1.2236, 1.2236)  # of the dual cell round each cell's inner line


def shaped_grid(domain: Domain) -> Grid:
    x, y, z = (_shaped(domain, axis)[0] for axis in range(3))
    return CartesianGrid((x, y, z))


def with_shaped_absorbers(domain: Domain) -> Lattice:
    """The lattice as the solver gets it. Absorbers of another depth stay even."""
    lattice = domain.lattice
    eps, mu = lattice.eps.copy(), lattice.mu.copy()
    for axis in range(3):
        along = [-1 if a == axis else 1 for a in range(3)]
        of_cells, of_lines = (stretch.reshape(along) for stretch in _shaped(domain, axis)[1:])
        for component in range(3):
            eps[component] *= 1 / of_cells if component == axis else of_lines
            mu[component] *= 1 / of_lines if component == axis else of_cells
    return Lattice(shaped_grid(domain), lattice.loss_mhz, eps, mu, lattice.metal)


def _shaped(domain: Domain, axis: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The lines, the stretch of the cell after each, and that of the dual cell round it."""
    even = domain.lattice.grid.lines[axis]
    lines, of_cells, of_lines = even.copy(), np.ones(len(even)), np.ones(len(even))
    for kind, outward, end in zip(
        domain.boundaries[axis], (-1, 1), (0, len(even) - 1), strict=True
    ):
        if kind == "pml" and domain.absorber_cells == THIN_ABSORBER_CELLS:
            first = end - outward * THIN_ABSORBER_CELLS
            inner = np.arange(first, end, outward)
            last_of_air = even[first] - even[first - outward]
            lines[inner + outward] = even[first] + last_of_air * np.cumsum(CELL_SIZES)
            of_cells[np.minimum(inner, inner + outward)] = CELL_STRETCH
            of_lines[inner] = LINE_STRETCH
            # The last line holds no field, so it may share its neighbour's medium.
            of_cells[end], of_lines[end] = CELL_STRETCH[-1], LINE_STRETCH[-1]
    return lines, of_cells, of_lines
