"""A system with no openEMS, fork, fcntl or /proc gets from `setup` to an answer."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fdtdgnss import load_result, load_table

DATA = Path(__file__).parents[1] / "data"
NO_BINDINGS = "raise ImportError('there is no openEMS here')"


@pytest.fixture
def windows(shell, tmp_path):
    (tmp_path / "CSXCAD.py").write_text(NO_BINDINGS)
    folders = [DATA / "like-windows", tmp_path, os.environ.get("PYTHONPATH", "")]
    shell.environment["PYTHONPATH"] = os.pathsep.join(map(str, filter(None, folders)))
    shell.environment["FDTDGNSS_CACHE"] = str(tmp_path / "cache")
    shell.environment.pop("FDTDGNSS_OPENEMS_PYTHON", None)
    return shell


def test_the_stand_in_hides_what_it_should(windows):
    script = """
import os, pathlib, signal
__name__ = "fdtdgnss.trial"
for trial in ("import fcntl", "os.fork", "signal.SIGKILL", "pathlib.Path('/proc/stat').open()"):
    try:
        exec(trial)
    except Exception as error:
        print(type(error).__name__)
"""
    errors = subprocess.check_output([sys.executable, "-c", script], env=windows.environment)
    assert errors.split() == [
        b"ModuleNotFoundError",
        *[b"AttributeError"] * 2,
        b"FileNotFoundError",
    ]


def test_setup_selects_the_native_engine_and_a_run_needs_no_more(windows, reference_patch):
    made = windows("setup")
    first, second = made.out.splitlines()
    assert (made.status, made.err) == (0, "")
    assert "No openEMS can be had here" in first and "native engine is selected" in second

    command = "run", reference_patch, "--accuracy", "draft", "-o", "patch.h5"
    solved = windows(*command, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert solved.status == 0 and "on the native engine" in " ".join(solved.out.split())
    assert "engines.native" in solved.err and "engines.openems" not in solved.err
    result = load_result(windows.folder / "patch.h5")
    assert result.engine == result.summary()["engine"] == "native"
    assert result.modes[0].f0_mhz == pytest.approx(1574.1, rel=0.02)


@pytest.mark.slow
def test_doctor_a_batch_and_its_report_work_there(windows, reference_patch):
    assert windows("setup").status == 0
    checked = windows("doctor", "--json")
    assert (checked.status, checked.json["engine"], len(checked.json["rows"])) == (0, "native", 6)
    assert checked.json["default_engine"] == {"engine": "native", "chosen_by": "setup"}
    assert checked.json["other_engines"][0]["solver"] is None
    assert windows("doctor", "--engine", "openems").status == 3

    shutil.copy(reference_patch, windows.folder / "patch.toml")
    (windows.folder / "study.toml").write_text(
        'model = "patch.toml"\naccuracy = "draft"\n'
        "[[study]]\nsweep.length = [29.5, 29.9]\n"
        '[[study]]\naccuracy = "fine"\ntimeout = 0.01\n'
    )
    assert windows("batch", "study.toml", "-o", "out").status == 1
    table = load_table(windows.folder / "out")
    assert table["status"].tolist() == ["ok", "ok", "failed"] and "timeout" in table["reason"][2]
    assert list(windows.temporary.iterdir()) == []
    assert windows("report", "out", "-o", "page.html").status == 0


@pytest.mark.slow
def test_every_module_can_be_imported_there(windows):
    script = """
import fdtdgnss, importlib, pkgutil
for module in pkgutil.walk_packages(fdtdgnss.__path__, "fdtdgnss."):
    if ".openems." not in module.name:
        print(importlib.import_module(module.name).__name__)
"""
    loaded = subprocess.check_output([sys.executable, "-c", script], env=windows.environment)
    assert b"fdtdgnss.studies.batch.worker" in loaded.split()
