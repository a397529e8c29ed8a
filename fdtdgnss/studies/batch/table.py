"""The table of a batch: a row for each job, as HDF5 and as CSV. docs/batch.md describes both."""

import csv
import io
import math
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.files import hdf5
from fdtdgnss.files.interrupts import interrupts_deferred
from fdtdgnss.files.text import opened

FORMAT_NAME = "fdtdgnss-table"
FORMAT_VERSION = 1
TEXT = np.dtypes.StringDType()

# Also after a semicolon, at which a spreadsheet in many countries starts a new cell.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[-=+@－＝＋＠])""")
_ESCAPE = re.compile(_FORMULA_START.pattern.replace("(?=", "'(?="))
_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")


@dataclass(frozen=True, eq=False)
class BatchTable:
    """`table["mode1_f0_mhz"]` is a column. A missing number is NaN, and missing text is empty."""

    name: str
    columns: dict[str, np.ndarray]  # of floats or of text
    units: dict[str, str]  # "1" for a pure number, and "text"
    varied: tuple[str, ...]  # the columns that hold the study's own values

    def __len__(self) -> int:
        return len(self.columns["job"])

    def __getitem__(self, column: str) -> np.ndarray:
        return self.columns[column]

    def rows(self) -> list[dict[str, Any]]:
        """In built-in types, with None for a missing number."""
        lists = [
            [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in column]
            for column in map(np.ndarray.tolist, self.columns.values())
        ]
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*lists, strict=True)]


def hdf5_image(table: BatchTable) -> bytes:
    image = io.BytesIO()
    with interrupts_deferred(), h5py.File(image, "w", libver=hdf5.HDF5_LAYOUT) as file:
        hdf5.label(file, format=FORMAT_NAME, format_version=FORMAT_VERSION, name=table.name)
        hdf5.put(file, "order", hdf5.fixed_texts(list(table.columns)), "column")
        hdf5.put(file, "varied", hdf5.fixed_texts(table.varied), "column")
        group = file.create_group("columns")
        for name, column in table.columns.items():
            data = hdf5.fixed_texts(column.tolist()) if column.dtype == TEXT else column
            hdf5.put(group, name, data, "job", table.units[name])
    return image.getvalue()


def csv_image(table: BatchTable) -> bytes:
    """With the byte-order mark by which a spreadsheet knows UTF-8."""
    text = io.StringIO()
    columns = [[name, *column.tolist()] for name, column in table.columns.items()]
    csv.writer(text).writerows(zip(*(map(_cell, column) for column in columns), strict=True))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _cell(value: float | str) -> str:
    if not isinstance(value, str):
        return "" if math.isnan(value) else repr(value).removesuffix(".0")
    return value if _PLAIN_NUMBER.fullmatch(value) else _FORMULA_START.sub(r"\1'", value)


def unescaped(cell: str) -> str:
    """A text of the CSV without the marks that keep it from being a formula."""
    return _ESCAPE.sub(r"\1", cell)


def read_table(source: str | os.PathLike[str]) -> BatchTable:
    """The table in an HDF5 file, or in the folder of a batch if that has only one."""
    path = Path(source)
    if path.is_dir():
        path = only_table(path)
    elif not path.exists():
        raise InputError(f"There is no folder or file {path}.")
    try:
        with interrupts_deferred(), opened(path) as stream, h5py.File(stream, "r") as file:
            _check_format(file, path)
            root = hdf5.Contents(file)
            units = {name: file["columns"][name].attrs["units"] for name in root.texts("order")}
        units = {name: hdf5.plain(unit) for name, unit in units.items()}
        group = root.group("columns")
        rows = len(group.numbers("job", None))
        columns = {
            name: np.array(group.texts(name, rows), TEXT)
            if group.arrays[name].dtype.kind == "S"
            else group.numbers(name, rows)
            for name in units
        }
        return BatchTable(root.attribute("name"), columns, units, tuple(root.texts("varied")))
    except InputError:
        raise
    except hdf5.DAMAGE:
        raise InputError(
            f"{path} is not a sound table in HDF5. Its batch writes it afresh with --force."
        ) from None


def is_table(path: Path) -> bool:
    """Whether a file says that it is one."""
    try:
        with interrupts_deferred(), path.open("rb") as stream, h5py.File(stream, "r") as file:
            return bool(hdf5.plain(file.attrs.get("format")) == FORMAT_NAME)
    except hdf5.DAMAGE:
        return False


def only_table(folder: Path) -> Path:
    tables = [path for path in sorted(folder.glob("*.h5")) if path.is_file() and is_table(path)]
    if not tables:
        raise InputError(f"{folder} holds no table. A batch writes one when it ends.")
    if len(tables) > 1:
        names = ", ".join(path.name for path in tables)
        raise InputError(f"{folder} holds the tables of several studies. Name one of {names}.")
    return tables[0]


def _check_format(file: h5py.File, path: Path) -> None:
    if hdf5.plain(file.attrs.get("format")) != FORMAT_NAME:
        raise InputError(f"{path} is an HDF5 file, but not the table of a batch.")
    if (version := file.attrs["format_version"]) > FORMAT_VERSION:
        raise InputError(f"{path} is in the newer format version {version}. Upgrade fdtdgnss.")
