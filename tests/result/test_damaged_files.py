"""Every reader, given a damaged file, gives a finite reading or a clear error."""

import os
import re
import shutil
import zlib
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from fdtdgnss import InputError, export, load_measurement, load_model, load_result
from fdtdgnss.measured import Sweep
from fdtdgnss.model.catalogue import shipped_files
from fdtdgnss.studies.batch.faults import Faults
from fdtdgnss.studies.batch.jobs import expand
from fdtdgnss.studies.batch.study import read_study

TRIALS = int(os.environ.get("FDTDGNSS_TRIALS", 3)) * 10
ROOT = Path(__file__).parents[2]
ODD_NUMBERS = [b"nan", b"inf", b"-1", b"0", b"1e999", b"1e-320", b"99999999999999999999", b"", b"x"]


def damaged(data, random):
    """As a full disk, a bad copy or a slip in an editor leaves a file."""
    # The head of a file holds its structure, so it is hit more often.
    at = int(len(data) * random.random() ** 3)
    span = int(2 ** random.uniform(0, 9))
    lines = data.split(b"\n")
    line, other = data[:at].count(b"\n"), random.integers(len(lines))
    match random.integers(7):
        case 0:
            return data[:at]
        case 1:
            return data[:at] + data[at + span :]
        case 2:
            return data[:at] + random.bytes(span) + data[at + span :]
        case 3:
            return data[:at] + bytes(span) + data[at + span :]
        case 4:
            lines.insert(other, lines[line])
        case 5:
            lines[line], lines[other] = lines[other], lines[line]
        case _:
            odd = ODD_NUMBERS[random.integers(len(ODD_NUMBERS))]
            return data[:at] + re.sub(rb"\d[\d.]*", odd, data[at:], count=1)
    return b"\n".join(lines)


def read_measurement(path):
    read = load_measurement(path)
    if isinstance(read, Sweep):
        assert np.isfinite(read.frequency_mhz).all()
        assert (np.diff(read.frequency_mhz) > 0).all()
    return read.summary()


def read_jobs(path):
    faults = Faults(str(path))
    jobs = expand(read_study(path, faults), path.parent, faults)
    faults.raise_any()
    return jobs


READERS = {
    "sweep.s1p": read_measurement,
    "sweep.csv": read_measurement,
    "sweep.xlsx": read_measurement,
    "pattern.ffs": read_measurement,
    "pattern.ffd": read_measurement,
    "pattern.csv": read_measurement,
    "phase.atx": read_measurement,
    "result.h5": lambda path: load_result(path).summary(),
    "model.toml": lambda path: load_model(path).scene(),
    "study.toml": read_jobs,
}


@pytest.fixture(scope="module")
def whole(tmp_path_factory, cp_result):
    folder = tmp_path_factory.mktemp("whole")
    for name in ("sweep.s1p", "phase.atx"):
        export(cp_result, folder / name)
    for name in ("pattern.ffs", "pattern.ffd"):
        export(cp_result, folder / name, step=30)
    f, theta = np.linspace(1500, 1650, 101), np.arange(-180, 181, 5)
    rows = [("Frequency (MHz)", "S11 (dB)"), *zip(f, cp_result.s11_db(f), strict=True)]
    gains = zip(theta, cp_result.gain(1575, np.abs(theta), 0), strict=True)
    for name, table in [("sweep", rows), ("pattern", [("Theta (deg)", "Gain (dBi)"), *gains])]:
        (folder / f"{name}.csv").write_text("".join(f"{a},{b}\n" for a, b in table))
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(folder / "sweep.xlsx")
    shutil.copy(ROOT / "tests" / "data" / "released" / "version-1.h5", folder / "result.h5")
    shutil.copy(shipped_files()["stacked-dual-feed"], folder / "model.toml")
    shutil.copy(ROOT / "runs" / "patch-resonance.toml", folder / "study.toml")
    return folder


@pytest.mark.timeout(6 * TRIALS)
@pytest.mark.parametrize("name", READERS)
def test_a_damaged_file_is_read_or_refused(whole, tmp_path, name):
    assert READERS[name](whole / name)
    random, path, refused = np.random.default_rng(zlib.crc32(name.encode())), tmp_path / name, 0
    for _ in range(TRIALS):
        path.write_bytes(damaged((whole / name).read_bytes(), random))
        try:
            READERS[name](path)
        except InputError as error:
            refused += 1
            assert path.stem in str(error)
            assert len(str(error)) < 1000
    assert refused
