"""What we assume of openEMS, tried on the one that is there.

A job leans on details that no release promises, and a change in any would give a plausible wrong
number. So each check solves a tiny lattice that depends on one of them, and compares the record
with Yee's equations stepped plainly.
"""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from threading import Event

import numpy as np

from fdtdgnss.conventions import MM
from fdtdgnss.engines.openems.absorber import SHAPED_CELLS
from fdtdgnss.engines.openems.job import Job
from fdtdgnss.engines.openems.launcher import Launcher, launcher_for
from fdtdgnss.engines.openems.plain_stepping import stepped
from fdtdgnss.engines.openems.polar_job import PolarJob
from fdtdgnss.engines.openems.process import running
from fdtdgnss.engines.openems.pulse import Pulse
from fdtdgnss.engines.openems.runtime import (
    PYTHON_SETTING,
    Runtime,
    find_runtime,
    remember_conformance,
)
from fdtdgnss.errors import SolverError
from fdtdgnss.meshing import Domain, Grid, Lattice, PolarGrid
from fdtdgnss.meshing.domain import Wall
from fdtdgnss.meshing.lattice import Gap

_F_MHZ = 1500.0
_PULSE = Pulse.covering((_F_MHZ, _F_MHZ))
_SAMPLES = 32  # the pulse, and a little more
_ROUNDING = 1e-3  # of a record's peak; versions differ by 1e-4 in how the pulse ends
_REFLECTION = 1e-2
_METAL: tuple[Wall, Wall] = ("pec", "pec")


@dataclass(frozen=True)
class Check:
    name: str
    limit: float
    deviation: float | None  # the largest, over the record's peak; None if there was no record
    failure: str = ""  # why there was none

    @property
    def passed(self) -> bool:
        return self.deviation is not None and self.deviation <= self.limit


def conforming_runtime() -> Runtime:
    """The solver. An unknown one has to pass the checks before its first use."""
    runtime = find_runtime()
    if not runtime.conforms and (problem := fault_of(runtime)):
        raise SolverError(f"{problem} {way_out(runtime)}")
    return runtime


@cache
def fault_of(runtime: Runtime) -> str | None:
    """A sentence on the first check that fails. Success is remembered."""
    with closing(checks(runtime)) as each:
        problem = complaint(runtime, each)
    if problem is None:
        remember_conformance(runtime)
    return problem


def complaint(runtime: Runtime, done: Iterable[Check]) -> str | None:
    failed = next((check for check in done if not check.passed), None)
    if failed is None:
        return None
    how = failed.failure.removesuffix(". `fdtdgnss doctor` tests it.")
    if failed.deviation is not None:
        how = f"its record is off by {failed.deviation:.2%}, and {failed.limit:.1%} is allowed"
    return (
        f"openEMS {runtime.version} ({runtime.origin}) does not work as fdtdgnss needs. "
        f'It failed the check "{failed.name}": {how}.'
    )


def way_out(runtime: Runtime) -> str:
    if runtime.private_root:
        return f"Delete {runtime.private_root}, and run `fdtdgnss setup` again."
    unset = f", and unset {PYTHON_SETTING}" if PYTHON_SETTING in runtime.origin else ""
    return f"Run `fdtdgnss setup` to get a private copy that does{unset}."


def checks(runtime: Runtime) -> Generator[Check, None, None]:
    """Each leans on those before it, so the first to fail names the cause."""
    with launcher_for(runtime) as launcher:
        for name, (problem, limit) in _PROBLEMS.items():
            try:
                yield Check(name, limit, _deviation(*problem(), launcher))
            except SolverError as error:
                yield Check(name, limit, None, str(error))


def _deviation(job: Job, plain: Domain, launcher: Launcher) -> float:
    """Of the ports' voltages, and of E and H on the surveyed planes."""
    with running(job, launcher, 1, Event()) as solver:
        for _ in solver.wait_for(_SAMPLES):
            pass
        found = list(solver.voltages(_SAMPLES)[: job.ports])
        (_, current), stride = solver.current(), round(solver.interval() / job.time_step)
        solver.finish()
        found += [solver.fields(at, kind, _SAMPLES) for at in job.planes.values() for kind in "eh"]

    steps = stepped(plain, current, job.time_step)
    e, h = np.array(list(islice(steps, 0, (_SAMPLES - 1) * stride + 1, stride))).swapaxes(0, 1)
    expected = [-e[:, 2, *gap.node(gap.columns[0], gap.bottom)] for gap in plain.lattice.gaps]
    grid = plain.lattice.grid
    for plane in job.planes.values():
        spans = [slice(low, high + 1) for low, high in zip(plane.low, plane.high, strict=True)]
        for field, dual in ((e, False), (h, True)):
            lengths = np.array(
                [np.broadcast_to(grid.lengths(a, dual), grid.shape) for a in range(3)]
            )
            expected.append((field / (lengths * MM))[:, :, *spans])
    pairs = zip(found, expected, strict=True)
    return max(float(np.abs(one - right).max() / np.abs(right).max()) for one, right in pairs)


