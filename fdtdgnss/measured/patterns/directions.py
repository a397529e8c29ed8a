"""What a list of directions covers: its cuts, and whether it is the whole sphere."""

from dataclasses import dataclass

import numpy as np

_DECIMALS = 3  # of a degree: solvers print 90 as 90.0000000000002
_WIDEST_THETA_STEP = 15.0
_WIDEST_PHI_STEP = 30.0
_RULES_AGREE = 0.05  # beyond this the beam is too narrow for the grid
_NOTHING = 1e-9


@dataclass(frozen=True, eq=False)
class Cut:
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


def sphere_mean(theta: np.ndarray, phi: np.ndarray, power: np.ndarray) -> float | None:
    """The mean over all directions; None if the samples do not cover them closely enough."""
    from scipy.integrate import simpson, trapezoid

    known = ~np.isnan(power)
    theta, phi, power = _signed(theta[known]), phi[known], power[known]
    phi = (np.where(theta < 0, phi + 180, phi)).round(_DECIMALS) % 360
    rings, ring_of = np.unique(np.abs(theta), return_inverse=True)
    if rings[0] != 0 or rings[-1] != 180 or np.diff(rings).max() > _WIDEST_THETA_STEP:
        return None
    means = np.empty(len(rings))
    for n, ring in enumerate(rings):
        around, first = np.unique(phi[ring_of == n], return_index=True)
        gaps = np.diff(around, append=around[0] + 360)
        if 0 < ring < 180 and gaps.max() > _WIDEST_PHI_STEP:
            return None
        means[n] = np.average(power[ring_of == n][first], weights=gaps + np.roll(gaps, 1))
    # Over an infinite ground the pattern ends in a step, which no rule may straddle.
    if 90 in rings and means[rings > 90].max() <= _NOTHING * means.max():
        means, rings = means[rings <= 90], rings[rings <= 90]
    radians = np.radians(rings)
    fine, rough = (rule(means * np.sin(radians), x=radians) / 2 for rule in (simpson, trapezoid))
    return float(fine) if abs(fine - rough) < _RULES_AGREE * fine else None
