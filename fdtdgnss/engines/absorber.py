"""A PML of four cells that does the work of seven even ones.

openEMS has one law for a PML's conductivity against depth, and it is too steep for few cells. But
the lines set the depths, and a medium can stretch each cell to the size that the wave should see.
`benchmarks/absorber.py` finds both from the exact reflection of a plane wave. Every engine has this
same absorber, so that all give one answer.
"""

import numpy as np

from fdtdgnss.meshing import THIN_ABSORBER_CELLS, Domain

# From the inside outwards. No stretched cell is shorter than the last one of air, so the time step
# holds. The outer ones share a stretch, since each further medium slows the solver's set-up.
CELL_SIZES = (5.2937, 1.3730, 1.8514, 3.1208)  # over the last cell of air
CELL_STRETCH = (0.2136, 1.2530, 1.2530, 1.2530)
LINE_STRETCH = (0.3357, 0.4194, 1.2236, 1.2236)  # of the dual cell round each cell's inner line


def absorption(depths: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The conductivity times the impedance of free space, in a PML whose cells have those sizes.

    It grows geometrically (Bérenger 1997), for a reflection of a millionth in the continuum.
    """
    mean = sizes.mean()
    scale = np.log(1e6) * np.log(2.5) / (2 * mean * (2.5 ** len(sizes) - 1))
    return scale * 2.5 ** (depths / mean) * (depths > 0)


def shaped(domain: Domain, axis: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The lines, the stretch of the cell after each, and that of the dual cell round it."""
    even = domain.lattice.grid.lines[axis]
    lines, of_cells, of_lines = even.copy(), np.ones(len(even)), np.ones(len(even))
    thin = domain.absorber_cells == THIN_ABSORBER_CELLS and domain.lattice.grid.closed_axis is None
    for kind, outward, end in zip(
        domain.boundaries[axis], (-1, 1), (0, len(even) - 1), strict=True
    ):
        if kind == "pml" and thin:
            first = end - outward * THIN_ABSORBER_CELLS
            inner = np.arange(first, end, outward)
            last_of_air = even[first] - even[first - outward]
            lines[inner + outward] = even[first] + last_of_air * np.cumsum(CELL_SIZES)
            of_cells[np.minimum(inner, inner + outward)] = CELL_STRETCH
            of_lines[inner] = LINE_STRETCH
            # The last line holds no field, so it may share its neighbour's medium.
            of_cells[end], of_lines[end] = CELL_STRETCH[-1], LINE_STRETCH[-1]
    return lines, of_cells, of_lines
