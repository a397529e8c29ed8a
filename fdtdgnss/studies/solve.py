"""Solving a scene on one or more grids, with the runs side by side on the cores."""

import math
import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from threading import Event

import numpy as np
from threadpoolctl import threadpool_limits

from fdtdgnss.analysis import huygens, response, sphere
from fdtdgnss.analysis.response import Response
from fdtdgnss.analysis.ringdown import RingDown
from fdtdgnss.conventions import MHZ, wavelength_mm
from fdtdgnss.meshing import Grid, MeshSettings, discretise, make_domains, make_grid
from fdtdgnss.scene import Scene, mirror_axes
from fdtdgnss.solver.job import Face, Job, Pulse
from fdtdgnss.solver.process import Solver, running
from fdtdgnss.solver.runtime import Runtime, find_runtime
from fdtdgnss.studies.cost import check_affordable, run_cost
from fdtdgnss.studies.record import Recording, record
from fdtdgnss.studies.surface import surface_currents

Progress = Callable[[float], None]  # the share of the work that is done

_THREADED_FROM = 40_000  # cells: below this a second thread only slows the solver


@dataclass(frozen=True, eq=False)
class Solution:
    """A scene's response on one grid."""

    settings: MeshSettings
    grid: Grid
    response: Response
    earlier_response: Response  # from the ring-down fit before the accepted one
    box_power: np.ndarray  # through the far-field box at the series' nodes, as [node, driven port]
    cells: int  # solved, in all runs
    runs: int
    seconds: float  # of all runs, added up


@dataclass(frozen=True, eq=False)
class _Part:
    response: Response
    earlier_response: Response
    box_power: np.ndarray
    seconds: float


def solve(
    scene: Scene,
    grids: Sequence[MeshSettings],
    symmetry: bool = True,
    progress: Progress | None = None,
    cores: int | None = None,
) -> list[Solution]:
    cores = cores or available_cores()
    mirrors = mirror_axes(scene) if symmetry else ()
    with threadpool_limits(1):  # the cores belong to the solver
        lines = [make_grid(scene, settings) for settings in grids]
        side_by_side = min(cores, *(check_affordable(grid, len(mirrors)) for grid in lines))
        plans = [_jobs(scene, *pair, mirrors) for pair in zip(lines, grids, strict=True)]
        jobs = [job for plan in plans for job in plan]
        parts = _run_all(jobs, scene, grids[0].band, side_by_side, cores, progress)
    return [
        Solution(
            settings,
            grid,
            response.superpose([parts[job].response for job in plan]),
            response.superpose([parts[job].earlier_response for job in plan]),
            np.sum([parts[job].box_power for job in plan], axis=0),
            sum(job.domain.lattice.grid.cells for job in plan),
            len(plan),
            sum(parts[job].seconds for job in plan),
        )
        for settings, grid, plan in zip(grids, lines, plans, strict=True)
    ]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _jobs(scene: Scene, grid: Grid, settings: MeshSettings, mirrors: tuple[int, ...]) -> list[Job]:
    lattice = discretise(scene, grid, settings.loss_mhz)
    return [
        Job(domain, port, Pulse.covering(settings.band))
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
) -> dict[Job, _Part]:
    runtime, cancel = find_runtime(), Event()
    cost = {job: run_cost(job.domain.lattice.grid) for job in jobs}
    done = dict.fromkeys(jobs, 0.0)

    def run(job: Job) -> _Part:
        def advance(share: float) -> None:
            done[job] = max(done[job], share)

        large = job.domain.lattice.grid.cells > _THREADED_FROM
        threads = max(1, min(4, cores // min(len(jobs), side_by_side))) if large else 1
        part = _run(job, scene, band, runtime, threads, cancel, advance)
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


def _run(
    job: Job,
    scene: Scene,
    band: tuple[float, float],
    runtime: Runtime,
    threads: int,
    cancel: Event,
    progress: Progress,
) -> _Part:
    began = time.perf_counter()
    with running(job, runtime, threads, cancel) as solver:
        recording = record(job, solver, band, progress)
        fields = _read_fields(solver, recording)
    radius = float(np.linalg.norm(np.abs(scene.bounds()).max(axis=1)))
    latest, box_power = _response(recording, recording.fit, band, radius, fields)
    earlier, _ = _response(recording, recording.earlier_fit, band, radius, fields)
    return _Part(latest, earlier, box_power, time.perf_counter() - began)


def _read_fields(solver: Solver, recording: Recording) -> dict[tuple[Face, str], np.ndarray]:
    faces, samples = recording.job.faces, recording.fit.stop
    return {(face, kind): solver.fields(face, kind, samples) for face in faces for kind in "eh"}


def _series_terms(band: tuple[float, float], radius: float) -> int:
    """Enough for the poles that are left to the series, and for an echo from the far rim."""
    swing = 2 * math.pi * radius * (1 / wavelength_mm(band[1]) - 1 / wavelength_mm(band[0]))
    return 9 + math.ceil(1.5 * swing)


def _response(
    recording: Recording,
    fit: RingDown,
    band: tuple[float, float],
    radius: float,
    fields: dict[tuple[Face, str], np.ndarray],
) -> tuple[Response, np.ndarray]:
    job = recording.job
    sharp = fit.lasting & response.is_sharp(fit.poles, band)
    poles, nodes = fit.poles[sharp], response.nodes(band, _series_terms(band, radius))
    f = np.concatenate([poles, nodes])
    current = recording.current(f)[:, None]

    def per_ampere(samples: np.ndarray, delay: float = 0.0) -> np.ndarray:
        """The residues and then the values at the nodes, of a [sample, ...] record."""
        weights = np.vstack([fit.residue_map(sharp, delay), fit.spectrum_map(nodes, delay)])
        return np.tensordot(weights / current, samples[: fit.stop], 1)

    def terms(values: np.ndarray, port_axis: int) -> np.ndarray:
        found = response.coefficients(band, poles, values[: len(poles)], values[len(poles) :])
        return _in_driven_port(found, port_axis, job)

    voltages = per_ampere(recording.voltages.T)
    missed_nh = job.domain.lattice.gaps[job.port].inductance_nh
    voltages[len(poles) :, job.port] += 2j * np.pi * nodes * MHZ * missed_nh * 1e-9
    impedance = terms(voltages, port_axis=2)
    if not job.faces:
        no_power = _in_driven_port(np.zeros(len(nodes)), 1, job)
        return Response(band, poles, impedance, None), no_power

    # The magnetic field is half a time step ahead of the electric one.
    delays = {"e": 0.0, "h": recording.time_step / 2}
    layers, flux = surface_currents(job, lambda face, kind: per_ampere(fields[face, kind], delays[kind]))
    angles = sphere.angles(sphere.sufficient_step(radius, band[1]))
    pattern = terms(huygens.far_field(layers, job.domain.parities, f, *angles), port_axis=1)
    return Response(band, poles, impedance, pattern), _in_driven_port(flux[len(poles) :], 1, job)


def _in_driven_port(values: np.ndarray, axis: int, job: Job) -> np.ndarray:
    """Add the axis of the driven port, with zeros for the ports that other runs drive."""
    ports = len(job.domain.lattice.gaps)
    return np.stack([values * (port == job.port) for port in range(ports)], axis=axis)
