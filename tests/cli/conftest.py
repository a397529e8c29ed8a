"""The command line as a user runs it: a process of its own, in an empty folder."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest


def _refuse(constant):
    raise AssertionError(f"{constant} is not JSON")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=_refuse)


class Shell:
    def __init__(self, root: Path):
        self.folder, self.temporary = root / "work", root / "temporary"
        self.folder.mkdir()
        self.temporary.mkdir()
        self.environment = os.environ | {
            "TMPDIR": str(self.temporary),
            "FDTDGNSS_CONFIG": str(root / "config"),
            "COLUMNS": "80",
            "PYTHONIOENCODING": "utf-8",
        }

    def start(self, *arguments, env=None, **options):
        return subprocess.Popen(
            [sys.executable, "-m", "fdtdgnss", *map(str, arguments)],
            cwd=self.folder,
            env=self.environment | (env or {}),
            encoding="utf-8",
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
        )

    def __call__(self, *arguments, **options):
        with self.start(*arguments, **options) as process:
            try:
                out, err = process.communicate(timeout=300)
            finally:
                process.kill()
        assert "Traceback" not in err
        assert "\x1b" not in f"{out}{err}"
        return Outcome(process.returncode, out, err)

    def files(self):
        return sorted(path.name for path in (*self.folder.iterdir(), *self.temporary.iterdir()))


@pytest.fixture
def shell(tmp_path):
    return Shell(tmp_path)


@pytest.fixture
def no_solver(shell):
    """A shell in which any attempt to solve ends with status 3."""
    shell.environment["FDTDGNSS_OPENEMS_PYTHON"] = str(shell.folder / "missing-python")
    return shell
