"""The results in a batch's folder, as docs/batch.md describes them.

A job's record is written after its other files and holds their checksums and its own, so a job is
either whole or not there. Locks belong to open files, and so end with the process that holds them.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from fdtdgnss.batch.keys import digest_of
from fdtdgnss.batch.tasks import Answer
from fdtdgnss.errors import InputError
from fdtdgnss.formats.atomic import atomic_write, check_writable

RESULTS = "results"
_BOOKKEEPING = ".batch"
_SUFFIXES = (".h5", ".png", ".toml")
_LOCK_DIGITS = 3  # lock files stay, so keys share them; a clash only changes the order of the jobs
_LARGEST_RECORD = 10_000_000

Record = dict[str, Any]


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.results, self.bookkeeping = folder / RESULTS, folder / _BOOKKEEPING

    def prepare(self) -> None:
        """Make the folders, and remove what a killed batch left half written."""
        check_writable(self.results / "any")
        with self.writing():
            for folder in (
                self.folder,
                self.results,
                self.bookkeeping,
                *self.folder.glob("*-plots"),
            ):
                for partial in folder.glob(".fdtdgnss-*.part"):
                    partial.unlink(missing_ok=True)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """One batch writes at a time."""
        with _explained(), FileLock(self._lock_file("write")):
            yield

    def try_lock(self, purpose: str, key: str) -> BaseFileLock | None:
        with _explained():
            lock = FileLock(self._lock_file(f"{purpose}-{key[:_LOCK_DIGITS]}"))
            try:
                lock.acquire(blocking=False)
            except Timeout:
                return None
        return lock

    def record(self, key: str) -> Record | None:
        """None unless the job is there and all its files are sound."""
        found = self._load(key)
        return found[0] if found else None

    def was_saved(self, key: str) -> bool:
        return (self.results / f"{key}.json").exists()

    def fullest_result(self, field_key: str) -> tuple[int, bytes | None]:
        """The sound result file with the most passes of a field problem, and their number."""
        entries = []
        with suppress(OSError):
            entries = [entry.name.partition("-") for entry in self._index(field_key).iterdir()]
        for passes, _, key in sorted(entries, reverse=True):
            if passes.isdecimal() and (found := self._load(key)):
                return int(passes), found[1].get(".h5")
        return 0, None

    def save(self, key: str, field_key: str, answer: Answer) -> Record:
        files = {suffix: answer.files[suffix] for suffix in _SUFFIXES if suffix in answer.files}
        record = {
            "key": key,
            "status": answer.status,
            "reason": answer.reason,
            "files": {suffix: checksum(data) for suffix, data in files.items()},
            "summary": answer.summary,
        }
        record = json.loads(json.dumps(record, default=lambda array: array.tolist()))
        files[".json"] = json.dumps(record | {"sha256": digest_of(record)}, indent=1).encode()
        with self.writing():
            if answer.passes and answer.solved:
                self._index(field_key).mkdir(parents=True, exist_ok=True)
                (self._index(field_key) / f"{answer.passes:02}-{key}").touch()
            for suffix, data in files.items():
                with atomic_write(self.results / f"{key}{suffix}", checked=True) as file:
                    file.write(data)
        return record

    def _load(self, key: str) -> tuple[Record, dict[str, bytes]] | None:
        try:
            with (self.results / f"{key}.json").open("rb") as file:
                record = json.loads(file.read(_LARGEST_RECORD))
            if record.pop("sha256") != digest_of(record) or record["key"] != key:
                return None
            suffixes = [suffix for suffix in _SUFFIXES if suffix in record["files"]]
            files = {suffix: (self.results / f"{key}{suffix}").read_bytes() for suffix in suffixes}
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            return None
        sound = {suffix: checksum(data) for suffix, data in files.items()} == record["files"]
        return (record, files) if sound else None

    def _index(self, field_key: str) -> Path:
        return self.bookkeeping / "fields" / field_key

    def _lock_file(self, name: str) -> Path:
        (folder := self.bookkeeping / "locks").mkdir(parents=True, exist_ok=True)
        return folder / name


@contextmanager
def _explained() -> Iterator[None]:
    way_out = "The finished jobs are kept. Mend that, and the same command goes on from here."
    try:
        yield
    except InputError as error:
        raise InputError(f"{error} {way_out}") from None
    except OSError as error:
        place = error.filename or "to the folder"
        raise InputError(f"Cannot write {place}: {error.strerror or error}. {way_out}") from None
