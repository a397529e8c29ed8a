"""Solving a scene on one or more grids, with the runs side by side on the cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import ExitStack
from queue import SimpleQueue
from threading import Event

from threadpoolctl import threadpool_limits

from fdtdgnss.meshing import MeshSettings
from fdtdgnss.result import Pass
from fdtdgnss.scene import Scene
from fdtdgnss.solver.conformance import conforming_runtime
from fdtdgnss.solver.job import Job
from fdtdgnss.solver.launcher import Launcher, launcher_for
from fdtdgnss.solver.machine import available_cores
from fdtdgnss.studies.cost import runs_that_fit, updates_per_mm
from fdtdgnss.studies.deep_walls import deep_grid, needs_deep_walls
from fdtdgnss.studies.losses import coarse_pair, with_both_losses
from fdtdgnss.studies.part import Part, solve_job
from fdtdgnss.studies.plan import Plan

Progress = Callable[[float], None]  # the share of the work that is done

_THREADED_FROM = 300_000  # cells: below this, threads lose more in waiting than they gain
_MOST_THREADS = 4


def solve(
    scene: Scene,
    grids: Sequence[MeshSettings],
    symmetry: bool = True,
    progress: Progress | None = None,
    survey: bool = False,
) -> list[Pass]:
    """A pass for each grid. With `survey`, each also says which edges hold little field."""
    return solve_several([(scene, grids)], symmetry, progress, survey)[0]


def solve_several(
    problems: Sequence[tuple[Scene, Sequence[MeshSettings]]],
    symmetry: bool = True,
    progress: Progress | None = None,
    survey: bool = False,
) -> list[list[Pass]]:
    """`solve` for each scene, with the cores shared among all.

    `progress` starts afresh if a grid must be solved again with deep walls.
    """
    conforming_runtime()  # fail before the meshing, not after it
    pairs = [coarse_pair(scene, grids[0]) for scene, grids in problems]
    asked = {
        (n, settings): scene
        for n, (scene, grids) in enumerate(problems)
        for settings in [*grids, *pairs[n]]
    }

    def solved(wanted: list[tuple[Scene, MeshSettings]]) -> list[Pass]:
        with threadpool_limits(1):
            plans = [Plan.of(scene, settings, symmetry, survey) for scene, settings in wanted]
        return solve_plans(plans, progress)

    first = solved([(scene, settings) for (_, settings), scene in asked.items()])
    passes = dict(zip(asked, first, strict=True))
    again = {key for key, scene in asked.items() if needs_deep_walls(scene, passes[key])}
    # The two grids whose losses are compared must have the same walls.
    again |= {(n, one) for n, settings in again if settings in pairs[n] for one in pairs[n]}
    if keys := [key for key in asked if key in again]:
        deep = [(asked[key], deep_grid(asked[key], key[1], symmetry)) for key in keys]
        passes.update(zip(keys, solved(deep), strict=True))

    families = []
    for n, (_, grids) in enumerate(problems):
        own, coarse = ([passes[n, settings] for settings in some] for some in (grids, pairs[n]))
        families.append([with_both_losses(one, *coarse) for one in own] if coarse else own)
    return families


def solve_plans(plans: Sequence[Plan], progress: Progress | None = None) -> list[Pass]:
    cores = available_cores()
    side_by_side = max(1, min(cores, *(runs_that_fit(p.grid, len(p.mirrors)) for p in plans)))
    with threadpool_limits(1):  # the cores belong to the solver
        parts = _run_all(plans, side_by_side, cores, progress)
    return [plan.joined(parts) for plan in plans]


def threads_for(cells: int, cores: int, side_by_side: int) -> int:
    """Never more threads than cores: each step waits for the slowest of them."""
    return min(_MOST_THREADS, cores // side_by_side) if cells > _THREADED_FROM else 1


def _run_all(
    plans: Sequence[Plan], side_by_side: int, cores: int, progress: Progress | None
) -> dict[Job, Part]:
    jobs = {job: plan for plan in plans for job in plan.jobs}
    runtime, cancel = conforming_runtime(), Event()
    cost = {job: updates_per_mm(job.domain.lattice.grid) for job in jobs}
    done = dict.fromkeys(jobs, 0.0)
    side_by_side = min(side_by_side, len(jobs))
    idle: SimpleQueue[Launcher] = SimpleQueue()

    def run(job: Job) -> Part:
        def advance(share: float) -> None:
            done[job] = max(done[job], share)

        threads = threads_for(job.domain.lattice.grid.cells, cores, side_by_side)
        plan, launcher = jobs[job], idle.get()
        with ExitStack() as borrowed:
            borrowed.callback(idle.put, launcher)
            band, radius = plan.settings.band, plan.radius
            part = solve_job(job, band, radius, launcher, threads, cancel, advance, borrowed.close)
        advance(1.0)
        return part

    # With one more thread, the next run starts while the last is analysed.
    with ExitStack() as launchers, ThreadPoolExecutor(side_by_side + 1) as pool:
        for _ in range(side_by_side):
            idle.put(launchers.enter_context(launcher_for(runtime)))
        try:
            futures = {job: pool.submit(run, job) for job in sorted(jobs, key=lambda j: -cost[j])}
            pending = set(futures.values())
            while pending:
                finished, pending = wait(pending, timeout=0.1, return_when=FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                if progress:
                    progress(sum(cost[job] * done[job] for job in jobs) / sum(cost.values()))
        finally:
            cancel.set()
            pool.shutdown(cancel_futures=True)
    return {job: future.result() for job, future in futures.items()}
