"""What a grid will cost, before anything is allocated."""

import math
from pathlib import Path

import numpy as np
import psutil

from fdtdgnss.errors import InputError
from fdtdgnss.meshing import Grid

LATTICE_BYTES = 150  # for each cell of the whole grid, in this process
SOLVER_BYTES = 200  # for each cell of a run, at the peak of openEMS's set-up
_CGROUP_LIMIT = Path("/sys/fs/cgroup/memory.max")


def run_cost(grid: Grid) -> float:
    """Cell updates for each millimetre that light travels."""
    finest = [float(np.diff(lines).min()) for lines in grid.lines]
    return grid.cells * math.hypot(*(1 / step for step in finest))


def memory_needed(grid: Grid, mirrors: int, runs: int = 1) -> float:
    return grid.cells * (LATTICE_BYTES + runs * SOLVER_BYTES / 2**mirrors)


def memory_available() -> float:
    try:
        limit = float(_CGROUP_LIMIT.read_text())
    except (OSError, ValueError):
        limit = math.inf
    return min(limit, psutil.virtual_memory().available)


def check_affordable(grid: Grid, mirrors: int) -> int:
    """How many runs on this grid fit in the memory at once. Refuses a grid where none does."""
    available = memory_available()
    runs = int((available / grid.cells - LATTICE_BYTES) / (SOLVER_BYTES / 2**mirrors))
    if runs < 1:
        raise InputError(
            f"the grid is too large for the memory: {grid.cells:,} cells need "
            f"{memory_needed(grid, mirrors) / 1e9:.1f} GB, and {available / 1e9:.1f} GB is free"
        )
    return runs
