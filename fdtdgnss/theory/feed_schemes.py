"""Three ways to feed a circularly polarised patch, compared over a band (Bankov 2014, §3.5).

The figures are the book's: K1 is f0 over the band, K2 the worst loss of RHCP towards the zenith,
by mismatch and by polarisation, and K3 the worst axial ratio there. They are estimates from the
circuits of `polarisation`. Heat is left out: it adds −10·log(efficiency) to K2.

`match` is the book's q, a mode's resistance over its classic value: the feeder's impedance for one
feed, and twice that behind a T-junction. `line` is its p, the same for the arms' impedance.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.theory import polarisation
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.polarisation import Response

_FREQUENCIES = 41


class Scheme(NamedTuple):
    loss_db: float  # K2
    axial_ratio_db: float  # K3
    settings: dict[str, float]


@checked
def single_feed(
    f0_mhz: float, band_mhz: float, q0: float, match: float = 1.0, split: float = 1.0
) -> Scheme:
    """One probe whose reactance is cancelled. `split` is in units of f0/Q0."""
    worst = _worst(
        lambda f: polarisation.single_feed(f, f0_mhz, q0, match, split), f0_mhz, band_mhz
    )
    return Scheme(*worst, {"match": match, "split": split})


@checked
def reactive(
    f0_mhz: float, band_mhz: float, q0: float, match: float = 1.0, line: float = 1.0
) -> Scheme:
    """Two probes on a T-junction, with a quarter wave in one arm."""
    worst = _worst(
        lambda f: polarisation.reactive_dual_feed(f, f0_mhz, q0, 2 * match, 2 * line),
        f0_mhz,
        band_mhz,
    )
    return Scheme(*worst, {"match": match, "line": line})


@checked
def hybrid(f0_mhz: float, band_mhz: float, q0: float, match: float = 1.0) -> Scheme:
    """Two probes on an ideal isolated divider, whose load takes what the modes reflect."""
    worst = _worst(
        lambda f: Response(polarisation.mode_impedance(f, f0_mhz, q0, match), 1, -1j),
        f0_mhz,
        band_mhz,
    )
    return Scheme(*worst, {"match": match})


@checked
def fitted_single_feed(f0_mhz: float, band_mhz: float, q0: float) -> Scheme:
    """With the book's fit of the best settings (eq. 3.5.4), carried from its Q0 of 40 to any."""
    k1 = f0_mhz / band_mhz * 40 / q0
    if k1 < 8:
        raise InputError(f"band_mhz is {band_mhz:g}, but the fit ends at {5 * f0_mhz / q0:.4g}")
    return single_feed(f0_mhz, band_mhz, q0, 1 + (10 / k1) ** 3, 1 + 85 / k1**1.5)


@checked
def compare(f0_mhz: float, band_mhz: float, q0: float) -> dict[str, Scheme]:
    """Each scheme with the settings that give it the least loss."""
    from scipy.optimize import minimize

    def best(scheme: Callable[..., Scheme], *start: float) -> Scheme:
        def at(logarithms: np.ndarray) -> Scheme:
            return scheme(f0_mhz, band_mhz, q0, *np.exp(logarithms).tolist())

        simplex = np.log(start) + 0.2 * np.eye(len(start) + 1, len(start), -1)
        options = {"initial_simplex": simplex, "xatol": 1e-3, "fatol": 1e-5}
        found = minimize(lambda x: at(x).loss_db, simplex[0], method="Nelder-Mead", options=options)
        return at(found.x)

    # One mode loses least at the band's edges if its |Z| there is the feeder's impedance.
    match = math.hypot(1, q0 * band_mhz / f0_mhz)
    return {
        "single": best(single_feed, 1.0, match),
        "reactive": best(reactive, match, 1.0),
        "hybrid": hybrid(f0_mhz, band_mhz, q0, match),
    }


def _worst(
    response: Callable[[float], Response], f0_mhz: float, band_mhz: float
) -> tuple[float, float]:
    """K2 and K3, with impedances in units of the feeder's."""
    if band_mhz >= f0_mhz:
        raise InputError(f"band_mhz is {band_mhz:g}, but must be below f0_mhz, {f0_mhz:g}")
    shares, ratios = [], []
    for f in np.linspace(f0_mhz - band_mhz / 2, f0_mhz + band_mhz / 2, _FREQUENCIES).tolist():
        z, ex, ey = response(f)
        right, left = abs(ex + 1j * ey) ** 2, abs(ex - 1j * ey) ** 2
        shares.append(right / (right + left) * 4 * z.real / abs(z + 1) ** 2)
        ratios.append(polarisation.axial_ratio_db(ex, ey))
    return -10 * math.log10(min(shares)), max(ratios)
