"""Solving a scene on one or more grids."""

from collections.abc import Sequence

from threadpoolctl import threadpool_limits

from fdtdgnss.engines.openems.conformance import conforming_runtime
from fdtdgnss.meshing import MeshSettings
from fdtdgnss.result import Pass
from fdtdgnss.scene import Scene
from fdtdgnss.simulation.deep_absorbers import deep_grid, needs_deep_absorbers
from fdtdgnss.simulation.losses import coarse_pair, with_both_losses
from fdtdgnss.simulation.plan import Plan
from fdtdgnss.simulation.runs import Progress, solve_plans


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
    again = {key for key, scene in asked.items() if needs_deep_absorbers(scene, passes[key])}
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
