"""Solving a scene on one or more grids, unless the cache has them."""

from collections.abc import Sequence
from dataclasses import replace

from fdtdgnss.analysis.threads import algebra_on_one_thread
from fdtdgnss.engines import find_engine
from fdtdgnss.meshing import MeshSettings
from fdtdgnss.result import Pass
from fdtdgnss.scene import Scene
from fdtdgnss.simulation import cache
from fdtdgnss.simulation.deep_absorbers import deep_grid, needs_deep_absorbers
from fdtdgnss.simulation.family import similar_grids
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


@algebra_on_one_thread()
def solve_several(
    problems: Sequence[tuple[Scene, Sequence[MeshSettings]]],
    symmetry: bool = True,
    progress: Progress | None = None,
    survey: bool = False,
) -> list[list[Pass]]:
    """`solve` for each scene, with the cores shared among all.

    `progress` starts afresh if a grid must be solved again with deep absorbers.
    """
    find_engine().check()  # fail before the meshing, not after it
    pairs = [coarse_pair(scene, grids[0]) for scene, grids in problems]
    asked = {
        (n, settings): scene
        for n, (scene, grids) in enumerate(problems)
        for settings in [*grids, *pairs[n]]
    }

    def solved(wanted: list[tuple[Scene, MeshSettings]]) -> list[Pass]:
        found = _passes([_problem(*one, symmetry, survey) for one in wanted], progress)
        return found if survey else [replace(one, quiet_edges=None) for one in found]

    first = solved([(scene, settings) for (_, settings), scene in asked.items()])
    passes = dict(zip(asked, first, strict=True))
    again = {key for key, scene in asked.items() if needs_deep_absorbers(scene, passes[key])}
    # The two grids whose losses are compared must have the same absorbers.
    again |= {(n, one) for n, settings in again if settings in pairs[n] for one in pairs[n]}
    if keys := [key for key in asked if key in again]:
        deep = [(asked[key], deep_grid(asked[key], key[1], symmetry)) for key in keys]
        passes.update(zip(keys, solved(deep), strict=True))

    families = []
    for n, (_, grids) in enumerate(problems):
        own, coarse = ([passes[n, settings] for settings in some] for some in (grids, pairs[n]))
        families.append([with_both_losses(one, *coarse) for one in own] if coarse else own)
    return families


def is_cached(scene: Scene, settings: MeshSettings, symmetry: bool) -> bool:
    problem = _problem(scene, settings, symmetry, survey=False)
    return cache.find(problem.key(), problem) is not None


def _problem(scene: Scene, settings: MeshSettings, symmetry: bool, survey: bool) -> cache.Problem:
    """A coarsest grid that is kept is always surveyed, so that `converge` can go on from it."""
    if cache.size_limit() and settings == next(similar_grids(scene, settings)):
        survey = True
    return cache.Problem(scene, settings, symmetry, survey)


def _passes(problems: Sequence[cache.Problem], progress: Progress | None) -> list[Pass]:
    keys = [problem.key() for problem in problems]
    distinct = dict(zip(keys, problems, strict=True))
    passes = {key: found for key, one in distinct.items() if (found := cache.find(key, one))}
    due = {
        Plan.of(one.scene, one.settings, one.symmetry, one.survey): key
        for key, one in distinct.items()
        if key not in passes
    }

    def finished(plan: Plan, solved: Pass) -> None:
        passes[due[plan]] = solved
        cache.keep(due[plan], solved)

    if due:
        try:
            solve_plans(list(due), progress, finished)
        finally:
            cache.trim()
    elif progress:
        progress(1.0)
    return [passes[key] for key in keys]
