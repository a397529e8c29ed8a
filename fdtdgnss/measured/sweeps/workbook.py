"""The sheets of an .xlsx workbook, as tab-separated text."""

import warnings
import zipfile
from decimal import Decimal
from math import isfinite
from pathlib import Path
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.tables import MOST_ROWS

MOST_COLUMNS = 2000  # a pattern may have one for each degree

MOST_UNPACKED_BYTES = 32_000_000


def sheets_of(path: Path) -> dict[str, str]:
    """By name. Formulas give the values that were saved with them."""
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"it unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, the limit for a "
                    "workbook. Save the sheet with the sweep by itself."
                )
        # An open file, because openpyxl would judge a path by its suffix.
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            return {sheet.title: _text(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise InputError(
            "it is a zip archive, but no sound .xlsx workbook. Unpack it, "
            "or save it as .xlsx or .csv."
        ) from None


def _text(sheet: Any) -> str:
    sheet.reset_dimensions()  # some programs declare a wrong size
    lines: list[str] = []
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        if number > 2**20 or len(lines) > MOST_ROWS:
            raise InputError(f"a sheet has more than {MOST_ROWS} rows, the limit.")
        if line := "\t".join(map(_cell, row[: MOST_COLUMNS + 1])).rstrip("\t"):
            lines.append(line)
    return "\n".join(lines) + "\n"


def _cell(value: Any) -> str:
    if isinstance(value, float) and isfinite(value):
        # Without a point, which beside text with decimal commas could pass for a thousands mark.
        sign, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return "" if value is None else " ".join(str(value).split())
