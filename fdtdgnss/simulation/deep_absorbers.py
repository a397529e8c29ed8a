"""When the thin absorber is not enough.

It takes about three times as much from a near field as seven even cells do. That shows beside a
mode that hardly radiates, mostly on the coarsest grid. Such a grid is solved again with deep ones.
"""

from dataclasses import replace

from fdtdgnss.errors import SolverError
from fdtdgnss.meshing import THIN_ABSORBER_CELLS, MeshSettings, make_grid
from fdtdgnss.result import Pass
from fdtdgnss.scene import Scene, mirror_axes
from fdtdgnss.simulation.cost import runs_that_fit

DEEP_CELLS = 10
_MOST_REFLECTION = 0.04


def needs_deep_absorbers(scene: Scene, solved: Pass) -> bool:
    """Without a port, the reflection is not known in a null of the source's conductance."""
    is_thin = solved.settings.absorber_cells == THIN_ABSORBER_CELLS
    return is_thin and bool(scene.ports) and solved.boundary_reflection() > _MOST_REFLECTION


def with_deep_absorbers(settings: MeshSettings) -> MeshSettings:
    return replace(settings, pml_cells=DEEP_CELLS)


def deep_grid(scene: Scene, settings: MeshSettings, symmetry: bool) -> MeshSettings:
    """It has more cells than the grid that was checked against the memory."""
    deep = with_deep_absorbers(settings)
    if runs_that_fit(make_grid(scene, deep), len(mirror_axes(scene)) if symmetry else 0) < 1:
        raise SolverError(
            "this antenna needs deeper absorbers than usual, and they are too large for the free "
            "memory, so there is no result; close other programs, or lower the accuracy"
        )
    return deep


def answers(solved: Pass, asked: MeshSettings) -> bool:
    """Whether solving that grid can have given this pass."""
    return solved.settings in (asked, with_deep_absorbers(asked))
