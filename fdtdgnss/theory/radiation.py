"""The far field of a cavity's open sides, as magnetic currents on an infinite ground (§1.4).

A field here is (Eθ, Eφ) against (θ, φ) in radians, on a scale that each patch chooses.
"""

import math
from collections.abc import Callable

import numpy as np

from fdtdgnss.theory.waves import gauss

Field = tuple[np.ndarray, np.ndarray]
Angles = float | np.ndarray


def sinc(x: np.ndarray) -> np.ndarray:
    """sin x / x."""
    return np.sinc(x / np.pi)


def half_phases(
    length: float, width: float, k: float, theta: Angles, phi: Angles
) -> tuple[np.ndarray, np.ndarray]:
    """The phases by which the edges at x = length/2 and at y = width/2 lead the centre."""
    return k * length / 2 * np.sin(theta) * np.cos(phi), k * width / 2 * np.sin(theta) * np.sin(phi)


def field_of(along_x: np.ndarray, along_y: np.ndarray, theta: Angles, phi: Angles) -> Field:
    """The field of magnetic currents with these two radiation integrals."""
    return (
        along_y * np.cos(phi) - along_x * np.sin(phi),
        -np.cos(theta) * (along_x * np.cos(phi) + along_y * np.sin(phi)),
    )


def power(field: Callable[[np.ndarray, np.ndarray], Field]) -> float:
    """The integral of |E|² over the upper half-space."""
    theta, weights = gauss(math.pi / 2)
    phi = np.linspace(0, 2 * math.pi, 64, endpoint=False)
    e_theta, e_phi = field(theta[:, None], phi)
    intensity = (abs(e_theta) ** 2 + abs(e_phi) ** 2).mean(axis=1)
    return 2 * math.pi * float(weights * np.sin(theta) @ intensity)


def above_ground(field: Callable[[Angles, Angles], Field], theta: Angles, phi: Angles) -> Field:
    """The field at angles in degrees; there is none below the ground."""
    e_theta, e_phi = field(np.radians(theta), np.radians(phi))
    lit = np.cos(np.radians(theta)) > -1e-12
    return e_theta * lit, e_phi * lit
