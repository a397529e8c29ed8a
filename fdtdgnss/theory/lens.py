"""Two patches under a dielectric hemisphere, by rays (Bankov 2014, §7.4).

The book's lens is only a third of a wavelength in radius, so rays are a rough guide to it.
"""

import math

from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.waves import wavenumber


@checked
def phase_deg(radius: float, spacing: float, eps_r: float, f_mhz: float, theta: float) -> float:
    """By which the patch at x = spacing/2 leads its twin, for a wave from θ in their plane."""
    from scipy.optimize import minimize_scalar

    if spacing >= 2 * radius:
        raise InputError(f"spacing is {spacing:g}, but the patches must lie within the lens")
    arrival = math.radians(theta)

    def shortest_path(x: float) -> float:
        """Fermat's principle is the refraction of eq. 7.4.11."""

        def path(entry: float) -> float:
            inside = math.hypot(radius * math.sin(entry) - x, radius * math.cos(entry))
            return math.sqrt(eps_r) * inside - radius * math.cos(entry - arrival)

        lit = (arrival - math.pi / 2, arrival + math.pi / 2)
        return minimize_scalar(path, bounds=lit, method="bounded", options={"xatol": 1e-9}).fun

    lead = shortest_path(-spacing / 2) - shortest_path(spacing / 2)
    return math.degrees(wavenumber(f_mhz) * lead)


def slope(radius: float, spacing: float, eps_r: float, f_mhz: float) -> float:
    """Of that phase against θ, at the zenith (eq. 7.4.17)."""
    return phase_deg(radius, spacing, eps_r, f_mhz, 0.01) / 0.01
