"""The recorded fields on the far-field box, as surface currents."""

from collections.abc import Callable

import numpy as np

from fdtdgnss.analysis.huygens import Layer
from fdtdgnss.conventions import MM
from fdtdgnss.solver.job import Face, Job

# Takes a face and "e" or "h" to [frequency, component, i, j, k].
Spectra = Callable[[Face, str], np.ndarray]


def surface_currents(job: Job, spectra: Spectra) -> tuple[list[Layer], np.ndarray]:
    """The currents of every face, and the power that flows out through the box and its images."""
    layers = []
    flux = np.zeros(1)
    for face in job.faces:
        e, h = spectra(face, "e"), spectra(face, "h")
        for turn in (1, 2):
            # E along one tangent and H along the other share their places in the face's plane.
            along, across = (face.axis + turn) % 3, (face.axis - turn) % 3
            sign = face.outward * (1 if turn == 1 else -1)
            on_box, outside, area = _places(job, face, along)
            kept = (slice(None), *(slice(len(x)) for x in on_box))
            e_along, h_across = e[:, along][kept], h[:, across][kept]
            if job.domain.parities[across] > 0:
                # On a magnetic wall the normal H runs along only half of its dual edge.
                np.moveaxis(h_across, across + 1, 0)[0] *= 2
            layers.append(Layer(along, False, on_box, -sign * area * h_across))
            layers.append(Layer(across, True, outside, -sign * area * e_along))
            flux = flux + sign * (area * e_along * h_across.conj()).real.sum(axis=(1, 2, 3)) / 2
    return layers, flux * 2 ** np.count_nonzero(job.domain.parities[:2])


def _places(
    job: Job, face: Face, along: int
) -> tuple[tuple[np.ndarray, ...], tuple[np.ndarray, ...], np.ndarray]:
    """Where the edges along a tangent lie, the same half a cell outside, and their areas in m²."""
    grid = job.domain.lattice.grid
    positions, sizes = [], []
    for axis, (low, high) in enumerate(zip(face.low, face.high, strict=True)):
        if axis == along:
            positions.append(grid.centres(axis)[low:high])
            sizes.append(grid.steps(axis)[low:high] * MM)
            continue
        positions.append(grid.lines[axis][low : high + 1])
        sizes.append(np.ones(1) if axis == face.axis else grid.widths(axis)[low : high + 1] * MM)
        if axis != face.axis and job.domain.parities[axis]:
            sizes[-1][0] /= 2  # the image has the other half
    outside = list(positions)
    outside[face.axis] = grid.centres(face.axis)[[face.low[face.axis] - (face.outward < 0)]]
    return tuple(positions), tuple(outside), np.einsum("i,j,k->ijk", *sizes)
