"""Compiles the native engine, for a wheel and for an editable install. Run it to do so by hand.

The compiler is a Python package that pip fetches for the build, so the machine needs none.
"""

import subprocess
import sys
import sysconfig
import tempfile
import zlib
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parent
SOURCE = ROOT / "fdtdgnss" / "engines" / "native" / "stepping.c"
FLAGS = (
    "-O2",
    "-mcpu=baseline",  # wider vectors are chosen when it runs
    "-ffp-contract=off",  # the same bits with and without them
    "-shared",
    "-fPIC",
    "-s",
    "-Wall",
)


def compile_engine() -> Path:
    """`library.py` looks for this name."""
    built = SOURCE.with_name(f"stepping-{zlib.crc32(SOURCE.read_bytes()):08x}.bin")
    with tempfile.TemporaryDirectory(dir=SOURCE.parent) as folder:
        fresh = Path(folder, built.name)
        zig = [sys.executable, "-m", "ziglang", "cc"]
        subprocess.run([*zig, *FLAGS, "-o", fresh, SOURCE], check=True)
        fresh.replace(built)  # a program that has the old one loaded goes on with it
    for stale in set(SOURCE.parent.glob("stepping-*.bin")) - {built}:
        stale.unlink()
    return built


class NativeEngine(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["artifacts"].append(compile_engine().relative_to(ROOT).as_posix())
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")


if __name__ == "__main__":
    compile_engine()
