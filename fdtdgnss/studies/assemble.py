"""From the passes of a model to its result."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fdtdgnss.analysis.limit import Limit, mesh_limit
from fdtdgnss.analysis.modes import excited, half_widths
from fdtdgnss.analysis.response import Response
from fdtdgnss.analysis.shifted_limit import shifted_limit
from fdtdgnss.meshing import has_oblique_edges, unresolved_overhang
from fdtdgnss.model import Model
from fdtdgnss.result import Antenna, Pass, Result
from fdtdgnss.result.resonances import resonances
from fdtdgnss.scene import Scene
from fdtdgnss.solver.runtime import find_runtime
from fdtdgnss.studies.cautions import cautions
from fdtdgnss.studies.soil import own_soil
from fdtdgnss.studies.uncertainty import curve_errors, modes_with_errors, phase_centre_errors
from fdtdgnss.studies.verify import check_balance, check_passive, negative_resistance
from fdtdgnss.version import NUMERICS, __version__

GRIDS_FOR_A_LIMIT = 3
_SWEEP_POINTS = (2001, 20001)
_POINTS_PER_HALF_WIDTH = 10


def assemble(model: Model, passes: Sequence[Pass], accuracy: str) -> Result:
    """Checked, and taken to the mesh limit if there are enough passes."""
    scene = model.scene()
    for one in passes:
        if scene.ports:  # a source's conductance has true nulls, and is not reported
            check_passive(one.response)
        check_balance(one, scene.lossless, scene)
    limit = limit_of(scene, passes) if len(passes) >= GRIDS_FOR_A_LIMIT else None
    response = limit.response if limit else passes[-1].response
    if scene.ports:
        check_passive(response)

    antenna = antenna_of(model, response, _sweep(model, response))
    modes = resonances(antenna)
    if limit and modes:
        modes = modes_with_errors(antenna, limit, passes[-1].settings)
    errors = {}
    if limit:
        errors = curve_errors(antenna, limit, modes)
        if scene.has_filament:
            errors = {name: bar for name, bar in errors.items() if "reactance" not in name}
    result = Result(
        response,
        antenna.frequency_mhz,
        model.impedance,
        scene.boresight,
        feed=model.feed,
        series=antenna.series,
        impressed=antenna.impressed,
        name=model.name,
        model_toml=model.to_toml(),
        design_mhz=model.frequencies,
        goal=model.goal,
        accuracy=accuracy,
        modes=tuple(modes),
        errors=errors,
        passes=tuple(passes),
        converged=None,
        warnings=model.notes,
        solver_version=find_runtime().version,
        program_version=__version__,
        numerics=NUMERICS,
        limits=model.limits,
        sky=model.sky,
    )
    if limit:
        receptions = [one.reception for one in result.design_gnss]
        bars = phase_centre_errors(receptions, limit, _wall_reflection(scene, passes[-1]))
        result = replace(result, gnss_errors=bars)
    warnings = (*model.notes, *cautions(result, model, limit))
    return replace(result, warnings=warnings, soil=own_soil(result, model))


def antenna_of(model: Model, response: Response, sweep: np.ndarray) -> Antenna:
    scene = model.scene()
    return Antenna(
        response,
        sweep,
        model.impedance,
        scene.boresight,
        feed=model.feed,
        series=scene.works_in_series,
        impressed=scene.source is not None,
    )


def limit_of(scene: Scene, passes: Sequence[Pass]) -> Limit:
    responses = [one.response for one in passes]
    sizes = [1 / one.settings.density for one in passes]
    earlier_fit, reflection = passes[-1].earlier_response, _wall_reflection(scene, passes[-1])
    oblique, wound = has_oblique_edges(scene), scene.winding is not None
    overhang = unresolved_overhang(scene, passes[-GRIDS_FOR_A_LIMIT].settings)
    limit = mesh_limit(
        responses,
        sizes,
        earlier_fit,
        reflection,
        oblique,
        reactance_converges=not scene.has_filament,
        overhang=overhang,
        wound=wound,
    )
    if len(scene.ports) > 1 and negative_resistance(limit.response):
        return shifted_limit(responses, sizes, earlier_fit, reflection, oblique, overhang, wound)
    return limit


def _wall_reflection(scene: Scene, solved: Pass) -> float:
    """Beside an endless cylinder, a returning wave has nothing to scatter it into the far field."""
    return 0.0 if scene.endless_radius else solved.wall_reflection()


def _sweep(model: Model, response: Response) -> np.ndarray:
    """Even steps that resolve the sharpest mode, the nearest moved to each design frequency."""
    low, high = model.band
    sharpest = half_widths(response)[excited(response)].min(initial=np.inf)
    count = int(np.clip((high - low) / sharpest * _POINTS_PER_HALF_WIDTH, *_SWEEP_POINTS))
    even = np.linspace(low, high, count)
    nearest = [int(np.abs(even - f).argmin()) for f in model.frequencies]
    return np.union1d(np.delete(even, [n for n in nearest if 0 < n < count - 1]), model.frequencies)
