"""Whole commands on both engines, against the wall time of a plain openEMS script.

Run it on an idle machine. It takes about five times as long as that script. With `--quick` it
leaves out the cases that have no target of their own.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import psutil

from fdtdgnss import load_result
from fdtdgnss.engines.choice import ENGINES
from fdtdgnss.engines.openems.runtime import find_runtime

HERE = Path(__file__).resolve().parent
REFERENCE = str(HERE.parent / "tests" / "data" / "reference-patch.toml")
SAVED = str(HERE.parent / "tests" / "data" / "released" / "version-1.h5")
PROGRAM = (sys.executable, "-m", "fdtdgnss")
LIMIT_MHZ = 1574.1
MOST_MEMORY = 1e9
REPEATED_BELOW_SECONDS = 60
TICKS_PER_READING = 40  # a reading of the memory takes its time from the solver
TEN_FREQUENCIES = f"frequencies={[1530.42 + 10 * n for n in range(10)]}"


@dataclass(frozen=True)
class Case:
    name: str
    command: tuple[str, ...]
    speed_up: float = 0  # the least that passes, on openEMS
    f0_margin: float | None = None  # from LIMIT_MHZ; without one, the model must not miss its goal
    native_speed_up: float = 0
    gain: float = 0  # of the native engine over openEMS


def run_of(model: str, speed_up: float = 0, gain: float = 0, *options: str) -> Case:
    arguments = ("run", model, *options)
    return Case(f"`{' '.join(arguments)}`", (*PROGRAM, *arguments), speed_up, gain=gain)


CASES = (
    Case("`run` reference patch", (*PROGRAM, "run", REFERENCE), 30, 0.001, 60),
    Case("with ten frequencies", (*PROGRAM, "run", REFERENCE, "--set", TEN_FREQUENCIES), 0, 0.001),
    Case("`converge` it to 0.05 %", (*PROGRAM, "converge", REFERENCE), 5, 0.0005),
    run_of("gps-l1-patch", 6, 4),
    run_of("gps-l1-patch", 0, 6, "--accuracy", "fine"),
    *map(run_of, ["folded-slot-cp", "filter-lp-capmode", "qha-quarter-wave-3strip", "choke-ring"]),
)


@dataclass(frozen=True, order=True)
class Measured:
    seconds: float
    memory: int  # the peak of all processes together
    own_seconds: float  # of processor time, without the child processes
    output: str


def measure(command: list[str], folder: str, environment: dict[str, str] | None = None) -> Measured:
    with tempfile.TemporaryFile("w+") as output:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=subprocess.DEVNULL
        )
        # Until it is waited for, an ended process still tells its times.
        for tick in count():
            if process.status() == psutil.STATUS_ZOMBIE:
                break
            if tick % TICKS_PER_READING == 0:
                peak = max(peak, tree_memory(process))
            time.sleep(0.01)
        seconds, times = time.perf_counter() - began, process.cpu_times()
        if process.wait():
            sys.exit(f"{' '.join(command)} ended with status {process.returncode}")
        output.seek(0)
        return Measured(seconds, peak, times.user + times.system, output.read())


def median_of(command: list[str], folder: str) -> Measured:
    first = measure(command, folder)
    if first.seconds > REPEATED_BELOW_SECONDS:
        return first
    runs = [first]
    for _ in range(2):
        Path(folder, "result.h5").unlink(missing_ok=True)  # `converge` would continue from it
        runs.append(measure(command, folder))
    return sorted(runs)[1]


def tree_memory(process: psutil.Process) -> int:
    try:
        return sum(one.memory_info().rss for one in [process, *process.children(recursive=True)])
    except psutil.Error:
        return 0


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def solved(case: Case, engine: str) -> tuple[Measured, bool]:
    """And whether the answer is right."""
    with tempfile.TemporaryDirectory() as folder:
        found = median_of([*case.command, "--engine", engine, "-o", "result.h5"], folder)
        result = load_result(Path(folder, "result.h5"))
    right = result.summary()["goal_met"] is not False
    if case.f0_margin:
        right = abs(result.modes[0].f0_mhz / LIMIT_MHZ - 1) <= case.f0_margin
    return found, right and found.memory < MOST_MEMORY


def passes(case: Case, baseline: float) -> bool:
    (slow, right), (quick, also_right) = (solved(case, engine) for engine in ENGINES)
    ratios = {
        "openems": (baseline / slow.seconds, case.speed_up),
        "native": (baseline / quick.seconds, case.native_speed_up),
        "gain": (slow.seconds / quick.seconds, case.gain),
    }
    shown = [f"{ratio:.1f}" + f" ({target})" * bool(target) for ratio, target in ratios.values()]
    passed = right and also_right and all(ratio >= target for ratio, target in ratios.values())
    row(
        *(case.name, f"{slow.seconds:.1f}", shown[0], f"{quick.seconds:.2f}", *shown[1:]),
        f"{slow.own_seconds:.2f}",
        f"{slow.memory / 1e6:.0f} and {quick.memory / 1e6:.0f}",
        "pass" if passed else "FAIL",
    )
    return passed


def main(quick: bool) -> int:
    runtime = find_runtime()
    with tempfile.TemporaryDirectory() as folder:
        script = [*runtime.command, str(HERE / "plain_openems.py")]
        plain = measure(script, folder, runtime.environment())
        answers = {
            arguments[0]: median_of([*PROGRAM, *arguments], folder).seconds
            for arguments in [["--help"], ["list"], ["inspect", SAVED]]
        }
    print(f"The plain script gives {json.loads(plain.output.splitlines()[-1])['f0_mhz']:.2f} MHz.")
    print(", ".join(f"`{name}` takes {seconds:.1f} s" for name, seconds in answers.items()))
    print(f"It takes B = {plain.seconds:.1f} s and {plain.memory / 1e6:.0f} MB.")
    heads = ["openEMS, s", "B over that", "native, s", "B over that", "native's gain"]
    row("", *heads, "our Python, s", "memory, MB", "")
    row(*["---"] * 9)
    cases = [case for case in CASES if case.speed_up or case.gain or not quick]
    verdicts = [passes(case, plain.seconds) for case in cases]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    os.environ["FDTDGNSS_SOLVE_CACHE"] = "off"
    sys.exit(main("--quick" in sys.argv[1:]))
