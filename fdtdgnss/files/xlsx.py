"""Opening users' workbooks. Damage raises whatever the parsers behind openpyxl raise."""

import warnings
import zipfile
from pathlib import Path
from typing import Any, BinaryIO


class TooLarge(ValueError):
    """The workbook unpacks to more than its reader allows."""


def check_unpacked_size(file: Path | BinaryIO, most_bytes: int) -> None:
    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > most_bytes:
            raise TooLarge(f"it unpacks to more than {most_bytes // 10**6} MB")


def worksheets(file: BinaryIO, *, computed: bool = True) -> list[Any]:
    """Rows are read from `file` on demand. A formula gives its saved value if `computed`."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter
        book = openpyxl.load_workbook(file, read_only=True, data_only=computed, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
    return list(book.worksheets)
