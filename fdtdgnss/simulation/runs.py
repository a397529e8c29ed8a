"""The runs of several plans, side by side on the cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import ExitStack
from queue import SimpleQueue
from threading import Event

from fdtdgnss.engines import find_engine
from fdtdgnss.engines.interface import Start
from fdtdgnss.engines.job import Job
from fdtdgnss.engines.machine import available_cores
from fdtdgnss.result import Pass
from fdtdgnss.simulation.cost import runs_that_fit, work_of
from fdtdgnss.simulation.pace import pace
from fdtdgnss.simulation.part import Part, solve_job
from fdtdgnss.simulation.plan import Plan

Progress = Callable[[float], None]  # the share of the work that is done


def solve_plans(
    plans: Sequence[Plan],
    progress: Progress | None = None,
    on_pass: Callable[[Plan, Pass], None] | None = None,
) -> list[Pass]:
    """`on_pass` gets each pass that is complete, even if another run fails or is interrupted."""
    passes: dict[Plan, Pass] = {}

    def collect(parts: dict[Job, Part]) -> None:
        for plan in plans:
            if plan not in passes and plan.jobs.keys() <= parts.keys():
                passes[plan] = plan.joined(parts)
                if on_pass:
                    on_pass(plan, passes[plan])

    room = min(runs_that_fit(plan.grid, len(plan.mirrors)) for plan in plans)
    _run_all(plans, room, progress, collect)
    return [passes[plan] for plan in plans]


def _run_all(
    plans: Sequence[Plan],
    room: int,
    progress: Progress | None,
    collect: Callable[[dict[Job, Part]], None],
) -> None:
    jobs = {job: plan for plan in plans for job in plan.jobs}
    engine, cancel = find_engine(), Event()
    engine.check()
    work = {j: work_of(p.scene, j.domain.lattice.grid, p.settings) for j, p in jobs.items()}
    cost = {job: pace().seconds(work[job]) for job in jobs}
    done, cores = dict.fromkeys(jobs, 0.0), available_cores()
    side_by_side, _ = pace().schedule(list(work.values()), cores, room)
    threads = {job: pace().threads(work[job].cells, cores, side_by_side) for job in jobs}
    idle: SimpleQueue[Start] = SimpleQueue()
    parts: dict[Job, Part] = {}

    def run(job: Job) -> None:
        def advance(share: float) -> None:
            done[job] = max(done[job], share)

        plan, start = jobs[job], idle.get()
        with ExitStack() as borrowed:
            borrowed.callback(idle.put, start)
            band, radius = plan.settings.band, plan.radius
            part = solve_job(
                job, band, radius, start, threads[job], cancel, advance, borrowed.close
            )
        parts[job] = part
        advance(1.0)

    # With one more thread, the next run starts while the last is analysed.
    with ExitStack() as loaded, ThreadPoolExecutor(side_by_side + 1) as pool:
        for _ in range(side_by_side):
            idle.put(loaded.enter_context(engine.loaded()))
        try:
            pending = {pool.submit(run, job) for job in sorted(jobs, key=lambda j: -cost[j])}
            while pending:
                finished, pending = wait(pending, timeout=0.25, return_when=FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                collect(parts.copy())
                if progress:
                    progress(sum(cost[job] * done[job] for job in jobs) / sum(cost.values()))
        finally:
            cancel.set()
            pool.shutdown(cancel_futures=True)
            collect(parts)
