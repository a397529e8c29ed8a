"""Arrays of equal, uncoupled elements in the plane z = 0 (Bankov 2014, §7.3 and §7.4)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fdtdgnss.analysis.steering import null_weights
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.waves import wavenumber


@checked
def steering(places: ArrayLike, f_mhz: float, theta: ArrayLike, phi: ArrayLike) -> np.ndarray:
    """Each element's phase factor, on a last axis. θ and φ are broadcast against each other."""
    x, y = np.asarray(places, float).T
    t, p = (np.radians(np.asarray(angle, float))[..., None] for angle in (theta, phi))
    return np.exp(1j * wavenumber(f_mhz) * np.sin(t) * (x * np.cos(p) + y * np.sin(p)))


def weights(
    places: ArrayLike, f_mhz: float, nulls: ArrayLike, beam: tuple[float, float] = (0, 0)
) -> np.ndarray:
    """The least that make the factor 1 towards `beam` and 0 at each (θ, φ) (eq. 7.3.1)."""
    theta, phi = np.reshape(nulls, (-1, 2)).T
    return null_weights(steering(places, f_mhz, *beam), steering(places, f_mhz, theta, phi))


@checked
def three_patch_direction(
    spacing: float, f_mhz: float, x_deg: float, y_deg: float
) -> tuple[float, float]:
    """θ and φ, from the phases by which the patches on +x and +y lead that at the origin."""
    sine = math.radians(math.hypot(x_deg, y_deg)) / (wavenumber(f_mhz) * spacing)
    if sine > 1 + 1e-9:
        raise InputError("no plane wave gives such large phases at this spacing")
    return math.degrees(math.asin(min(sine, 1))), math.degrees(math.atan2(y_deg, x_deg)) % 360
