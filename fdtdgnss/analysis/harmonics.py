"""The far field of currents on a cylindrical grid, in free space or beside an endless cylinder.

By reciprocity it is their reaction with a plane wave. Each harmonic exp(jmφ) of that wave goes as
Z(x) = Jm(x), with x = kr·sin θ. An endless metal cylinder adds its scattered wave, a multiple of
the Hankel function that cancels Z on it for Eθ, and the slope of Z for Eφ. That is to a cylinder
what the image is to a ground plane: it stands for the metal outside the far-field box.
"""

import numpy as np

from fdtdgnss.analysis.huygens import Layer
from fdtdgnss.conventions import ETA0, LIGHT_SPEED, MHZ, MM

# The wave that an endless cylinder guides makes its pattern infinite on the axis. Within about this
# angle of it, that harmonic is tapered to zero.
FADED_DEG = 4.0
_LEAST_SINE = 1e-3
_SPARE_ORDERS = 8


def radiating_orders(layers: list[Layer], f_mhz: np.ndarray) -> np.ndarray:
    """Those that radiate, and that the azimuths can tell apart."""
    widest = max(layer.positions[0].max() for layer in layers)
    highest = int(np.abs(_wave_numbers(f_mhz)).max() * widest) + _SPARE_ORDERS
    highest = min(highest, (len(layers[0].positions[1]) - 1) // 2)
    return np.arange(-highest, highest + 1)


def far_field(
    layers: list[Layer],
    orders: np.ndarray,
    cylinder: float,
    f_mhz: np.ndarray,
    theta: np.ndarray,
    phi: np.ndarray,
) -> np.ndarray:
    """[frequency, Eθ or Eφ, θ, φ]. `cylinder` is the endless one's radius, or 0."""
    k, t = _wave_numbers(f_mhz), np.radians(theta)
    cos, sin = np.cos(t)[:, None, None], np.sin(t).clip(_LEAST_SINE)[:, None, None]
    sums = np.zeros((len(k), 2, len(t), len(orders)), complex)
    known: dict[bytes, list[tuple[np.ndarray, np.ndarray]]] = {}
    for layer in layers:
        radii, azimuths, heights = layer.positions
        x = k[:, None, None, None] * sin * radii.clip(1e-6)[:, None]  # [f, θ, radius, order]
        if radii.tobytes() not in known:
            known[radii.tobytes()] = _waves(x, orders, k[:, None, None, None] * sin * cylinder)
        rise = np.exp(1j * np.einsum("f,t,k->ftk", k, np.cos(t), heights))
        turns = np.exp(-1j * np.outer(np.radians(azimuths), orders))
        rings = np.einsum(
            "ftk,fikm->ftim", rise, layer.moments.swapaxes(2, 3) @ turns, optimize=True
        )
        for n, (wave, slope) in enumerate(known[radii.tobytes()]):
            # The r, φ and z of the plane wave's field along θ, or along φ.
            if layer.magnetic == bool(n):
                field = (-1j * cos * slope, -cos * orders * wave / x, -sin * wave)
            else:
                field = (orders * wave / x, -1j * slope, 0 * wave)
            factor = (1, -1)[n] if layer.magnetic else ETA0
            sums[:, n] += factor * (field[layer.component] * rings).sum(axis=2)
    if cylinder:
        off_axis = np.minimum(theta, 180 - theta)[:, None]
        sums[:, 0] *= 1 - np.exp(-((off_axis / FADED_DEG) ** 2)) * (orders == 0)
    sums *= 1j**orders * (-1j * k / MM / (4 * np.pi))[:, None, None, None]
    return sums @ np.exp(1j * np.outer(orders, np.radians(phi)))


def _wave_numbers(f_mhz: np.ndarray) -> np.ndarray:
    return 2 * np.pi * f_mhz * MHZ / LIGHT_SPEED * MM


def _waves(
    x: np.ndarray, orders: np.ndarray, on_metal: np.ndarray
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Z and its slope, for Eθ and for Eφ."""
    from scipy.special import hankel2, jv

    def with_slope(function: np.ufunc, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # θ and 180° − θ, and m and −m, share their values.
        distinct, inverse = np.unique(at.round(12), return_inverse=True)
        needed = np.unique(np.abs(orders[:, None] + [-1, 0, 1]))
        table = function(needed, distinct[:, None])[inverse.reshape(at.shape[:-1])]
        below, here, above = (
            table[..., np.searchsorted(needed, abs(m))] * np.where((m < 0) & (m % 2 == 1), -1, 1)
            for m in (orders - 1, orders, orders + 1)
        )
        return here, (below - above) / 2

    incident = with_slope(jv, x)
    if not on_metal.any():
        return [incident] * 2
    with np.errstate(all="ignore"):  # near the axis, the orders that overflow do not radiate
        scattered = with_slope(hankel2, x)
        shares = np.divide(with_slope(jv, on_metal), with_slope(hankel2, on_metal))
        return [
            tuple(
                np.nan_to_num(a - s * b, posinf=0, neginf=0)
                for a, b in zip(incident, scattered, strict=True)
            )
            for s in shares
        ]
