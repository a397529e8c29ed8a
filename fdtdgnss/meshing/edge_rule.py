"""Where the edge of a thin sheet really is on a Yee grid.

Close to an edge both fields obey Laplace's equation in the plane across it. On a grid with cells
`step` across the edge and `dz` across the sheet, that problem has an exact solution (Wiener-Hopf:
the lattice kernel is 4s·sqrt(1 + r²s²), with s = |sin(kΔ/2)| and r = dz/step). It says:

- The sheet acts as if it reached sqrt(step² + dz²)/4 beyond its last line. For square cells that is
  0.354 cells: the familiar rule of thirds, made exact.
- Scaling the first open link by 1 + g·t/(1 − t), with g = (1 + sqrt(1 + r²))/r, moves the edge on
  by t cells. That places edges that the lines cannot follow: oblique, round or crowded ones.
"""

import numpy as np

# Lewin's stopping distance over the thickness, for a square edge: the loss of a sheet's singular
# current, integrated to there, equals that of the real conductor.
STOPPING_DISTANCE = 1 / (4 * np.pi * np.exp(np.pi))
# The surface cells already hold that integral down to this many dz from the edge (the lattice
# solution's sum; within a factor 1.4 for r from 1/4 to 4, and it only enters a logarithm).
_RESOLVED_DISTANCE = 0.28
WEAKEST = 0.15  # of a link's factor: less would cost time step

Number = np.ndarray | float


def inset(step: Number, dz: Number) -> np.ndarray:
    """How far inside the edge the last metal line belongs."""
    return np.hypot(step, dz) / 4


def link_gain(shift: np.ndarray, step: np.ndarray, dz: float) -> np.ndarray:
    """What to add to the first open link's factor of 1, to move the edge on by `shift` cells."""
    shift = np.minimum(shift, 0.99)
    return stiffness(step, dz) * shift / (1 - shift)


def link_shift(gain: Number, step: np.ndarray, dz: float) -> np.ndarray:
    """The inverse of `link_gain`."""
    return gain / (gain + stiffness(step, dz))


def corner_factor(step: np.ndarray, dz: float) -> np.ndarray:
    """For the two open edges at a square corner, whose sharper singularity the inset misses.

    It gives a square plate of any number of cells its exact capacitance, 0.36679·4πε per unit side.
    """
    return np.interp(dz / step, [0.5, 0.7, 1, 1.4, 2, 3], [0.62, 0.72, 0.80, 0.865, 0.94, 1])


def loss_width(
    factor: np.ndarray, step: np.ndarray, dz: float, thickness: np.ndarray
) -> np.ndarray:
    """The loss that the grid misses, as a width of surface in the first open link's field."""
    field = factor * (1 - link_shift(factor - 1, step, dz))
    unresolved = np.log(_RESOLVED_DISTANCE * dz / (STOPPING_DISTANCE * thickness))
    return (step + np.hypot(step, dz)) / np.pi * np.maximum(unresolved, 0) / field**2


def stiffness(step: np.ndarray, dz: float) -> np.ndarray:
    """The g above."""
    return (step + np.hypot(step, dz)) / dz
