"""The cells of users' workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.files.text import read_bytes

Rows = Iterator[tuple[Any, ...]]


def read_workbook(path: Path, most_bytes: int, *, computed: bool = True) -> dict[str, Rows]:
    """The rows of each sheet, read on demand. A formula gives its saved value if `computed`."""
    import openpyxl

    file = io.BytesIO(read_bytes(path, most_bytes))
    with _refusing_damage(path), zipfile.ZipFile(file) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > most_bytes:
        raise InputError(
            f"{path} unpacks to more than {most_bytes // 10**6} MB, the limit for a workbook. "
            "Save the sheet that is needed by itself."
        )
    with _refusing_damage(path), warnings.catch_warnings(action="ignore"):  # about styles
        book = openpyxl.load_workbook(file, read_only=True, data_only=computed, keep_links=False)
    return {sheet.title: _rows(path, sheet) for sheet in book.worksheets}


def _rows(path: Path, sheet: Any) -> Rows:
    sheet.reset_dimensions()  # some programs state them wrongly
    with _refusing_damage(path):
        yield from sheet.iter_rows(values_only=True)


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise InputError(
            f"{path} is no sound .xlsx workbook. If it is an archive, unpack it; else save it "
            "again as .xlsx or .csv."
        ) from None
