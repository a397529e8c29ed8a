"""Temporary folders that a later run removes if their owner was killed.

Each has a lock file beside it, which is made first and removed last. The system frees the lock when
its owner ends, however that happens.
"""

import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PREFIX, _SUFFIX = "fdtdgnss-scratch-", ".lock"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    remove_abandoned()
    descriptor, lock = _new_lock()
    try:
        folder = lock.with_suffix("")
        folder.mkdir(mode=0o700)
        yield folder.resolve()
    finally:
        _remove(lock)
        os.close(descriptor)


def remove_abandoned() -> None:
    for lock in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*{_SUFFIX}"):
        with suppress(OSError):  # it is in use, or gone
            if lock.lstat().st_uid == os.getuid():
                with lock.open("r+b") as file:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    _remove(lock)


def _new_lock() -> tuple[int, Path]:
    while True:
        descriptor, name = tempfile.mkstemp(_SUFFIX, _PREFIX)
        with suppress(OSError):  # where there are no locks, nothing counts as abandoned either
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        # Until it was locked, it looked abandoned.
        if Path(name).exists():
            return descriptor, Path(name)
        os.close(descriptor)


def _remove(lock: Path) -> None:
    folder = lock.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    if not folder.exists():
        lock.unlink(missing_ok=True)
