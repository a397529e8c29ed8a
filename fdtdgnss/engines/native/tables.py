"""The tables from which `stepping.c` steps one field, E or H."""

import ctypes

import numpy as np

from fdtdgnss.conventions import LIGHT_SPEED, MM
from fdtdgnss.engines.absorber import absorption, shaped
from fdtdgnss.engines.circuit import updates
from fdtdgnss.engines.job import Job
from fdtdgnss.engines.native import library
from fdtdgnss.engines.native.layout import Layout
from fdtdgnss.engines.native.library import ABSORBS_Y, ABSORBS_Z, IDLE, LANES, LOSSY, ROW
from fdtdgnss.engines.native.links import Links
from fdtdgnss.meshing import CartesianGrid


class Tables:
    """It keeps the arrays alive that `field` points to."""

    def __init__(self, job: Job, layout: Layout, magnetic: bool, current: np.ndarray) -> None:
        self._layout, self._kept = layout, list[np.ndarray]()
        nx, ny, nz = layout.shape
        rows, links = np.zeros(ny * nz, ROW), Links(job, layout, magnetic)
        # As [row, what is added to each component and then what each loses, cell].
        media = np.zeros((len(rows), 6, nx), np.float32)
        for slot, component in enumerate(layout.axes):
            lose, add = updates(job.domain, job.time_step, component, magnetic)
            links.drive(component, add)
            add = layout.as_rows(add)
            # Without its cross-section a row is like most others, and they share one table.
            scale = add.max(axis=1)
            rows["scale"][:, slot] = scale * layout.handedness
            media[:, slot, layout.padding :] = add / np.where(scale, scale, 1)[:, None]
            # openEMS rounds the share that is kept to float32, which can move Q0 by some 0.1 %.
            kept = (1 - lose).astype(np.float32)
            media[:, 3 + slot, layout.padding :] = layout.as_rows(1 - kept)
        links.close_boundaries()

        gains, decays = np.ones((3, max(layout.shape))), np.zeros((3, max(layout.shape)))
        for slot, axis in enumerate(layout.axes):
            span = slice(0 if slot else layout.padding, layout.shape[slot])
            gains[slot, span], decays[slot, span] = _stretching(job, axis, magnetic)
        along, across, upward = (gains != 1) | (decays != 0)
        clear = np.flatnonzero(~along[:nx].reshape(-1, LANES).any(axis=1))
        clear_from, clear_to = (clear[0], clear[-1] + 1) if len(clear) else (0, 0)

        in_y, in_z = np.tile(across[:ny], nz), np.repeat(upward[:nz], ny)
        kind = LOSSY * media[:, 3:].any(axis=(1, 2)) + ABSORBS_Y * in_y + ABSORBS_Z * in_z
        rows["kind"] = np.where(rows["scale"].any(axis=1), kind, IDLE)
        # An absorber remembers a vector for each of two differences.
        memory = 2 * (nx // LANES * (1 + in_y + in_z) - (clear_to - clear_from))
        rows["memory"] = memory.cumsum() - memory

        table, first_link = links.table()
        self.spares = links.spares
        self.field = library.Field(
            media=self._address(_shared(media, rows)),
            rows=self._address(rows),
            memory=self._address(library.aligned_zeros(memory.sum() * LANES)),
            gain=(ctypes.c_void_p * 3)(*map(self._address, map(library.aligned, gains))),
            decay=(ctypes.c_void_p * 3)(*map(self._address, map(library.aligned, decays))),
            links=self._address(table),
            first_link=self._address(first_link),
            current=self._address(library.aligned(current)),
            clear_from=clear_from,
            clear_to=clear_to,
        )

    def _address(self, array: np.ndarray) -> int:
        self._kept.append(array)
        return array.ctypes.data


def _shared(media: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Each distinct row once, vector by vector. It tells the `rows` where they find theirs."""
    numbers: dict[bytes, int] = {}
    number = [numbers.setdefault(row.tobytes(), len(numbers)) for row in media]
    distinct = media[np.unique(number, return_index=True)[1]]
    vectors = distinct.reshape(len(distinct), 6, -1, LANES).swapaxes(1, 2)
    lossy = np.asarray(distinct[:, 3:].any(axis=(1, 2)))
    wanted = np.broadcast_to(lossy[:, None, None] | (np.arange(6) < 3), vectors.shape[:3])
    sizes = wanted.sum(axis=(1, 2))
    rows["medium"] = (sizes.cumsum() - sizes)[number]
    return library.aligned(vectors[wanted].ravel())


def _stretching(job: Job, axis: int, magnetic: bool) -> tuple[np.ndarray, np.ndarray]:
    """What the absorbers make of a difference: round each line for E, and after it for H."""
    domain, even, cells = job.domain, job.domain.lattice.grid, job.domain.absorber_cells
    lines, of_cells, of_lines = shaped(domain, axis)
    grid = CartesianGrid((lines, lines, lines))
    if magnetic:
        places, stretch = grid.centres(0), of_cells * grid.steps(0) / even.steps(axis)
    else:
        places, stretch = lines, of_lines * grid.widths(0) / even.widths(axis)
    rate, inside = np.zeros(len(lines)), np.zeros(len(lines), bool)
    for kind, outward in zip(domain.boundaries[axis], (-1, 1), strict=True):
        if kind == "pml":
            own = lines[::outward][-1 - cells :]  # from the inside outwards
            depths = (places - own[0]) * outward
            rate += absorption(depths.clip(0), np.abs(np.diff(own)))
            inside |= depths >= 0
    gain = 1 / (1 + rate * LIGHT_SPEED * job.time_step / MM / 2)
    return gain / np.where(inside, stretch, 1), 2 * gain - 2
