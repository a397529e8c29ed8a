"""From the fields on a box to the far field.

The equivalence principle holds exactly on a Yee grid if each current stays where the grid has it:
J = n × H (with H half a cell outside the box) on the box's own edges, and M = E × n half a cell
outside. Nothing is interpolated. With N and L the radiation integrals of J and M,

    Eθ = −jk/4π · (η·Nθ + Lφ),    Eφ = −jk/4π · (η·Nφ − Lθ).

The phase exp(jk·r) is a product of one factor per axis, so a face's integral is one matrix product,
and a mirror plane only adds the image's factor to that axis.
"""

from dataclasses import dataclass

import numpy as np

from fdtdgnss.conventions import ETA0, LIGHT_SPEED, MHZ, MM

_PAIRS_AT_ONCE = 5000  # of a frequency and a direction; more would only take memory


@dataclass(frozen=True, eq=False)
class Layer:
    """One component of one kind of surface current on one face."""

    component: int
    magnetic: bool
    positions: tuple[np.ndarray, ...]  # along the grid's axes; one of them is a single value
    moments: np.ndarray  # [frequency, i, j, k]: current density times area, in A·m or V·m


def far_field(
    layers: list[Layer],
    parities: tuple[int, int, int],
    f_mhz: np.ndarray,
    theta: np.ndarray,
    phi: np.ndarray,
) -> np.ndarray:
    """[frequency, Eθ or Eφ, θ, φ] of the layers and their images. Frequencies may be complex.

    A parity is +1 for a magnetic wall in that axis's zero plane, −1 for an electric one, else 0.
    """
    t, p = (angle.ravel() for angle in np.radians(np.meshgrid(theta, phi, indexing="ij")))
    outward = np.array([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)])
    # Many directions share a component, above all along z.
    unique = [np.unique_inverse(one.round(12)) for one in outward]
    rows = [one.inverse_indices for one in unique]
    integrals = np.zeros((len(f_mhz), 2, 3, len(t)), complex)
    k, at_once = 2 * np.pi * f_mhz * MHZ / LIGHT_SPEED * MM, max(1, _PAIRS_AT_ONCE // len(t))
    for some in (slice(n, n + at_once) for n in range(0, len(k), at_once)):
        phases = _Phases([np.outer(k[some], one.values) for one in unique])
        for layer in layers:
            integral = _integral(layer, some, phases, rows, parities)
            integrals[some, int(layer.magnetic), layer.component] += integral
    return fields_of(integrals.reshape(-1, 2, 3, len(theta), len(phi)), f_mhz, theta, phi)


def fields_of(
    integrals: np.ndarray, f_mhz: np.ndarray, theta: np.ndarray, phi: np.ndarray
) -> np.ndarray:
    """From [frequency, N or L, x or y or z, θ, φ] to [frequency, Eθ or Eφ, θ, φ]."""
    t, p = np.radians(np.meshgrid(theta, phi, indexing="ij"))
    along_theta = np.array([np.cos(t) * np.cos(p), np.cos(t) * np.sin(p), -np.sin(t)])
    along_phi = np.array([-np.sin(p), np.cos(p), 0 * p])
    electric, magnetic = ETA0 * integrals[:, 0], integrals[:, 1]
    e_theta = (electric * along_theta + magnetic * along_phi).sum(axis=1)
    e_phi = (electric * along_phi - magnetic * along_theta).sum(axis=1)
    scale = -1j * f_mhz * MHZ / LIGHT_SPEED / 2  # −jk/4π
    return np.stack([e_theta, e_phi], axis=1) * scale[:, None, None, None]


class _Phases:
    """exp(jk·x) as [frequency, distinct k, position], kept because the layers share positions."""

    def __init__(self, wave_numbers: list[np.ndarray]) -> None:
        self._wave_numbers = wave_numbers
        self._known: dict[tuple[int, int, bytes], np.ndarray] = {}

    def along(self, axis: int, positions: np.ndarray, image_sign: int) -> np.ndarray:
        key = axis, image_sign, positions.tobytes()
        if key not in self._known:
            phase = np.exp(1j * self._wave_numbers[axis][..., None] * positions)
            self._known[key] = phase + image_sign / phase if image_sign else phase
        return self._known[key]


def _integral(
    layer: Layer,
    frequencies: slice,
    phases: _Phases,
    rows: list[np.ndarray],
    parities: tuple[int, int, int],
) -> np.ndarray:
    """`rows` has, for each axis, every direction's row of the phases."""
    factors = []
    for axis, parity in enumerate(parities):
        # A magnetic wall keeps tangential J and normal M, and reverses the others.
        sign = parity if (axis == layer.component) == layer.magnetic else -parity
        factors.append(phases.along(axis, layer.positions[axis], sign))
    normal = layer.moments.shape[1:].index(1)
    first, second = (axis for axis in range(3) if axis != normal)
    summed = factors[second] @ layer.moments[frequencies].squeeze(1 + normal).mT
    if second == 2:  # with so few distinct k, all their pairs are quicker than the wanted ones
        in_plane = (factors[first] @ summed.mT)[:, rows[first], rows[second]]
    else:
        pairs = zip(factors[first], summed, strict=True)
        in_plane = np.array([np.einsum("dj,dj->d", a[rows[0]], b[rows[1]]) for a, b in pairs])
    return in_plane * factors[normal][:, rows[normal], 0]
