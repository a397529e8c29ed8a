"""The recorded fields on the far-field box, as surface currents."""

from collections.abc import Callable

import numpy as np

from fdtdgnss.analysis.huygens import Layer
from fdtdgnss.conventions import MM
from fdtdgnss.engines.job import Job, Monitor

# Takes a face, "e" or "h", and a component to [frequency, i, j, k].
Spectra = Callable[[Monitor, str, int], np.ndarray]


def reaction(job: Job, h: np.ndarray) -> np.ndarray:
    """The voltage of an impressed source and its images, from H as [sample, component, i, j, k]."""
    block = job.source_block
    assert block and job.moments is not None
    spans = (slice(low, high + 1) for low, high in zip(block.low, block.high, strict=True))
    stretches = np.stack([_stretch(job, block, axis, True) for axis in range(3)])
    weights = job.moments[:, *spans] * MM / stretches
    return -np.tensordot(h, weights, 4) * 2 ** np.count_nonzero(job.domain.parities[:2])


def surface_currents(job: Job, spectra: Spectra) -> tuple[list[Layer], np.ndarray]:
    """The currents of every face, and the power that flows out through the box and its images."""
    layers = []
    flux = np.zeros(1)
    for face in job.faces:
        for turn in (1, 2):
            # E along one tangent and H along the other share their places in the face's plane.
            along, across = (face.axis + turn) % 3, (face.axis - turn) % 3
            sign = face.outward * (1 if turn == 1 else -1)
            on_box, outside, area = _places(job, face, along)
            kept = tuple(slice(len(x)) for x in on_box)
            e, h = spectra(face, "e", along)[:, *kept], spectra(face, "h", across)[:, *kept]
            e_along = e * (1 / _stretch(job, face, along, False)[kept])
            h_across = h * (1 / _stretch(job, face, across, True)[kept])
            if job.domain.parities[across] > 0:
                # On a magnetic wall the normal H runs along only half of its dual edge.
                np.moveaxis(h_across, across + 1, 0)[0] *= 2
            electric, magnetic = -sign * area * h_across, -sign * area * e_along
            layers += [
                Layer(along, False, on_box, electric),
                Layer(across, True, outside, magnetic),
            ]
            flux = flux - np.einsum("fijk,fijk->f", magnetic, h_across.conj()).real / 2
    return layers, flux * 2 ** np.count_nonzero(job.domain.parities[:2])


def _stretch(job: Job, face: Monitor, axis: int, dual: bool) -> np.ndarray:
    """An engine's fields refer to the straight lines."""
    grid = job.domain.lattice.grid
    spans = (slice(low, high + 1) for low, high in zip(face.low, face.high, strict=True))
    return np.broadcast_to(grid.stretch(axis, dual), grid.shape)[*spans]


def _places(
    job: Job, face: Monitor, along: int
) -> tuple[tuple[np.ndarray, ...], tuple[np.ndarray, ...], np.ndarray]:
    """Where the edges along a tangent lie, the same half a cell outside, and their areas in m²."""
    grid = job.domain.lattice.grid.near(face.high)
    positions, spans = [], []
    for axis, (low, high) in enumerate(zip(face.low, face.high, strict=True)):
        closed = axis == grid.closed_axis
        spans.append(slice(low, high + (axis != along or closed)))
        positions.append((grid.centres(axis) if axis == along else grid.lines[axis])[spans[-1]])
    beyond = face.low[face.axis] - (face.outward < 0)
    outside = list(positions)
    outside[face.axis] = grid.centres(face.axis)[[beyond]]

    # An edge's length times that of the dual edge which passes it, outside the box.
    across, outer = 3 - face.axis - along, list(spans)
    outer[face.axis] = slice(beyond, beyond + 1)
    area = np.broadcast_to(grid.lengths(along), grid.shape)[*spans] * MM**2
    area *= np.broadcast_to(grid.lengths(across, dual=True), grid.shape)[*outer]
    if job.domain.parities[across]:
        np.moveaxis(area, across, 0)[0] /= 2  # the image has the other half
    return tuple(positions), tuple(outside), area
