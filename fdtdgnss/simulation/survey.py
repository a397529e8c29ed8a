"""Where a coarse run shows that the field is, so that finer grids spend their cells there."""

from dataclasses import replace

import numpy as np

from fdtdgnss.analysis.modes import modes_of
from fdtdgnss.engines.job import Job
from fdtdgnss.meshing import MeshSettings, Rim, rims_of
from fdtdgnss.result import Pass
from fdtdgnss.scene import Scene
from fdtdgnss.simulation.part import Part

QUIET_SHARE = 0.03  # of the energy in a cell at the mode's strongest edge
QUIET_AIR_FROM_Q = 30  # the air round the antenna holds about 1/Q of the energy
_PLACES = np.linspace(0, 1, 5)[:, None, None]  # along each segment


def guided(settings: MeshSettings, scout: Pass) -> MeshSettings:
    """The settings, with larger cells where the `scout` found little field."""
    modes = modes_of(scout.response)
    if scout.quiet_edges is None or not modes:
        return settings
    radiates_slowly = all((mode.q_radiation or np.inf) > QUIET_AIR_FROM_Q for mode in modes)
    quiet_air = radiates_slowly and scout.response.pattern is not None
    return replace(settings, quiet_edges=scout.quiet_edges, quiet_air=quiet_air)


def quiet_edges(scene: Scene, settings: MeshSettings, parts: dict[Job, Part]) -> tuple[int, ...]:
    """The segments of the sheets' outlines that matter to none of the modes."""
    rims = rims_of(scene, settings)
    if not rims:
        return ()
    energies = np.vstack(
        [np.hstack([_cell_energies(rim, job, part) for rim in rims]) for job, part in parts.items()]
    )
    quiet = energies < QUIET_SHARE * energies.max(axis=1, keepdims=True)
    return tuple(np.flatnonzero(quiet.all(axis=0)).tolist())


def _cell_energies(rim: Rim, job: Job, part: Part) -> np.ndarray:
    """The most energy per length in the cells beside each segment, as [mode, segment].

    An edge's share of the mesh error goes with it.
    """
    grid, density = job.domain.lattice.grid, part.energy[rim.z]
    points = rim.segments.start + _PLACES * (rim.segments.stop - rim.segments.start)
    near = []
    for axis in (0, 1):
        positions = np.abs(points[..., axis]) if job.domain.parities[axis] else points[..., axis]
        cells = np.searchsorted(grid.lines[axis], positions)[..., None] + np.arange(-2, 1)
        near.append(cells.clip(0, density.shape[axis + 1] - 1))
    return density[:, near[0][..., None], near[1][..., None, :]].max(axis=(1, 3, 4)) * rim.sizes**2
