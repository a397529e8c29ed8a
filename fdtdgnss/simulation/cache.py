"""The one cache of solves: a file for each pass, named by all that the pass depends on.

A file is written whole or not at all, and ends in a checksum of its name and its contents. So
processes need no lock, and whatever is wrong with a file, it only costs a solve.
"""

import hashlib
import io
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import h5py
import numpy as np

from fdtdgnss.engines import find_engine
from fdtdgnss.errors import InputError
from fdtdgnss.files.atomic import atomic_write
from fdtdgnss.files.cache_folder import cache_folder
from fdtdgnss.files.hdf5 import DAMAGE, HDF5_LAYOUT, Contents
from fdtdgnss.files.interrupts import interrupts_deferred
from fdtdgnss.meshing import MeshSettings, make_grid
from fdtdgnss.quantities import parse_bytes
from fdtdgnss.result import Pass
from fdtdgnss.result.file.reader import read_pass
from fdtdgnss.result.file.writer import write_pass
from fdtdgnss.scene import Scene
from fdtdgnss.version import NUMERICS

SETTING = "FDTDGNSS_SOLVE_CACHE"
DEFAULT_LIMIT = "1GB"

_CHECKSUM_BYTES = 32
_UNUSABLE = (InputError, *DAMAGE)  # also a full or unwritable folder, and a user with no home
# An entry, or what a killed process left of one. Anything else in the folder is not ours.
_OURS = re.compile(r"[0-9a-f]{64}\.pass|\.fdtdgnss-[0-9a-f]+\.part")

_in_memory: ContextVar[dict[str, Pass] | None] = ContextVar("in_memory", default=None)
_bypassed = ContextVar("bypassed", default=False)


@dataclass(frozen=True)
class Problem:
    """All that `Plan.of` is told."""

    scene: Scene
    settings: MeshSettings
    symmetry: bool
    survey: bool

    def key(self) -> str:
        asked = [self.scene.digest(), asdict(self.settings), self.symmetry, self.survey]
        engine = find_engine()
        solved_by = [NUMERICS, engine.name, engine.version]
        return hashlib.sha256(json.dumps([asked, solved_by], default=float).encode()).hexdigest()


@contextmanager
def remembering() -> Iterator[None]:
    """For a study: it solves nothing twice, even if the disk keeps nothing."""
    outer = _in_memory.get()
    token = _in_memory.set({} if outer is None else outer)
    try:
        yield
    finally:
        _in_memory.reset(token)


@contextmanager
def bypassed() -> Iterator[None]:
    """For a test of the solver: the disk is neither read nor written."""
    token = _bypassed.set(True)
    try:
        yield
    finally:
        _bypassed.reset(token)


def size_limit() -> float:
    """In bytes. It is 0 if the cache is off."""
    text = os.environ.get(SETTING, "").strip() or DEFAULT_LIMIT
    if _bypassed.get() or text.lower() in ("off", "0"):
        return 0
    try:
        return parse_bytes(SETTING, text)
    except InputError as error:
        raise InputError(f'{error} "off" bypasses the cache.') from None


def folder() -> Path:
    return cache_folder() / "solves"


def find(key: str, problem: Problem) -> Pass | None:
    memory = _in_memory.get()
    if memory and key in memory:
        return memory[key]
    stored = _read(key) if size_limit() else None
    if stored is None:
        return None
    # A file holds a grid's lines, but not how a cone bends them.
    grid = make_grid(problem.scene, problem.settings)
    if not all(map(np.array_equal, grid.lines, stored.grid.lines)):
        return None
    found = replace(stored, settings=problem.settings, grid=grid)
    if memory is not None:
        memory[key] = found
    return found


def keep(key: str, solved: Pass) -> None:
    if (memory := _in_memory.get()) is not None:
        memory[key] = solved
    if limit := size_limit():
        with suppress(*_UNUSABLE):
            _write(key, solved, limit)


def trim() -> None:
    """Down to the size limit. What was used longest ago goes first."""
    if limit := size_limit():
        with suppress(*_UNUSABLE):
            files = _files()
            excess = sum(size for _, size, _ in files) - limit
            for _, size, file in sorted(files):
                if excess <= 0:
                    break
                Path(file).unlink(missing_ok=True)
                excess -= size


def empty() -> tuple[int, int]:
    """The number of files that were removed, and their bytes."""
    try:
        files = _files()
        for _, _, file in files:
            Path(file).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot empty {folder()}: {error.strerror or error}.") from None
    return len(files), sum(size for _, size, _ in files)


def _files() -> list[tuple[int, int, str]]:
    """When each was last used, its size and its path."""
    files = []
    with suppress(FileNotFoundError, NotADirectoryError), os.scandir(folder()) as listing:
        for entry in listing:
            with suppress(FileNotFoundError):  # another process was quicker
                if _OURS.fullmatch(entry.name) and entry.is_file():
                    files.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
    return files


def _read(key: str) -> Pass | None:
    with suppress(*_UNUSABLE):
        file = folder() / f"{key}.pass"
        data = file.read_bytes()
        image = data[:-_CHECKSUM_BYTES]
        if data[-_CHECKSUM_BYTES:] == _checksum(key, image):
            with suppress(OSError):  # a cache that cannot be written still serves
                os.utime(file)
            with interrupts_deferred(), h5py.File(io.BytesIO(image), "r") as stored:
                return read_pass(Contents(stored))
    return None


def _write(key: str, solved: Pass, limit: float) -> None:
    buffer = io.BytesIO()
    with interrupts_deferred(), h5py.File(buffer, "w", libver=HDF5_LAYOUT) as stored:
        write_pass(stored, solved)
    image = buffer.getvalue()
    if len(image) + _CHECKSUM_BYTES <= limit:  # or it would push out all the others, and then go
        folder().mkdir(parents=True, exist_ok=True)
        with atomic_write(folder() / f"{key}.pass", checked=True) as file:
            file.write(image + _checksum(key, image))


def _checksum(key: str, image: bytes) -> bytes:
    return hashlib.sha256(key.encode() + image).digest()
