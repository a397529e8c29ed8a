"""One real batch that the tests share, and the means to start and watch others."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from fdtdgnss.studies.batch import batch
from fdtdgnss.studies.batch.plan import checked_jobs

DATA = Path(__file__).parents[1] / "data"


@pytest.fixture(scope="session")
def sweep():
    return DATA / "sweep.toml"


@pytest.fixture(scope="session")
def undisturbed(sweep, tmp_path_factory):
    return batch(sweep, tmp_path_factory.mktemp("undisturbed"))


@pytest.fixture
def finished(undisturbed, tmp_path):
    """A copy of its folder."""
    return shutil.copytree(undisturbed.files.csv.parent, tmp_path / "out")


@pytest.fixture
def emptied(finished):
    """With no results and no table. The plots stay, to save drawing them again."""
    shutil.rmtree(finished / "results")
    for table in finished.glob("sweep.*"):
        table.unlink()
    return finished


@pytest.fixture
def study(tmp_path):
    """Writes a study file, with the reference patch beside it as patch.toml."""
    shutil.copy(DATA / "reference-patch.toml", tmp_path / "patch.toml")

    def write(text, name="study.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def jobs_of(study):
    return lambda text: checked_jobs(study(text), 8e9)[0]


class Processes:
    """Starts programs with a temporary folder of their own, and ends them after the test."""

    def __init__(self, temporary):
        self.temporary, self.started = temporary, []
        temporary.mkdir()

    def start(self, module, *arguments, **options):
        process = psutil.Popen(
            [sys.executable, "-m", module, *map(str, arguments)],
            env=os.environ | {"TMPDIR": str(self.temporary)},
            text=True,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
        )
        self.started.append(process)
        return process

    def batch(self, *arguments):
        return self.start("fdtdgnss", "batch", *arguments, "--json")

    def send(self, process, number=signal.SIGKILL):
        """Only to a living program that was started here, or to a descendant of one.

        Once psutil has seen a process gone, it no longer notices that the pid has a new owner.
        """
        with contextlib.suppress(psutil.NoSuchProcess):
            if process.is_running() and set(self.started) & {process, *process.parents()}:
                process.send_signal(number)

    @staticmethod
    def until(condition):
        deadline = time.monotonic() + 120
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return found

    @staticmethod
    def workers_of(process):
        """A library may start a short-lived helper of its own, which is a child too."""
        workers = []
        for child in process.children():
            with contextlib.suppress(psutil.Error):
                workers += (
                    [child] if "fdtdgnss.studies.batch.worker" in " ".join(child.cmdline()) else []
                )
        return workers

    @staticmethod
    def solvers_of(process):
        solvers = []
        for child in process.children(recursive=True):
            with contextlib.suppress(psutil.Error):
                solvers += [child] if any(p.endswith("worker.py") for p in child.cmdline()) else []
        return solvers

    @staticmethod
    def alive(processes):
        found = []
        for process in processes:
            with contextlib.suppress(psutil.NoSuchProcess):
                found += [process] if process.status() != psutil.STATUS_ZOMBIE else []
        return found


@pytest.fixture
def processes(tmp_path):
    started = Processes(tmp_path / "temporary")
    yield started
    for process in started.started:
        started.send(process)
        process.communicate()
