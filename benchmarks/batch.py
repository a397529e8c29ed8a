"""A batch of drafts against the same runs one by one on one core, and the cost of resuming.

Run it on an idle Linux machine with two cores or more. It takes about four minutes, and 4 GB of
temporary disk space.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fdtdgnss.engines import find_engine
from fdtdgnss.engines.machine import available_cores
from fdtdgnss.simulation.simulate import run
from fdtdgnss.studies.batch.plan import checked_jobs, make_plan
from fdtdgnss.studies.batch.store import Store
from fdtdgnss.studies.batch.tasks import Answer

REFERENCE = Path(__file__).resolve().parents[1] / "tests" / "data" / "reference-patch.toml"
MOST_RATIO = 0.6
MOST_GROWTH = 1.25  # of the time for each job, from the smaller resume to the larger


def timed(*arguments: object, one_core: bool = False) -> tuple[float, dict]:
    def pin() -> None:
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    command = [sys.executable, "-m", "fdtdgnss", *map(str, arguments), "--json"]
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, preexec_fn=pin if one_core else None)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return time.perf_counter() - began, json.loads(done.stdout)


def write_study(folder: Path, jobs: int) -> tuple[Path, list[float]]:
    lengths = [round(29 + n / jobs, 6) for n in range(jobs)]
    study = folder / "study.toml"
    model = shutil.copy(REFERENCE, folder / "patch.toml").name
    study.write_text(f'model = "{model}"\naccuracy = "draft"\n[sweep]\nlength = {lengths}\n')
    return study, lengths


def against_one_by_one(folder: Path, jobs: int) -> bool:
    study, lengths = write_study(folder, jobs)
    command = ("run", REFERENCE, "--accuracy", "draft", "-o", folder / "one.h5", "--set")
    alone = sum(timed(*command, f"length={length}", one_core=True)[0] for length in lengths)
    together, counts = timed("batch", study, "-o", folder / "out")
    passed = counts["done"] == jobs and together / alone <= MOST_RATIO
    print(f"| {jobs} drafts, one by one on one core | {alone:.1f} | | |")
    print(
        f"| the same as a batch on {available_cores()} cores, with table and plot | {together:.1f} "
        f"| {together / alone:.2f} of that | {'pass' if passed else 'FAIL'} |",
        flush=True,
    )
    return passed


def resume(folder: Path, jobs: int) -> float:
    """Solving them would take hours, so one real result is stored under every job's key."""
    study, _ = write_study(folder, jobs)
    result, store = run(REFERENCE, "draft"), Store(folder / "out")
    result.save(folder / "one.h5")
    answer = Answer("ok", "", result.summary(), {".h5": (folder / "one.h5").read_bytes()})
    store.prepare()
    versions = {find_engine().name: find_engine().version}
    for key in make_plan(*checked_jobs(study, 1e12), None, versions).keys:
        store.save(key, "", answer)
    seconds, counts = timed("batch", study, "-o", store.folder)
    if counts["cached"] != jobs:
        sys.exit(f"only {counts['cached']} of {jobs} jobs were taken as finished")
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drafts", type=int, default=20)
    parser.add_argument("--resume", type=int, nargs=2, default=[1000, 10_000], metavar="JOBS")
    sizes = parser.parse_args()
    print("| what | seconds | | verdict |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        passed = against_one_by_one(Path(folder), sizes.drafts)
    each = []
    for jobs in sizes.resume:
        with tempfile.TemporaryDirectory() as folder:
            seconds = resume(Path(folder), jobs)
        each.append(seconds / jobs)
        linear = each[-1] <= MOST_GROWTH * each[0]
        verdict = "" if len(each) == 1 else "pass" if linear else "FAIL"
        print(
            f"| resuming {jobs:,} finished jobs, with table and plot | {seconds:.1f} "
            f"| {1000 * each[-1]:.1f} ms a job | {verdict} |",
            flush=True,
        )
    return 0 if passed and linear else 1


if __name__ == "__main__":
    os.environ["FDTDGNSS_SOLVE_CACHE"] = "off"
    sys.exit(main())
