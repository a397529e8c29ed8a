"""A run of the native engine: its threads and its record."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event

import numpy as np

from fdtdgnss.conventions import MM
from fdtdgnss.engines.circuit import between_steps
from fdtdgnss.engines.interface import Cancelled
from fdtdgnss.engines.job import Job, Monitor
from fdtdgnss.engines.native.layout import Layout
from fdtdgnss.engines.native.library import LANES, PROGRESS, Space, aligned_zeros, library
from fdtdgnss.engines.native.tables import Tables
from fdtdgnss.errors import SolverError

_DEPTH = 8  # time steps that a cell takes while it is in the cache
_TILE_CELLS = 2000  # of one plane: so many planes of them fit a core's cache
_POLL_SECONDS = 0.05


class NativeRun:
    """A `Run` that steps only while it is waited for, and so takes no sample too many."""

    def __init__(self, job: Job, threads: int, pool: ThreadPoolExecutor, cancel: Event) -> None:
        self._job, self._pool, self._cancel = job, pool, cancel
        self._layout = layout = Layout.best_for(job.domain.lattice.grid)
        current = self.current()[1]
        self._tables = [
            Tables(job, layout, False, current),
            Tables(job, layout, True, between_steps(current)),
        ]
        self._values = aligned_zeros(layout.size + self._tables[0].spares)

        probes = [self._edges(*ends) for ends in job.probes]
        self._probe_starts = np.cumsum([0, *map(len, probes)])
        blocks = {(at, kind): self._block(at, kind) for at in job.monitors for kind in "eh"}
        ends = self._probe_starts[-1] + np.cumsum([0, *(b.size for b in blocks.values())])
        self._columns = dict(zip(blocks, map(slice, ends, ends[1:]), strict=False))
        self._recorded = np.concatenate([*probes, *blocks.values()], axis=None, dtype=np.int64)
        self._record = [np.zeros((1, len(self._recorded)), np.float32)]  # in pieces

        nx, ny, nz = layout.shape
        periodic = layout.grid.closed_axis is not None
        self._progress = np.zeros(threads, PROGRESS)
        self._space = Space(
            field=(self._tables[0].field, self._tables[1].field),
            values=self._values.ctypes.data,
            nx=nx // LANES,
            ny=ny,
            nz=nz,
            periodic=periodic,
            last_current=len(current),
            stride=job.pulse.stride(job.time_step),
            depth=_DEPTH,
            # A tile leans back by a row each step, which it cannot do across a seam.
            height=ny + _DEPTH if periodic else max(_DEPTH + 2, math.ceil(_TILE_CELLS / nx)),
            threads=threads,
            wide=library().has_wide_vectors(),
            recorded=self._recorded.ctypes.data,
            recorded_count=len(self._recorded),
            progress=self._progress.ctypes.data,
            samples=1,
        )

    def interval(self) -> float:
        return self._space.stride * self._job.time_step

    def wait_for(self, samples: int) -> Iterator[int]:
        space = self._space
        if (due := samples - (first := space.samples)) > 0:
            self._record.append(piece := np.empty((due, space.recorded_count), np.float32))
            self._progress[:] = 0
            stepping = [
                self._pool.submit(library().advance, space, thread, first, due, piece.ctypes.data)
                for thread in range(space.threads)
            ]
            while not self._cancel.is_set() and wait(stepping, _POLL_SECONDS).not_done:
                yield space.samples
            if self._cancel.is_set():
                raise Cancelled
            for thread in stepping:
                thread.result()
        yield space.samples

    def current(self) -> tuple[np.ndarray, np.ndarray]:
        pulse, dt = self._job.pulse, self._job.time_step
        return pulse.current(pulse.pair(dt), dt)

    def voltages(self, samples: int) -> np.ndarray:
        edges = self._read(slice(self._probe_starts[-1]), samples)
        return np.add.reduceat(edges.T, self._probe_starts[:-1], dtype=float)

    def finish(self) -> None:
        self._space.stop = True

    def fields(self, monitor: Monitor, kind: str, samples: int) -> np.ndarray:
        grid, node = self._layout.grid.straight, self._nodes(monitor, kind)
        lengths = np.array(
            [np.broadcast_to(grid.lengths(a, kind == "h"), grid.shape)[node] for a in range(3)]
        )
        field = self._read(self._columns[monitor, kind], samples).reshape(samples, *lengths.shape)
        field /= np.where(lengths, lengths * MM, 1).astype(np.float32)  # none round the axis
        return field

    def _read(self, columns: slice, samples: int) -> np.ndarray:
        record = np.concatenate([piece[:, columns] for piece in self._record])[:samples]
        if not np.isfinite(record).all():
            raise SolverError("the field solution diverged, so there is no result")
        return record

    def _edges(self, low: tuple[int, ...], high: tuple[int, ...]) -> np.ndarray:
        axis = int(np.flatnonzero(np.subtract(high, low))[0])
        node = [*low[:axis], np.arange(low[axis], high[axis]), *low[axis + 1 :]]
        return self._layout.index(False, axis, node)

    def _block(self, monitor: Monitor, kind: str) -> np.ndarray:
        components = np.arange(3).reshape(3, 1, 1, 1)
        return self._layout.index(kind == "h", components, self._nodes(monitor, kind))

    @staticmethod
    def _nodes(monitor: Monitor, kind: str) -> tuple[np.ndarray, ...]:
        spans = [
            np.arange(low, high + 1) for low, high in zip(monitor.low, monitor.high, strict=True)
        ]
        spans[monitor.axis] -= kind == "h" and monitor.outward < 0
        return np.ix_(*spans)


@contextmanager
def running(job: Job, threads: int, cancel: Event) -> Iterator[NativeRun]:
    """However the block ends, the threads have left the arrays before those are freed."""
    with ThreadPoolExecutor(threads) as pool:
        run = NativeRun(job, threads, pool, cancel)
        try:
            yield run
        finally:
            run.finish()
