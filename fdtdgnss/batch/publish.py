"""Writing a study's table and plots, under a name that takes nobody else's files.

A claim in the folder says which study file a name belongs to, and which files were written for it.
"""

import itertools
import json
import os
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from fdtdgnss.batch.store import Store, checksum
from fdtdgnss.batch.table import Table, csv_image, hdf5_image, is_table
from fdtdgnss.formats.atomic import atomic_write
from fdtdgnss.formats.ownership import guarded

_LONGEST_NAME = 40


@dataclass(frozen=True)
class _Claim:
    source: str  # the study file, as seen from the folder
    jobs: str  # their digest, by which a study that was moved is known again
    table: str = ""  # its checksum
    plots: dict[str, str] = field(default_factory=dict)  # checksums by file name


@dataclass(frozen=True)
class Published:
    hdf5: Path
    csv: Path
    plots: tuple[Path, ...]


def publish(table: Table, store: Store, study: Path, inputs: list[Path], jobs: str) -> Published:
    """`inputs` are the files that the study reads, and `jobs` is a digest of its jobs."""
    source = os.path.relpath(study.resolve(), store.folder.resolve())
    images = {".h5": hdf5_image(table), ".csv": csv_image(table)}
    with store.writing():
        name, earlier = _own_name(store, study, _Claim(source, jobs), inputs)
        claim = replace(earlier, source=source, jobs=jobs)
        _write_claim(store, name, claim)
        for suffix, image in images.items():
            with atomic_write(store.folder / f"{name}{suffix}", checked=True) as file:
                file.write(image)

        folder, digest = store.folder / f"{name}-plots", checksum(images[".h5"])
        if claim.table != digest or _checksums(folder, list(claim.plots)) != claim.plots:
            for stale in claim.plots:
                (folder / Path(stale).name).unlink(missing_ok=True)
            claim = replace(claim, table=digest, plots=_checksums(folder, _draw(table, folder)))
            _write_claim(store, name, claim)
    hdf5, csv = (store.folder / f"{name}{suffix}" for suffix in images)
    return Published(hdf5, csv, tuple(folder / plot for plot in claim.plots))


def _file_name(text: str) -> str:
    """One plain part of a path, whatever the text."""
    return re.sub(r"[^\w.-]+", "_", text).strip("._-")[:_LONGEST_NAME] or "study"


def _own_name(store: Store, study: Path, new: _Claim, inputs: list[Path]) -> tuple[str, _Claim]:
    stem, read = _file_name(study.stem), {path.resolve() for path in inputs}
    for number in itertools.count(1):
        name = stem if number == 1 else f"{stem}-{number}"
        paths = [store.folder / f"{name}{ending}" for ending in (".h5", ".csv", "-plots")]
        if any(path.resolve() in read for path in paths):
            continue
        if claim := _read_claim(store, name):
            if claim.source == new.source or claim.jobs == new.jobs:
                return name, claim
        elif not any(map(os.path.lexists, paths)) or (paths[0].is_file() and is_table(paths[0])):
            return name, new
    raise AssertionError


def _read_claim(store: Store, name: str) -> _Claim | None:
    with suppress(OSError, ValueError, TypeError):
        return _Claim(**json.loads((store.bookkeeping / f"{name}.json").read_bytes()))
    return None


def _write_claim(store: Store, name: str, claim: _Claim) -> None:
    with atomic_write(store.bookkeeping / f"{name}.json", checked=True) as file:
        file.write(json.dumps(asdict(claim), indent=1).encode())


def _checksums(folder: Path, names: list[str]) -> dict[str, str]:
    files = [folder / Path(name).name for name in names]
    return {file.name: checksum(file.read_bytes()) for file in files if file.is_file()}


def _draw(table: Table, folder: Path) -> list[str]:
    from fdtdgnss.report.batch import plots_of, save_plot

    several = len(set(table["study"].tolist())) > 1
    names: list[str] = []
    for plot in plots_of(table):
        stem = "-".join(map(_file_name, [plot.study, plot.column] if several else [plot.column]))
        taken = {name.lower() for name in names}
        names.append(
            f"{stem}-{len(names)}.png" if f"{stem}.png".lower() in taken else f"{stem}.png"
        )
        folder.mkdir(exist_ok=True)
        with guarded(force=True, scratch=True):
            save_plot(table, plot, folder / names[-1])
    return names
