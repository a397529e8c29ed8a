"""A measurement's file as texts: its own, or each sheet of a workbook with tabs between cells."""

import warnings
from decimal import Decimal
from math import isfinite
from pathlib import Path
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.files.text import HDF5, first_bytes, read_text
from fdtdgnss.files.xlsx import Rows, read_workbook

MOST_BYTES = 32_000_000
MOST_ROWS = 250_000
MOST_COLUMNS = 2000  # a pattern may have one for each degree

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def sheets_of(path: Path) -> dict[str, str]:
    """By name, which is "" for a text file. Formulas give the values that were saved with them."""
    start = first_bytes(path, len(HDF5))
    if start == HDF5:
        raise InputError(f"{path} is an HDF5 file, such as a result, and a measurement is needed.")
    if start == _OLD_EXCEL:
        raise InputError(f"{path} is an old or encrypted Excel file. Save it as .xlsx or .csv.")
    if start == _ZIP:
        book = read_workbook(path, MOST_BYTES)
        with warnings.catch_warnings(action="ignore"):  # about what else a sheet holds
            return {name: _text(path, rows) for name, rows in book.items()}
    if not (text := read_text(path, MOST_BYTES)).strip():
        raise InputError(f"{path} is empty. Save or copy it again.")
    return {"": text}


def _text(path: Path, rows: Rows) -> str:
    lines: list[str] = []
    for number, row in enumerate(rows):
        if number > 2**20 or len(lines) > MOST_ROWS:
            raise InputError(f"{path} has a sheet of more than {MOST_ROWS} rows, the limit.")
        if line := "\t".join(map(_cell, row[: MOST_COLUMNS + 1])).rstrip("\t"):
            lines.append(line)
    return "\n".join(lines) + "\n"


def _cell(value: Any) -> str:
    if isinstance(value, float) and isfinite(value):
        # Without a point, which beside text with decimal commas could pass for a thousands mark.
        sign, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return "" if value is None else " ".join(str(value).split())
