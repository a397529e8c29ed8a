"""Line circuits for the miniature patches (Bankov 2014, chapter 2).

None has a fringe, a strap's inductance or a slot's capacitance. A compression is the area over that
of the square half-wave patch on the same substrate.
"""

import math

from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.waves import frequency_mhz, root, wavenumber


@checked
def half_wave_side(f_mhz: float, eps_r: float) -> float:
    """Half a wavelength in the dielectric (eq. 2.1.1)."""
    return wavelength_mm(f_mhz) / (2 * math.sqrt(eps_r))


@checked
def compression(area: float, f_mhz: float, eps_r: float) -> float:
    """The book's Ks of an antenna with that area in mm²."""
    return area / half_wave_side(f_mhz, eps_r) ** 2


def _remaining(length: float, way_out: str) -> float:
    if length <= 0:
        raise InputError(f"the turns alone are longer than half a wavelength; {way_out}")
    return length


@checked
def meander_length(f_mhz: float, width: float, eps_r: float, slits: int) -> float:
    """The length of a patch whose current winds round that many slits (eq. 2.1.2)."""
    # Without slits the current does not cross the patch at all.
    crossings = slits + 1 if slits else 0
    length = half_wave_side(f_mhz, eps_r) - crossings * width
    return _remaining(length, "use fewer slits or a smaller width")


@checked
def multilayer_length(f_mhz: float, height: float, eps_r: float, layers: int) -> float:
    """The length of a half-wave patch folded into layers, each that high (eq. 2.1.3)."""
    return _remaining(half_wave_side(f_mhz, eps_r) / layers - height, "use fewer or thinner layers")


@checked
def folded_side(f_mhz: float, eps_r: float) -> float:
    """The side of a folded patch with two equal layers (eq. 2.2.1)."""
    return half_wave_side(f_mhz, eps_r) / 2


@checked
def two_layer_mhz(
    side: float,
    height_lower: float,
    height_upper: float,
    eps_lower: float,
    eps_upper: float,
    side_upper: float | None = None,
) -> float:
    """The resonance of a folded patch: Z1·tan(γ1·a1/2) = Z2·cot(γ2·a2/2) (eq. 2.2.4).

    The lower layer is the shorted line and the upper one the open line. Each is a square.
    """
    upper = side if side_upper is None else side_upper
    index1, index2 = math.sqrt(eps_lower), math.sqrt(eps_upper)
    z1, z2 = height_lower / (side * index1), height_upper / (upper * index2)
    path1, path2 = index1 * side / 2, index2 * upper / 2

    def mismatch(k: float) -> float:
        first, second = k * path1, k * path2
        return z1 * math.sin(first) * math.sin(second) - z2 * math.cos(first) * math.cos(second)

    return frequency_mhz(root(mismatch, 0.0, math.pi / (2 * max(path1, path2))))


@checked
def two_layer_side(
    f_mhz: float, height_lower: float, height_upper: float, eps_lower: float, eps_upper: float
) -> float:
    """The side, common to both layers, that resonates at f."""
    return two_layer_mhz(1.0, height_lower, height_upper, eps_lower, eps_upper) / f_mhz


@checked
def ring_cross_side(f_mhz: float, eps_r: float, cross_ohm: float, ring_ohm: float) -> float:
    """The centre-line side 2L of a square ring whose mid-sides a cross joins (eq. 2.5.4).

    `eps_r` is the effective permittivity of the strips.
    """
    angle = math.acos(math.sqrt(cross_ohm / (ring_ohm + 2 * cross_ohm)))
    return 2 * angle / (wavenumber(f_mhz) * math.sqrt(eps_r))


@checked
def slotted_ratio(place: float, slot_tuning: float = 1.0, slot_impedance: float = 1.0) -> float:
    """The resonance of a slotted patch over that of the plain one (§2.5); Ks is its square.

    The slots are at `place` of the way from the centre to the edges. Each is a stub in series with
    the line; `slot_tuning` and `slot_impedance` are its resonance and impedance over the patch's.
    """

    def mismatch(u: float) -> float:
        # tan(place·u) + z·tan(u/tuning) = cot((1 − place)·u), multiplied out.
        coupling = slot_impedance * math.cos(place * u) * math.sin((1 - place) * u)
        return coupling * math.sin(u / slot_tuning) - math.cos(u) * math.cos(u / slot_tuning)

    return root(mismatch, 0.0, math.pi / 2 * min(slot_tuning, 1.0)) * 2 / math.pi
