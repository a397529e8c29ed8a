"""What a list of directions covers: its cuts, and whether it is the whole sphere."""

from typing import NamedTuple

import numpy as np

_DECIMALS = 3  # of a degree: solvers print 90 as 90.0000000000002


class Cut(NamedTuple):
    """A plane through the z axis, at `phi`; or a cone round it, at `theta`. The other is None."""

    phi: float | None
    theta: float | None
    angle: np.ndarray  # ascending: θ from −180 to 180 in a plane, φ from 0 to 360 on a cone
    index: np.ndarray  # of each angle in the pattern's arrays


def cuts(theta: np.ndarray, phi: np.ndarray) -> list[Cut]:
    """The half planes at φ and φ + 180° make one cut, in which the second has negative θ."""
    theta, phi = _signed(theta), phi.round(_DECIMALS) % 360
    if len(np.unique(theta)) == 1 and len(np.unique(phi)) > 1:
        return [Cut(None, float(theta[0]), *np.unique(phi, return_index=True))]
    found = []
    planes = (phi % 180).round(_DECIMALS)
    for plane in np.unique(planes):
        members = np.flatnonzero(planes == plane)
        named = phi[members].min()
        angle = np.where(phi[members] == named, theta[members], -theta[members]) + 0.0
        angle, first = np.unique(angle, return_index=True)
        found.append(Cut(float(named), None, angle, members[first]))
    return found


def _signed(theta: np.ndarray) -> np.ndarray:
    """From −180° to 180°."""
    return np.where(np.abs(theta) > 180, (theta + 180) % 360 - 180, theta).round(_DECIMALS)
