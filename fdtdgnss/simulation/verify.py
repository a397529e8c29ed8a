"""Checks that a solution obeys physics. One that does not is never reported."""

import numpy as np

from fdtdgnss.analysis.response import Response
from fdtdgnss.errors import SolverError
from fdtdgnss.result import Pass
from fdtdgnss.result.passes import RESOLUTION, negative_resistance
from fdtdgnss.scene import Scene

BALANCE_TOLERANCE = 0.06


def check_passive(response: Response) -> None:
    if fault := negative_resistance(response):
        raise SolverError(
            f"the solution is not passive ({fault}), so there is no result; "
            "try a higher accuracy or a narrower `band`"
        )


def check_balance(solved: Pass, lossless: bool, scene: Scene | None = None) -> None:
    """The ports, the far-field box and the far field are three separate readings of one power.

    The `scene` tells of ends that absorb some of it, or of an endless body that guides some away.
    """
    if solved.response.pattern is None:
        return
    accepted, radiated = solved.powers()
    slack = BALANCE_TOLERANCE * np.abs(accepted) + solved.faintest_power()
    if scene and scene.source:  # its fit is accepted against the band's peak
        slack += 2 * RESOLUTION * accepted.max()
    surplus = solved.box_power - accepted
    if not (surplus <= slack).all():
        raise _unbalanced("more power leaves the antenna than enters it")
    if lossless and not (scene and scene.taper) and not (-surplus <= slack).all():
        raise _unbalanced("power vanishes in an antenna that has no loss")
    if scene and scene.endless_radius:
        if not (radiated - solved.box_power <= slack).all():
            raise _unbalanced("the far field has more power than leaves the antenna")
    elif scene and scene.source:  # in a null of its conductance, a ratio would be the fit's noise
        if not (np.abs(radiated - solved.box_power) <= slack).all():
            raise _unbalanced("the far field and the outgoing power differ")
    elif not (reflection := solved.boundary_reflection()) <= BALANCE_TOLERANCE:
        raise _unbalanced(f"the far field and the outgoing power differ by {reflection:.0%}")


def _unbalanced(detail: str) -> SolverError:
    return SolverError(
        f"the power balance fails ({detail}), so there is no result; "
        "try a higher accuracy or a narrower `band`"
    )
