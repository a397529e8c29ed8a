"""Solving a scene on one or more grids, with the runs side by side on the cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace
from threading import Event

import numpy as np
from threadpoolctl import threadpool_limits

from fdtdgnss.analysis import response
from fdtdgnss.analysis.response import Response
from fdtdgnss.meshing import Grid, MeshSettings, discretise, make_domains, make_grid
from fdtdgnss.result import Pass
from fdtdgnss.scene import Scene, mirror_axes
from fdtdgnss.solver.job import Job, Pulse
from fdtdgnss.solver.runtime import find_runtime
from fdtdgnss.studies.cost import available_cores, runs_that_fit, updates_per_mm
from fdtdgnss.studies.part import Part, solve_job
from fdtdgnss.studies.survey import quiet_edges

Progress = Callable[[float], None]  # the share of the work that is done

_THREADED_FROM = 40_000  # cells: below this a second thread only slows the solver


def solve(
    scene: Scene,
    grids: Sequence[MeshSettings],
    symmetry: bool = True,
    progress: Progress | None = None,
    survey: bool = False,
) -> list[Pass]:
    """A pass for each grid. With `survey`, each also says which edges hold little field."""
    find_runtime()  # fail before the meshing, not after it
    cores = available_cores()
    mirrors = mirror_axes(scene) if symmetry else ()
    with threadpool_limits(1):  # the cores belong to the solver
        lines = [make_grid(scene, settings) for settings in grids]
        side_by_side = max(1, min(cores, *(runs_that_fit(grid, len(mirrors)) for grid in lines)))
        plans = [_jobs(scene, *pair, mirrors, survey) for pair in zip(lines, grids, strict=True)]
        jobs = [job for plan in plans for job in plan]
        parts = _run_all(jobs, scene, grids[0].band, side_by_side, cores, progress)
    return [
        Pass(
            settings,
            grid,
            _joined([parts[job].response for job in plan]),
            _joined([parts[job].earlier_response for job in plan]),
            np.sum([parts[job].box_power for job in plan], axis=0),
            sum(job.domain.lattice.grid.cells for job in plan),
            len(plan),
            sum(parts[job].seconds for job in plan),
            scene.digest(),
            quiet_edges(scene, settings, {job: parts[job] for job in plan}) if survey else None,
        )
        for settings, grid, plan in zip(grids, lines, plans, strict=True)
    ]


def _joined(parts: list[Response]) -> Response:
    """With the pattern rounded as a file stores it, so that a resumed study gives the same."""
    whole = response.superpose(parts)
    return whole if whole.pattern is None else replace(whole, pattern=whole.pattern.astype("c8"))


def _jobs(
    scene: Scene, grid: Grid, settings: MeshSettings, mirrors: tuple[int, ...], survey: bool
) -> list[Job]:
    heights = tuple(sheet.z for sheet in scene.sheets) if survey else ()
    lattice = discretise(scene, grid, settings.loss_mhz)
    return [
        Job(domain, port, Pulse.covering(settings.band), heights)
        for domain in make_domains(lattice, scene, settings, mirrors)
        for port in range(len(scene.ports))
        if domain.drive(port).columns  # a port on a mirror plane has no odd part
    ]


def _run_all(
    jobs: list[Job],
    scene: Scene,
    band: tuple[float, float],
    side_by_side: int,
    cores: int,
    progress: Progress | None,
) -> dict[Job, Part]:
    runtime, cancel = find_runtime(), Event()
    cost = {job: updates_per_mm(job.domain.lattice.grid) for job in jobs}
    radius = float(np.linalg.norm(np.abs(scene.bounds()).max(axis=1)))
    done = dict.fromkeys(jobs, 0.0)

    def run(job: Job) -> Part:
        def advance(share: float) -> None:
            done[job] = max(done[job], share)

        large = job.domain.lattice.grid.cells > _THREADED_FROM
        threads = max(1, min(4, cores // min(len(jobs), side_by_side))) if large else 1
        part = solve_job(job, band, radius, runtime, threads, cancel, advance)
        advance(1.0)
        return part

    with ThreadPoolExecutor(side_by_side) as pool:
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
