"""Temporary folders that a later run removes if their owner was killed.

Each has a lock file beside it, which is made first and removed last. The system frees the lock when
its owner ends, however that happens.
"""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

_PREFIX, _SUFFIX = "fdtdgnss-scratch-", ".lock"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    remove_abandoned()
    lock = _new_lock()
    try:
        folder = Path(lock.lock_file).with_suffix("")
        folder.mkdir(mode=0o700)
        yield folder.resolve()
    finally:
        _remove(lock)
        lock.release()


def remove_abandoned() -> None:
    for file in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*{_SUFFIX}"):
        with suppress(OSError):  # it is in use, or gone
            if file.lstat().st_uid == _owner_of_new_files():
                with (lock := _lock_on(file)):
                    if not isinstance(lock, SoftFileLock):  # which says nothing of the owner
                        _remove(lock)


def _owner_of_new_files() -> int:
    with tempfile.TemporaryFile() as file:
        return os.fstat(file.fileno()).st_uid


def _lock_on(file: Path) -> BaseFileLock:
    return FileLock(file, mode=0o600, thread_local=False, blocking=False)


def _new_lock() -> BaseFileLock:
    while True:
        lock = _lock_on(Path(tempfile.gettempdir(), f"{_PREFIX}{secrets.token_hex(6)}{_SUFFIX}"))
        try:
            lock.acquire()
        except Timeout:  # until it was locked, it looked abandoned
            continue
        except OSError:  # where there are no locks, nothing counts as abandoned either
            pass
        return lock


def _remove(lock: BaseFileLock) -> None:
    file = Path(lock.lock_file)
    shutil.rmtree(folder := file.with_suffix(""), ignore_errors=True)
    if not folder.exists():
        with suppress(OSError):  # on Windows it goes only as it is released
            file.unlink()
