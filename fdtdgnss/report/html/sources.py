"""A page from whatever the user names: results, their files, or the folder of a batch."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.files.atomic import check_writable
from fdtdgnss.files.ownership import guarded, same_file
from fdtdgnss.report.html import batches
from fdtdgnss.report.html.page import write_page
from fdtdgnss.report.html.subject import check_count
from fdtdgnss.result import Result
from fdtdgnss.result.file import read_result
from fdtdgnss.studies.batch.table import is_table, read_table

Source = Result | str | os.PathLike[str]

_SUFFIXES = (".html", ".htm")


def report(
    results: Source | Iterable[Source], path: str | os.PathLike[str], *, force: bool = False
) -> dict[str, Any]:
    """Write one page, whole or not at all, and return its verdicts, ready for JSON.

    `results` is a result or its file, several of these, or the folder or the table of a batch.
    """
    sources = _listed(results)
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f'"{os.fspath(path)}" does not name a page. End it in .html.')
    files = [Path(one) for one in sources if not isinstance(one, Result)]
    if read := [file for file in files if same_file(file, path)]:
        raise InputError(f"{read[0]} is a file that is read. Give the page another name.")
    batch = next((file for file in files if _is_batch(file)), None)
    if batch and len(sources) > 1:
        raise InputError(f"{batch} is a batch, which needs a page of its own. Name it alone.")

    preface = None
    if batch:
        table = read_table(batch)
        jobs = batches.result_files(table, batch if batch.is_dir() else batch.parent)
        preface, sources, labels = batches.preface(table, bool(jobs)), [*jobs.values()], [*jobs]
    else:
        # Without the folders, which say more of the user's machine than of the antenna.
        labels = ["" if isinstance(one, Result) else Path(one).name for one in sources]
    loaded = [one if isinstance(one, Result) else read_result(one) for one in sources]
    check_writable(path)
    with guarded(*files, force=force):
        return {"page": os.fspath(path), "results": write_page(path, loaded, preface, labels)}


def _is_batch(path: Path) -> bool:
    # Unlike those of Path, these tests take a name that is too long for one that is not there.
    return os.path.isdir(path) or (os.path.isfile(path) and is_table(path))  # noqa: PTH112, PTH113


def _listed(results: Source | Iterable[Source]) -> list[Source]:
    if isinstance(results, str) or not isinstance(results, Iterable):
        results = [results]
    sources = list(results)
    if not sources:
        raise InputError("There is nothing to report on. Give at least one result.")
    check_count(len(sources))
    for one in sources:
        if not isinstance(one, Result | str | os.PathLike):
            raise InputError(
                f"A {type(one).__name__} cannot be reported on. Give results, their files, or the "
                "folder of a batch."
            )
    return sources
