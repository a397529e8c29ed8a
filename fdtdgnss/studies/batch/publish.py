"""Writing a study's table and plots, so that nobody else's files and no edit of a user's is lost.

A claim in the folder says which study file a name belongs to, and which files were written for it.
With a copy of the CSV beside it, the folder knows its own files on any machine.
"""

import itertools
import json
import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from fdtdgnss.errors import InputError
from fdtdgnss.files.atomic import atomic_write
from fdtdgnss.files.hdf5 import holds_no_more
from fdtdgnss.files.ownership import FORCE, NotReplaced, digest_of, guarded, same_file, unused
from fdtdgnss.files.scratch import scratch_folder
from fdtdgnss.files.sheet import MAX_FILE_BYTES
from fdtdgnss.files.text import read_text
from fdtdgnss.studies.batch.store import Store, checksum
from fdtdgnss.studies.batch.table import BatchTable, csv_image, hdf5_image, is_table, read_table
from fdtdgnss.studies.batch.user_columns import Edited, user_columns

_LONGEST_NAME = 40
_WAY_OUT = f"Rename it to keep it, or write the table afresh with {FORCE}."


@dataclass(frozen=True)
class _Claim:
    source: str  # the study file, as seen from the folder
    jobs: str  # their digest, by which a study that was moved is known again
    table: str = ""  # the checksum of the one that the plots show
    plots: dict[str, str] = field(default_factory=dict)  # checksums by file name
    # Of the table before and after the latest writing, which may have been cut short.
    tables: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Published:
    hdf5: Path
    csv: Path
    plots: tuple[Path, ...]


