"""The radiation integrals of currents on a cylinder and its lids.

On a ring, a current that goes as exp(jmφ) radiates as jᵐ·Jm(kr·sin θ)·exp(jmφ), and only the few
lowest m radiate at all.
"""

import numpy as np

from fdtdgnss.analysis.huygens import Layer, fields_of
from fdtdgnss.conventions import LIGHT_SPEED, MHZ, MM

_SPARE_ORDERS = 8  # beyond kr, where Jm has fallen by 1e-5 or more


def far_field(
    layers: list[Layer], on_ground: bool, f_mhz: np.ndarray, theta: np.ndarray, phi: np.ndarray
) -> np.ndarray:
    """As `huygens.far_field`, for layers whose axes are the radius, the azimuth and z."""
    wave_numbers = 2 * np.pi * f_mhz * MHZ / LIGHT_SPEED * MM
    widest = max(layer.positions[0].max() for layer in layers)
    highest = int(np.abs(wave_numbers).max() * widest) + _SPARE_ORDERS
    orders, t = np.arange(-highest, highest + 1), np.radians(theta)
    sines = np.unique_inverse(np.sin(t).round(14))

    integrals = np.zeros((len(f_mhz), 2, 3, len(theta), len(orders)), complex)
    known: dict[bytes, np.ndarray] = {}  # the layers share their radii
    for layer in layers:
        radii, azimuths, heights = layer.positions
        rise = np.exp(1j * np.einsum("f,t,k->ftk", wave_numbers, np.cos(t), heights))
        if on_ground:  # it keeps normal J and tangential M, and reverses the others
            rise += (-1 if (layer.component == 2) == layer.magnetic else 1) / rise
        if radii.tobytes() not in known:
            x = np.einsum("f,t,i->fti", wave_numbers, sines.values, radii)
            known[radii.tobytes()] = _bessels(x, orders)
        bessels = known[radii.tobytes()][:, sines.inverse_indices]
        for axis, share in _cartesian(layer.component, np.radians(azimuths)):
            waves = share[:, None] * np.exp(-1j * np.outer(np.radians(azimuths), orders))
            harmonics = layer.moments.swapaxes(2, 3) @ waves
            rings = np.einsum("ftk,fikm->ftim", rise, harmonics, optimize=True)
            integrals[:, int(layer.magnetic), axis] += (rings * bessels).sum(axis=2)
    return fields_of(integrals @ np.exp(1j * np.outer(orders, np.radians(phi))), f_mhz, theta, phi)


def _cartesian(component: int, azimuths: np.ndarray) -> list[tuple[int, np.ndarray]]:
    """The parts of a unit vector along x, y and z."""
    if component == 2:
        return [(2, np.ones_like(azimuths))]
    turned = azimuths + component * np.pi / 2
    return [(0, np.cos(turned)), (1, np.sin(turned))]


def _bessels(x: np.ndarray, orders: np.ndarray) -> np.ndarray:
    """jᵐ·Jm(x) on a last axis: the Fourier coefficients of exp(jx·cos α), also for complex x."""
    angles = np.linspace(0, np.pi, len(orders) + 1)  # the other half of the circle is the same
    weights = np.cos(np.outer(angles, orders)) / len(orders)
    weights[[0, -1]] /= 2
    return np.tensordot(np.exp(1j * x[..., None] * np.cos(angles)), weights, 1)
