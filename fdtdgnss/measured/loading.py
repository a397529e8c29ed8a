"""Opening a measurement, whose content says what it is."""

import os
from pathlib import Path

from fdtdgnss.errors import InputError
from fdtdgnss.formats.text import read_text
from fdtdgnss.measured.sweeps import Sweep
from fdtdgnss.measured.sweeps.reader import read_sweep
from fdtdgnss.measured.sweeps.trace import checked_hints

MOST_BYTES = 32_000_000

_HDF5, _ZIP, _OLD_EXCEL = b"\x89HDF", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def load_measurement(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    quantity: str | None = None,
    parameter: str | None = None,
    trace: str | int | None = None,
    impedance: float | None = None,
    coupling: str | None = None,
) -> Sweep:
    """A sweep or a pattern. The keywords are the options of `inspect`, for what a file omits."""
    path = Path(path)
    hints = checked_hints(unit, quantity, parameter, trace, impedance, coupling)
    start = _start(path)
    if start == _HDF5:
        raise InputError(f"{path} is an HDF5 file, such as a result, and a measurement is needed.")
    if start == _OLD_EXCEL:
        raise InputError(f"{path} is an old or encrypted Excel file. Save it as .xlsx or .csv.")
    if start == _ZIP:
        return read_sweep(path, None, hints)
    text = read_text(path, MOST_BYTES)
    if not text.strip():
        raise InputError(f"{path} is empty. Save or copy it again.")
    return read_sweep(path, text, hints)


def is_result(path: Path) -> bool:
    """Whether a file is to be read as a result. By its name, if it is too damaged to tell."""
    start = _start(path)
    return start == _HDF5 or (len(start) < len(_HDF5) and path.suffix.lower() in (".h5", ".hdf5"))


def _start(path: Path) -> bytes:
    """Nothing for a file that cannot be read: its reader says why."""
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError(f"{path} is a device or a pipe. Name a file.")
        with path.open("rb") as file:
            return file.read(len(_HDF5))
    except OSError:
        return b""