def _vacuum(grid: Grid, *ports: tuple[int, int, int]) -> Lattice:
    gaps = [Gap(((i, j, 1.0),), k, k + 1) for i, j, k in ports]
    return replace(Lattice.empty(grid, _F_MHZ), gaps=gaps)


def _box(low_wall: Wall = "pec") -> Domain:
    """With uneven cells. Its planes are square, so that only the values tell x from y."""
    steps = np.random.default_rng(0).uniform(12, 20, (3, 8))
    x, y, z = steps.cumsum(axis=1)
    lattice = _vacuum(Grid((x, y, z[:6])), (2, 3, 2), (5, 2, 3))
    return Domain(lattice, ((low_wall, "pec"), _METAL, _METAL), 0, (0, 0, 0), None)


def _pulse() -> tuple[Job, Domain]:
    box = _box()
    return Job(box, 0, _PULSE), box


def _dump_order() -> tuple[Job, Domain]:
    box = _box()
    return Job(box, 0, _PULSE, surveyed=(box.lattice.grid.lines[2][3],)), box


def _material_sampling() -> tuple[Job, Domain]:
    """Every edge and every face has a medium of its own."""
    box, random = _box(), np.random.default_rng(1)
    lattice = box.lattice
    for medium in (lattice.eps, lattice.mu):
        medium[:] = random.uniform(0.7, 2, medium.shape) - 0.2j * random.random(medium.shape)
    lattice.eps[2, 2, 3, 2] = 1.5
    lattice.metal[0, 2:4, 3, 3] = lattice.metal[1, 4, 2:5, 2] = lattice.metal[2, 4, 4, 1:3] = True
    return Job(box, 0, _PULSE), box


def _magnetic_wall() -> tuple[Job, Domain]:
    box = _box("pmc")
    return Job(box, 0, _PULSE), box


def _absorber() -> tuple[Job, Domain]:
    """Between plates. The yardstick's are so wide that their rims answer after the record ends."""

    def space(cells: int, wall: Wall, absorber_cells: int) -> Domain:
        lines = 14.0 * np.arange(-cells, cells + 1)
        ports = (cells, cells, 0), (cells + 3, cells + 1, 1)
        lattice = _vacuum(Grid((lines, lines, lines[cells : cells + 3])), *ports)
        return Domain(
            lattice, ((wall, wall), (wall, wall), _METAL), absorber_cells, (0, 0, 0), None
        )

    return Job(space(4 + SHAPED_CELLS, "pml", SHAPED_CELLS), 0, _PULSE), space(36, "pec", 0)


def _can(*ports: tuple[int, int, int]) -> Domain:
    grid = PolarGrid((16.0 * np.arange(6), 45.0 * np.arange(8), 16.0 * np.arange(6)))
    return Domain(_vacuum(grid, *ports), (_METAL,) * 3, 0, (0, 0, 0), ((0, 3), (0, 7), (1, 3)))


def _cylindrical_axis() -> tuple[Job, Domain]:
    """Driven beside the axis where the turn closes, and heard on the axis and beyond it."""
    can = _can((1, 0, 2), (0, 0, 2), (2, 3, 1))
    return PolarJob(can, 0, _PULSE), can


def _magnetic_source() -> tuple[Job, Domain]:
    """A ring of currents of every direction and strength."""
    can = _can((1, 0, 2), (2, 3, 1))
    can.lattice.moments = moments = np.zeros(can.lattice.eps.shape, complex)
    moments[:, 2, :, 2] = np.random.default_rng(2).uniform(0.5, 1.5, (3, 8))
    return PolarJob(can, 0, _PULSE), can


_PROBLEMS: dict[str, tuple[Callable[[], tuple[Job, Domain]], float]] = {
    "pulse": (_pulse, _ROUNDING),
    "dump order": (_dump_order, _ROUNDING),
    "material sampling": (_material_sampling, _ROUNDING),
    "magnetic wall": (_magnetic_wall, _ROUNDING),
    "absorber": (_absorber, _REFLECTION),
    "cylindrical axis": (_cylindrical_axis, _ROUNDING),
    "magnetic source": (_magnetic_source, _ROUNDING),
}
