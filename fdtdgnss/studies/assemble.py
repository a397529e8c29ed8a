"""From the passes of a model to its result."""

from collections.abc import Sequence

import numpy as np

from fdtdgnss.analysis.limit import Limit, mesh_limit
from fdtdgnss.analysis.modes import Mode, excited, half_widths, modes_of
from fdtdgnss.analysis.response import Response
from fdtdgnss.meshing import has_oblique_edges
from fdtdgnss.model import Model
from fdtdgnss.result import Antenna, Pass, Result
from fdtdgnss.scene import Scene
from fdtdgnss.solver.runtime import find_runtime
from fdtdgnss.studies.uncertainty import curve_errors, modes_with_errors
from fdtdgnss.studies.verify import check_balance, check_passive
from fdtdgnss.version import __version__

GRIDS_FOR_A_LIMIT = 3
_SWEEP_POINTS = (2001, 20001)
_POINTS_PER_HALF_WIDTH = 10
_INTRINSIC_RADIUS = 0.2  # of a filament, in cells
_LOSS_DRIFT = 0.15  # a frequency this far from where the losses are exact gets a warning


def assemble(model: Model, passes: Sequence[Pass], accuracy: str) -> Result:
    """Checked, and taken to the mesh limit if there are enough passes."""
    scene = model.scene()
    for one in passes:
        check_passive(one.response)
        check_balance(one, scene.lossless)
    limit = limit_of(scene, passes) if len(passes) >= GRIDS_FOR_A_LIMIT else None
    response = limit.response if limit else passes[-1].response
    check_passive(response)

    antenna = Antenna(response, _sweep(model, response), model.impedance, scene.boresight)
    modes = modes_with_errors(limit) if limit else modes_of(response)
    errors = {}
    if limit:
        errors = curve_errors(antenna, limit)
        if _has_filament(scene):
            del errors["reactance_ohm"]
    return Result(
        response,
        antenna.frequency_mhz,
        model.impedance,
        scene.boresight,
        name=model.name,
        model_toml=model.to_toml(),
        design_mhz=model.frequencies,
        goal=model.goal,
        accuracy=accuracy,
        modes=tuple(modes),
        errors=errors,
        passes=tuple(passes),
        converged=None,
        warnings=(*model.notes, *_warnings(model, scene, passes, modes, limit)),
        solver_version=find_runtime().version,
        program_version=__version__,
    )


def limit_of(scene: Scene, passes: Sequence[Pass]) -> Limit:
    return mesh_limit(
        [one.response for one in passes],
        [1 / one.settings.density for one in passes],
        passes[-1].earlier_response,
        passes[-1].wall_reflection(),
        oblique=has_oblique_edges(scene),
        reactance_converges=not _has_filament(scene),
    )


def _sweep(model: Model, response: Response) -> np.ndarray:
    """Even steps that resolve the sharpest mode, with the nearest moved onto each design frequency."""
    low, high = model.band
    sharpest = half_widths(response)[excited(response)].min(initial=np.inf)
    count = int(np.clip((high - low) / sharpest * _POINTS_PER_HALF_WIDTH, *_SWEEP_POINTS))
    even = np.linspace(low, high, count)
    nearest = [int(np.abs(even - f).argmin()) for f in model.frequencies]
    return np.union1d(np.delete(even, [n for n in nearest if 0 < n < count - 1]), model.frequencies)


def _has_filament(scene: Scene) -> bool:
    return any(part.radius == 0 for part in scene.uprights)


def _warnings(
    model: Model, scene: Scene, passes: Sequence[Pass], modes: list[Mode], limit: Limit | None
) -> list[str]:
    low, high = model.band
    warnings = []
    if not limit:
        warnings.append(
            "No error bar: these are the figures of one grid, and a frequency may be off by 1 % or more."
        )
    if not modes:
        warnings.append(
            f"The feed excites no resonance from {low:g} to {high:g} MHz. Widen `band` to find one."
        )
    for mode in modes:
        if limit and not mode.errors:
            warnings.append(
                f"Not converged: the mode at {mode.f0_mhz:.1f} MHz could not be followed through the grids. "
                "It has no error bar, and the bars of the curves leave it out."
            )
    if _has_filament(scene):
        warnings.append(_filament_warning(scene, passes))
    exact_at = passes[-1].settings.loss_mhz
    used = [*model.frequencies, *(mode.f0_mhz for mode in modes)]
    if not scene.lossless and (far := [f for f in used if abs(f / exact_at - 1) > _LOSS_DRIFT]):
        warnings.append(
            f"The losses are exact at {exact_at:g} MHz. At {far[0]:.0f} MHz, tan_delta is in effect "
            f"{exact_at / far[0]:.2f} times its value, and the metal's loss {(exact_at / far[0]) ** 0.5:.2f} times."
        )
    return warnings


def _filament_warning(scene: Scene, passes: Sequence[Pass]) -> str:
    part, grid = next(part for part in scene.uprights if part.radius == 0), passes[-1].grid
    cell = np.mean([grid.widths(a)[grid.nearest(a, at)] for a, at in enumerate((part.x, part.y))])
    return (
        "The reactance is not converging: a probe of zero radius has an inductance that grows without "
        f"limit as the cells shrink. The reactance, S11 and the realised gain are those of a wire "
        f"about {_INTRINSIC_RADIUS * cell:.2g} mm in radius. Give `probe_radius` its real value to settle them."
    )
