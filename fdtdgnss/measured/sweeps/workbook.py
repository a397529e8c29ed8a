"""The sheets of an .xlsx workbook, as tab-separated text."""

import io
import warnings
from decimal import Decimal
from math import isfinite
from pathlib import Path
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.files import xlsx
from fdtdgnss.files.text import read_bytes
from fdtdgnss.measured.sweeps.tables import MOST_ROWS

MOST_COLUMNS = 2000  # a pattern may have one for each degree

MOST_UNPACKED_BYTES = 32_000_000


def sheets_of(path: Path) -> dict[str, str]:
    """By name. Formulas give the values that were saved with them."""
    file = io.BytesIO(read_bytes(path, MOST_UNPACKED_BYTES))
    try:
        xlsx.check_unpacked_size(file, MOST_UNPACKED_BYTES)
        with warnings.catch_warnings(action="ignore"):
            return {sheet.title: _text(sheet) for sheet in xlsx.worksheets(file)}
    except xlsx.TooLarge as error:
        raise InputError(
            f"{error}, the limit for a workbook. Save the sheet with the sweep by itself."
        ) from None
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise InputError(
            "it is a zip archive, but no sound .xlsx workbook. Unpack it, "
            "or save it as .xlsx or .csv."
        ) from None


def _text(sheet: Any) -> str:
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
