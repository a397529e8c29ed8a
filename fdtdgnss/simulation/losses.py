"""The right losses in bands that lie far apart.

The solver's losses are exact at one frequency, the lowest. They only damp the modes, and by nearly
the same amount on any grid. So the coarsest grid is also solved with the losses of the highest
frequency, and each mode gets its share of the difference, in proportion to its own frequency.
"""

from dataclasses import replace

import numpy as np

from fdtdgnss.analysis import tracking
from fdtdgnss.analysis.response import Response
from fdtdgnss.meshing import MeshSettings
from fdtdgnss.result import Pass
from fdtdgnss.scene import Scene
from fdtdgnss.simulation.family import similar_grids

_WIDTH_RATIO = 10.0


def coarse_pair(scene: Scene, settings: MeshSettings) -> list[MeshSettings]:
    """The two grids that the correction needs, if it is needed: alike, but for their losses."""
    if not settings.other_loss_mhz:
        return []
    low = next(similar_grids(scene, replace(settings, quiet_edges=(), quiet_air=False)))
    return [low, replace(low, loss_mhz=low.other_loss_mhz, other_loss_mhz=low.loss_mhz)]


def with_both_losses(solved: Pass, low: Pass, high: Pass) -> Pass:
    pairs = tracking.match(low.response, high.response, _WIDTH_RATIO)
    span = high.settings.loss_mhz - low.settings.loss_mhz
    per_mhz = {
        n: (high.response.poles[m].imag - low.response.poles[n].imag) / span
        for n, m in sorted(pairs.items(), key=lambda pair: low.response.poles[pair[0]].real)
    }
    if not per_mhz:
        return solved

    def damped(response: Response) -> Response:
        f0 = response.poles.real
        # A mode that the coarsest grid lacks takes after its neighbours.
        rates = np.interp(f0, low.response.poles[list(per_mhz)].real, list(per_mhz.values()))
        for n, m in tracking.match(response, low.response).items():
            rates[n] = per_mhz.get(m, rates[n])
        more = rates.clip(0) * (f0 - low.settings.loss_mhz) * response.resonant
        return replace(response, poles=response.poles + 1j * more.clip(-response.poles.imag / 2))

    corrected = replace(
        solved, response=damped(solved.response), earlier_response=damped(solved.earlier_response)
    )
    before, after = solved.powers()[1], corrected.powers()[1]
    ratio = np.divide(after, before, out=np.ones_like(before), where=before > 0)
    return replace(corrected, box_power=solved.box_power * ratio)