@dataclass(frozen=True)
class Publisher:
    store: Store
    study: Path
    inputs: list[Path]  # the files that the study reads
    jobs: str  # a digest of its jobs
    force: bool

    def check(self, outline: BatchTable) -> None:
        """Refuse before solving what `publish` would. `outline` has the rows, without figures."""
        with self.store.writing():
            name, claim = self._own_name()
            self._check_hdf5(name, claim)
            self._csv_for(name, csv_image(outline))

    def publish(self, table: BatchTable, tell: Callable[[str], None]) -> Published:
        hdf5, own_csv = hdf5_image(table), csv_image(table)
        with self.store.writing():
            name, claim = self._own_name()
            hdf5_file, csv_file, folder = self._paths(name)
            self._check_hdf5(name, claim)
            try:
                csv = self._csv_for(name, own_csv)
            except NotReplaced as edit:
                if own_csv not in self._written_csvs(name):
                    raise
                csv = None
                tell(f"{csv_file} {edit.reason}. There is nothing new, so it is left as it is.")

            tables = [digest_of(hdf5_file), digest := checksum(hdf5)]
            claim = replace(claim, source=self._source, jobs=self.jobs, tables=tables)
            self._write_claim(name, claim)
            # In this order, one of `_written_csvs` fits the CSV wherever the batch is killed.
            _write(hdf5_file, hdf5)
            if csv:
                _write(csv_file, csv)
            _write(self.store.bookkeeping / f"{name}.csv", own_csv)

            if claim.table != digest or not all(_are_as_drawn(folder, claim.plots).values()):
                plots = self._place(_drawn(table), folder, claim.plots)
                self._write_claim(name, claim := replace(claim, table=digest, plots=plots))
        return Published(hdf5_file, csv_file, tuple(folder / plot for plot in claim.plots))

    @property
    def _source(self) -> str:
        return os.path.relpath(self.study.resolve(), self.store.folder.resolve())

    def _paths(self, name: str) -> list[Path]:
        return [self.store.folder / f"{name}{ending}" for ending in (".h5", ".csv", "-plots")]

    def _own_name(self) -> tuple[str, _Claim]:
        stem = _file_name(self.study.stem)
        for number in itertools.count(1):
            name = stem if number == 1 else f"{stem}-{number}"
            hdf5, *_ = paths = self._paths(name)
            if any(same_file(path, read) for path in paths for read in self.inputs):
                continue
            if claim := self._read_claim(name):
                if claim.source == self._source or claim.jobs == self.jobs:
                    return name, claim
            elif not any(map(os.path.lexists, paths)) or (hdf5.is_file() and is_table(hdf5)):
                # A folder may be copied without its hidden part.
                tables = []
                with suppress(InputError):
                    ours = hdf5_image(read_table(hdf5))
                    if holds_no_more(hdf5.read_bytes(), ours):
                        tables.append(digest_of(hdf5))
                return name, _Claim(self._source, self.jobs, tables=tables)
        raise AssertionError

    def _check_hdf5(self, name: str, claim: _Claim) -> None:
        file = self._paths(name)[0]
        if not self.force and digest_of(file) not in ("", claim.table, *claim.tables):
            raise NotReplaced(file, "has changed since the batch wrote it", _WAY_OUT)

    def _csv_for(self, name: str, own_csv: bytes) -> bytes:
        """With the columns that the user has added to the one that is there."""
        file = self._paths(name)[1]
        there, reason = digest_of(file), ""
        if there in ("", checksum(own_csv)):
            return own_csv
        for written in self._written_csvs(name):
            if there == checksum(written):
                return own_csv
            try:
                return user_columns(read_text(file, 10 * MAX_FILE_BYTES), written).added_to(own_csv)
            except Edited as edit:
                reason = reason or str(edit)
            except InputError:
                reason = "can no longer be read as text"
        if self.force:
            return own_csv
        raise NotReplaced(file, reason or "may have been edited", _WAY_OUT)

    def _written_csvs(self, name: str) -> Iterator[bytes]:
        """What the CSV may have held when the batch left it, but for the user's columns."""
        with suppress(OSError):
            if copy := (self.store.bookkeeping / f"{name}.csv").read_bytes():
                yield copy
        with suppress(InputError):
            yield csv_image(read_table(self._paths(name)[0]))

    def _place(
        self, plots: dict[str, bytes], folder: Path, earlier: dict[str, str]
    ) -> dict[str, str]:
        """A picture that the user has changed or put there stays, and ours takes another name."""
        for stale, is_ours in _are_as_drawn(folder, earlier).items():
            if is_ours:
                stale.unlink()
        placed = {}
        for name, image in plots.items():
            file = folder / name
            if not self.force and digest_of(file) not in ("", checksum(image)):
                file = unused(file)
            folder.mkdir(exist_ok=True)
            _write(file, image)
            placed[file.name] = checksum(image)
        return placed

    def _read_claim(self, name: str) -> _Claim | None:
        with suppress(OSError, ValueError, TypeError):
            return _Claim(**json.loads((self.store.bookkeeping / f"{name}.json").read_bytes()))
        return None

    def _write_claim(self, name: str, claim: _Claim) -> None:
        text = json.dumps(asdict(claim), indent=1)
        _write(self.store.bookkeeping / f"{name}.json", text.encode())


def _write(path: Path, data: bytes) -> None:
    with atomic_write(path, checked=True) as file:
        file.write(data)


def _file_name(text: str) -> str:
    """One plain part of a path, whatever the text."""
    return re.sub(r"[^\w.-]+", "_", text).strip("._-")[:_LONGEST_NAME] or "study"


def _are_as_drawn(folder: Path, checksums: dict[str, str]) -> dict[Path, bool]:
    files = {folder / Path(name).name: digest for name, digest in checksums.items()}
    return {file: digest_of(file) == digest for file, digest in files.items()}


def _drawn(table: BatchTable) -> dict[str, bytes]:
    from fdtdgnss.studies.batch.picture import plots_of, save_plot

    several = len(set(table["study"].tolist())) > 1
    plots: dict[str, bytes] = {}
    for plot in plots_of(table):
        stem = "-".join(map(_file_name, [plot.study, plot.column] if several else [plot.column]))
        if f"{stem}.png".lower() in map(str.lower, plots):
            stem += f"-{len(plots)}"
        with scratch_folder() as folder, guarded(scratch=True):
            save_plot(table, plot, file := folder / "plot.png")
            plots[f"{stem}.png"] = file.read_bytes()
    return plots
