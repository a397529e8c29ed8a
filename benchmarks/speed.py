"""Whole commands against B, the wall time of a plain openEMS script for the reference patch.

Run it on an idle machine. It takes about five minutes, most of them the baseline's.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from fdtdgnss.solver.runtime import find_runtime

HERE = Path(__file__).resolve().parent
REFERENCE = str(HERE.parent / "tests" / "data" / "reference-patch.toml")
LIMIT_MHZ = 1574.1
MOST_MEMORY = 1e9


@dataclass(frozen=True)
class Case:
    name: str
    arguments: tuple[str, ...]
    speed_up: float  # the least that passes
    f0_margin: float | None = None  # from LIMIT_MHZ; without one, the model must meet its goal


CASES = (
    Case("`run` reference patch", ("run", REFERENCE), 15, 0.001),
    Case("`converge` it to 0.05 %", ("converge", REFERENCE, "--tolerance", "0.05%"), 2, 0.0005),
    Case("`run gps-l1-patch`", ("run", "gps-l1-patch"), 2),
)


def measure(
    command: list[str], environment: dict[str, str] | None = None
) -> tuple[float, int, str]:
    """Wall seconds, the peak memory of the whole process tree, and standard output."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=subprocess.DEVNULL
        )
        while process.poll() is None:
            peak = max(peak, tree_memory(process))
            time.sleep(0.05)
        seconds = time.perf_counter() - began
        if process.returncode:
            sys.exit(f"{' '.join(command)} ended with status {process.returncode}")
        output.seek(0)
        return seconds, peak, output.read()


def tree_memory(process: psutil.Process) -> int:
    try:
        return sum(one.memory_info().rss for one in [process, *process.children(recursive=True)])
    except psutil.Error:
        return 0


def main() -> int:
    runtime = find_runtime()
    command = [*runtime.command, str(HERE / "plain_openems.py")]
    baseline, memory, output = measure(command, runtime.environment())
    f0 = json.loads(output.splitlines()[-1])["f0_mhz"]
    print("| command | seconds | B / seconds | memory, MB | f0, MHz | verdict |")
    print("|---|---|---|---|---|---|")
    print(f"| plain openEMS script (B) | {baseline:.1f} | 1 | {memory / 1e6:.0f} | {f0:.2f} | |")

    passed = []
    for case in CASES:
        command = [sys.executable, "-m", "fdtdgnss", *case.arguments, "-o", "result.h5", "--json"]
        times, memories, outputs = zip(*(measure(command) for _ in range(3)), strict=True)
        seconds, summary = statistics.median(times), json.loads(outputs[0])
        right = summary["goal_met"]
        if case.f0_margin:
            right = abs(summary["modes"][0]["f0_mhz"] / LIMIT_MHZ - 1) <= case.f0_margin
        passed.append(right and baseline / seconds >= case.speed_up and max(memories) < MOST_MEMORY)
        modes = ", ".join(f"{m['f0_mhz']:.2f} ± {m['f0_mhz_err']:.2f}" for m in summary["modes"])
        print(
            f"| {case.name} | {seconds:.1f} | {baseline / seconds:.1f} | {max(memories) / 1e6:.0f} "
            f"| {modes} | {'pass' if passed[-1] else 'FAIL'} |",
            flush=True,
        )
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
