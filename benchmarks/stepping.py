"""Cell updates a second on both engines, and how the native one scales. Run it on an idle machine.

A run is as long as its ring-down needs, and its set-up, absorbers and monitors count. The limit is
the native loop in an empty metal box of the same cells.
"""

import os
import signal
import subprocess
import sys
import time
import tracemalloc
from dataclasses import replace
from threading import Event

from threadpoolctl import threadpool_limits

from fdtdgnss import load_model
from fdtdgnss.engines import find_engine, using
from fdtdgnss.engines.job import Job
from fdtdgnss.meshing import Lattice
from fdtdgnss.simulation.family import base_settings, grids_for
from fdtdgnss.simulation.plan import Plan
from fdtdgnss.simulation.record import record

MODELS = ("gps-l1-patch", "filter-lp-capmode", "qha-quarter-wave-3strip")
SMALL, LARGE = 1.75, 4.25  # densities that give gps-l1-patch 100,000 cells and a million


def first_run(name: str, density: float | None = None) -> tuple[Job, int]:
    """Of the finest grid of a normal run, with the samples that it takes."""
    model = load_model(name)
    finest = grids_for(model, "normal")[-1]
    settings = replace(base_settings(model), density=density) if density else finest
    plan = Plan.of(model.scene(), settings, symmetry=True, survey=False)
    job = next(iter(plan.jobs))
    with using("native"), find_engine().loaded() as start, start(job, 2, Event()) as run:
        return job, record(job, run, model.band, plan.radius, lambda _: None).fit.stop


def emptied(job: Job) -> Job:
    lattice = job.domain.lattice
    walls = tuple(tuple(k.replace("pml", "pec") for k in pair) for pair in job.domain.boundaries)
    vacuum = replace(Lattice.empty(lattice.grid, lattice.loss_mhz), gaps=lattice.gaps)
    empty = replace(job, domain=replace(job.domain, lattice=vacuum, boundaries=walls, box=None))
    vars(empty)["time_step"] = job.time_step / 2  # the antenna's media may have slowed the wave
    return empty


def rates(job: Job, samples: int, engine: str = "native", threads: int = 1) -> tuple[float, float]:
    """Million updates for each second of processor time, and of the clock."""
    before, began = sum(os.times()[:4]), time.perf_counter()
    with using(engine), find_engine().loaded() as start, start(job, threads, Event()) as run:
        list(run.wait_for(samples))
        run.voltages(samples)
        run.finish()
        for monitor in job.monitors:
            for kind in "eh":
                run.fields(monitor, kind, samples)
    millions = job.domain.lattice.grid.cells * samples * job.pulse.stride(job.time_step) / 1e6
    return millions / (sum(os.times()[:4]) - before), millions / (time.perf_counter() - began)


def seconds_to_stop() -> float:
    """From Ctrl-C to the end of the command, in the middle of its largest run."""
    command = ["run", MODELS[2], "--accuracy", "fine", "--engine", "native"]
    with subprocess.Popen(
        [sys.executable, "-m", "fdtdgnss", *command], stderr=subprocess.DEVNULL
    ) as process:
        time.sleep(3)
        assert process.poll() is None
        process.send_signal(signal.SIGINT)
        began = time.perf_counter()
    return time.perf_counter() - began


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main() -> int:
    verdicts = []

    def judged(passed: bool) -> str:
        verdicts.append(passed)
        return "pass" if passed else "FAIL"

    row("", "cells", "openEMS", "native", "ratio, 8 or more", "empty box", "")
    row(*["---"] * 7)
    for name in MODELS:
        job, samples = first_run(name)
        slow, quick = (rates(job, samples, engine)[0] for engine in ("openems", "native"))
        limit = rates(emptied(job), samples)[0]
        figures = f"{slow:.0f}", f"{quick:.0f}", f"{quick / slow:.1f}", f"{limit:.0f}"
        row(name, f"{job.domain.lattice.grid.cells:,}", *figures, judged(quick / slow >= 8))

    small, large = (first_run(MODELS[0], density) for density in (SMALL, LARGE))
    few, many = (job.domain.lattice.grid.cells for job, _ in (small, large))
    alone, paired = rates(*large), rates(*large, threads=2)
    tracemalloc.start()
    rates(*large, threads=2)
    size = tracemalloc.get_traced_memory()[1] / many
    gain, cost, delay = paired[1] / alone[1], rates(*small)[0] / alone[0], seconds_to_stop()
    print(f"{many:,} cells are {gain:.2f} times faster on two cores: {judged(gain >= 1.5)}")
    print(f"They take {size:.0f} bytes a cell at the peak: {judged(size < 200)}")
    print(f"An update costs {cost:.2f} times as much as with {few:,}: {judged(cost <= 2)}")
    print(f"Ctrl-C stops a command in {delay:.2f} s: {judged(delay < 1)}")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    os.environ["FDTDGNSS_SOLVE_CACHE"] = "off"
    with threadpool_limits(1):
        sys.exit(main())
