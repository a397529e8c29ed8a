"""A lattice as CSXCAD boxes.

openEMS samples a medium at points a quarter and a half of a cell from the nodes. The points for the
three edges and three faces of index (i, j, k), and no others, lie between 3/8 of a cell before that
node and 5/8 after it. A box with those bounds and an anisotropic medium therefore sets exactly the
values that we chose. An edge is metal if its middle lies in a metal box.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fdtdgnss.conventions import EPS0, MHZ, MU0
from fdtdgnss.meshing import Grid, Index, Lattice

Box = tuple[list[float], list[float]]

_HAIR = 1e-7  # mm: keeps a point inside a box against rounding
_PROPERTIES = "epsilon", "kappa", "mue", "sigma"


def media(lattice: Lattice) -> list[dict[str, Any]]:
    """Each distinct medium other than vacuum, with its boxes and their priorities.

    No two overlap. But openEMS tries them by priority for every point, so the large go first.
    """
    eps, mu = lattice.eps, lattice.mu
    filled = ((eps != 1) | (mu != 1)).any(axis=0)
    # Most cells repeat the one below, and only the others need sorting.
    fresh = np.ones(filled.shape, bool)
    fresh[..., 1:] = ((eps[..., 1:] != eps[..., :-1]) | (mu[..., 1:] != mu[..., :-1])).any(axis=0)
    fresh &= filled
    values = np.ascontiguousarray(np.vstack([eps[:, fresh], mu[:, fresh]]).T)
    rows = values.view(f"V{values.shape[1] * values.itemsize}").ravel()
    _, examples, numbers = np.unique(rows, return_index=True, return_inverse=True)
    labels = np.zeros(lattice.grid.shape, np.int32)
    labels[filled] = numbers[np.cumsum(fresh[filled]) - 1] + 1

    omega = 2 * np.pi * lattice.loss_mhz * MHZ
    eps, mu = values[examples].astype(complex).reshape(-1, 2, 3).swapaxes(0, 1)
    table = [eps.real, np.abs(eps.imag) * omega * EPS0, mu.real, np.abs(mu.imag) * omega * MU0]
    found: list[dict[str, Any]] = [
        {"properties": dict(zip(_PROPERTIES, row, strict=True)), "boxes": []}
        for row in np.stack(table, axis=1).tolist()
    ]
    label, low, high = _blocks(labels)
    bounds = [_sample_bounds(lattice.grid, axis) for axis in range(3)]
    starts, stops = (np.transpose(list(map(np.take, bounds, at.T))).tolist() for at in (low, high))
    sizes = (high - low).prod(axis=1).tolist()
    for number, start, stop, cells in zip(label, starts, stops, sizes, strict=True):
        found[number - 1]["boxes"].append((start, stop, cells.bit_length()))
    return found


def metal(lattice: Lattice) -> list[Box]:
    """A thin box along each run of metal edges. The outermost are left to the boundaries.

    The level edges of an upright wall are taken in stacks, by a box through their middles.
    """
    boxes = []
    for axis, edges in enumerate(lattice.metal):
        inner = np.zeros(edges.shape, np.int8)
        within = tuple(slice(0 if a == axis else 1, -1) for a in range(3))
        inner[within] = edges[within]
        stacked = inner & (np.roll(inner, 1, 2) | np.roll(inner, -1, 2)) * np.int8(axis < 2)
        boxes += [around(lattice.grid, *run) for run in _runs(inner - stacked, axis)]
        for low, (i, j, beyond) in _runs(stacked, 2):
            start, stop = around(lattice.grid, low, (i, j, beyond - 1))
            middle = float(lattice.grid.centres(axis)[low[axis]])
            start[axis], stop[axis] = middle - _HAIR, middle + _HAIR
            boxes.append((start, stop))
    return boxes


def _runs(edges: np.ndarray, axis: int) -> Iterator[tuple[Index, Index]]:
    """The first index of each run along an axis, and the one after its last."""
    change = np.diff(np.moveaxis(edges, axis, 2), prepend=np.int8(0))
    order = np.insert([0, 1], axis, 2)
    first, last = (_indices(ends)[:, order].tolist() for ends in (change > 0, change < 0))
    return zip(map(tuple, first), map(tuple, last), strict=True)


def _indices(mask: np.ndarray) -> np.ndarray:
    """As `np.argwhere`, which is slow in three dimensions."""
    return np.transpose(np.unravel_index(np.flatnonzero(mask), mask.shape))


def on_face(grid: Grid, normal: int, face: Index) -> Box:
    middle = [(grid.lines[a] if a == normal else grid.centres(a))[face[a]] for a in range(3)]
    return [float(x - _HAIR) for x in middle], [float(x + _HAIR) for x in middle]


def between(grid: Grid, low: Index, high: Index) -> Box:
    """The box from one node to another."""
    start, stop = ([float(grid.lines[a][index[a]]) for a in range(3)] for index in (low, high))
    return start, stop


def between_centres(grid: Grid, low: Index, high: Index) -> Box:
    """A hair short of them: openEMS adds a cell if its own rounding of a centre falls inside."""
    start, stop = ([float(grid.centres(a)[index[a]]) for a in range(3)] for index in (low, high))
    hair = _HAIR * np.sign(np.subtract(high, low))
    return (start + hair).tolist(), (stop - hair).tolist()


def around(grid: Grid, low: Index, high: Index) -> Box:
    start, stop = between(grid, low, high)
    return [x - _HAIR for x in start], [x + _HAIR for x in stop]


def _sample_bounds(grid: Grid, axis: int) -> np.ndarray:
    lines, steps = grid.lines[axis], grid.steps(axis)
    return np.append(lines[0] - steps[0], lines + 5 / 8 * steps)


def _blocks(labels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cover the non-zero labels with few blocks: runs along z, joined along y and then along x."""
    padded = np.pad(labels, [(0, 0), (0, 0), (1, 1)])
    changes = padded[:, :, 1:] != padded[:, :, :-1]
    low = _indices(changes & (padded[:, :, 1:] != 0))
    high = _indices(changes & (padded[:, :, :-1] != 0)) + np.array([1, 1, 0])
    label = labels[tuple(low.T)]
    for axis in (1, 0):
        others = [a for a in range(3) if a != axis]
        kind = np.column_stack([label, low[:, others], high[:, others]])
        order = np.lexsort([low[:, axis], *kind.T])
        kind, label, low, high = kind[order], label[order], low[order], high[order]
        begins = np.ones(len(label), bool)
        begins[1:] = (kind[1:] != kind[:-1]).any(axis=1) | (low[1:, axis] != high[:-1, axis])
        label, low, high = label[begins], low[begins], high[np.roll(begins, -1)]
    return label, low, high
