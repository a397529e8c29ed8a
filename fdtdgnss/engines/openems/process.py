"""A run of openEMS: its folder and its raw recordings."""

import json
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from threading import Event

import numpy as np

from fdtdgnss.engines.interface import Cancelled
from fdtdgnss.engines.job import Job, Monitor
from fdtdgnss.engines.openems.cylindrical import translated
from fdtdgnss.engines.openems.excitation import pair_on_samples
from fdtdgnss.engines.openems.launcher import Launcher
from fdtdgnss.engines.pulse import Copies
from fdtdgnss.errors import SolverError
from fdtdgnss.files.scratch import scratch_folder

_POLL_SECONDS = 0.004
_SET_UP_POLL_SECONDS = 0.04
_LONGEST_POLL_SECONDS = 0.5
_HEADER_LINES = 4
_FULL_BELOW_BYTES = 1e6
# openEMS prints these and carries on, with another antenna than the one that was meant.
_SILENT_FAULTS = re.compile(
    r"Unused primitive|fallback to PEC|resetting to PEC|Setup failed|(-->|\.\.\.) disabled"
    r"|Disabling|skipping|no excitation|Error"
)
_X_FIRST = ("NXYZ", b"NXYZ")


class OpenEmsRun:
    """A `Run`, read from its files while it goes on."""

    def __init__(self, job: Job, folder: Path, launcher: Launcher, cancel: Event):
        self._job, self._folder, self._launcher, self._cancel = job, folder, launcher, cancel
        # Probes are written in order, so the last one has the fewest samples.
        self._last_probe = folder / f"v{len(job.probes) - 1}"
        self._later = launcher.runtime.version != "0.0.35"
        self._began = time.monotonic()
        self._first_seen: tuple[float, int] | None = None  # when, and how many samples

    def start(self, threads: int) -> None:
        described = translated(self._job, self._later).description(threads)
        (self._folder / "job.json").write_text(json.dumps(described))
        (self._folder / "log").touch()
        self._launcher.launch(self._folder)

    def wait_for(self, samples: int) -> Iterator[int]:
        seen = -1
        while seen < samples:
            status = self._launcher.status(self._folder)
            if (recorded := self._recorded()) != seen:
                seen = recorded
                yield seen
            elif status is not None:
                raise self._failure(f"ended early with status {status}")
            if seen < samples and self._cancel.wait(self._pause(seen, samples)):
                raise Cancelled

    def _pause(self, seen: int, samples: int) -> float:
        """Most of what the rest takes at the pace so far, since each look costs processor time."""
        now = time.monotonic()
        if seen:
            self._first_seen = self._first_seen or (now, seen)
            then, first = self._first_seen
            pause = (now - then) / max(seen - first, 1) * (samples - seen) * 0.8
            pause = min(pause, now - then)  # a pace that is timed so briefly may be far off
        else:
            pause = max(_SET_UP_POLL_SECONDS, (now - self._began) / 4)
        return min(max(pause, _POLL_SECONDS), _LONGEST_POLL_SECONDS)

    def interval(self) -> float:
        list(self.wait_for(2))
        self._check_log()  # the set-up is over, and has printed its complaints
        return float(self._read(self._last_probe, 2)[1, 0])

    def current(self) -> tuple[np.ndarray, np.ndarray]:
        pulse, dt = self._job.pulse, self._job.time_step
        return pulse.current(self._copies_to_make or pulse.pair(dt), dt)

    def voltages(self, samples: int) -> np.ndarray:
        files = (self._folder / f"v{n}" for n in range(len(self._job.probes)))
        probes = np.array([self._read(file, samples)[:, 1] for file in files])
        return self._paired(probes.T).T

    def finish(self) -> None:
        """End the run cleanly, so that the field dumps are closed."""
        (self._folder / "ABORT").touch()
        while (status := self._launcher.status(self._folder)) is None:
            if self._cancel.wait(_POLL_SECONDS):
                raise Cancelled
        if status:
            raise self._failure(f"failed with status {status}")
        self._check_log()

    def fields(self, monitor: Monitor, kind: str, samples: int) -> np.ndarray:
        import h5py  # by now the solver runs, and need not wait for this

        with h5py.File(self._folder / f"{kind}_{monitor.name}.h5") as file:
            dump = file["FieldData/TD"]
            names = sorted(dump, key=int)[:samples]
            shape = [high + 1 - low for low, high in zip(monitor.low, monitor.high, strict=True)]
            if len(names) < samples:
                raise self._failure("wrote an incomplete field record (is the disk full?)")
            # Since 0.37 x comes first, and the dump says so.
            order = (0, 1, 2) if dump[names[0]].attrs.get("d_order") in _X_FIRST else (2, 1, 0)
            field = np.empty((samples, 3, *(shape[axis] for axis in order)), np.float32)
            if dump[names[0]].shape != field.shape[1:]:
                raise self._failure("wrote a field record of another shape than was asked for")
            for sample, name in zip(field, names, strict=True):
                # The low-level call is several times quicker, over hundreds of small datasets.
                dataset = h5py.h5d.open(dump.id, name.encode())
                dataset.read(h5py.h5s.ALL, h5py.h5s.ALL, sample, h5py.h5t.NATIVE_FLOAT)
        return self._paired(field.transpose(0, 1, *(2 + axis for axis in order)))

    @cached_property
    def _copies_to_make(self) -> Copies:
        """None are left to make where the solver drove the pair itself."""
        if not self._later or (self._folder / "formula").exists():
            return []
        dt = self._job.time_step
        return pair_on_samples(self._job.pulse, dt, round(self.interval() / dt))

    def _paired(self, record: np.ndarray) -> np.ndarray:
        """Of [sample, ...]. The fields are linear, so the pulse's copy can be made afterwards."""
        if not np.isfinite(record).all():
            raise SolverError("the field solution diverged, so there is no result")
        if not self._copies_to_make:
            return record
        paired = np.zeros_like(record)
        for lag, (weight, _) in enumerate(self._copies_to_make[: len(record)]):
            paired[lag:] += weight * record[: len(record) - lag]
        return paired

    def _check_log(self) -> None:
        for line in self._log():
            if _SILENT_FAULTS.search(line):
                raise SolverError(
                    f"openEMS did not take the job as given: {line}. `fdtdgnss doctor` tests it."
                )

    def _recorded(self) -> int:
        try:
            return max(0, self._last_probe.read_bytes().count(b"\n") - _HEADER_LINES)
        except FileNotFoundError:
            return 0

    def _read(self, file: Path, samples: int) -> np.ndarray:
        rows = [row for row in file.read_text().split("\n")[:-1] if not row.startswith("%")]
        if len(rows) < samples:
            raise self._failure("wrote an incomplete record (is the disk full?)")
        return np.array(" ".join(rows[:samples]).split(), float).reshape(samples, 2)

    def _log(self) -> list[str]:
        text = (self._folder / "log").read_text(errors="replace") or self._launcher.printed()
        return [line.strip() for line in text.splitlines() if line.strip()]

    def _failure(self, what: str) -> SolverError:
        last = (self._log() or ["nothing"])[-1]
        return SolverError(f"openEMS {what}; it last printed: {last}. `fdtdgnss doctor` tests it.")


@contextmanager
def running(launcher: Launcher, job: Job, threads: int, cancel: Event) -> Iterator[OpenEmsRun]:
    """Start a run. However the block ends, the run is over and its folder is removed."""
    with scratch_folder() as folder:
        run = OpenEmsRun(job, folder, launcher, cancel)
        try:
            run.start(threads)
            yield run
        except (SolverError, OSError):
            # openEMS has many ways to say so, none of them plain.
            if shutil.disk_usage(folder).free < _FULL_BELOW_BYTES:
                raise SolverError(
                    f"the disk of {folder.parent} is full. Make room there, or let TMPDIR name "
                    "another folder."
                ) from None
            raise
        finally:
            if launcher.status(folder) is None:
                launcher.stop()
