"""The far field of a quadrifilar helix from assumed currents (Bankov 2014, §5.1).

An arm carries cos(πz/2h) if it is open at the top, and cos(πz/h) if radials join it there. The
radials carry the current of the end that they meet. The other three arms are turned copies of it.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from fdtdgnss.conventions import DB_LIMIT, ETA0, wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.radiation import Angles, Field
from fdtdgnss.theory.waves import gauss, root, wavenumber

_GOLDEN = (math.sqrt(5) - 1) / 2


class Elements(NamedTuple):
    """Short currents, as [element, axis]."""

    places: np.ndarray
    moments: np.ndarray  # A·mm


class Pattern(NamedTuple):
    """The beam is taken to lie on the stronger pole. Powers are those of both senses together."""

    directivity_dbi: float
    front_to_back_db: float
    beamwidth_deg: float  # at half power, in the plane φ = 0; 360 if it never falls that far
    arm_ohm: float  # at the foot of one arm; a source between two opposite arms sees twice that
    upward: bool
    sense: str
    back_sense: str


def four_arms(arm: Elements, step_deg: float = -90.0) -> Elements:
    """Each arm is a quarter turn anticlockwise from the last, and leads it by `step_deg`."""
    quarter = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    turns = [np.linalg.matrix_power(quarter, n) for n in range(4)]
    phases = np.exp(1j * math.radians(step_deg) * np.arange(4))
    return Elements(
        np.concatenate([arm.places @ turn for turn in turns]),
        np.concatenate([a * arm.moments @ turn for a, turn in zip(phases, turns, strict=True)]),
    )


def with_images(elements: Elements) -> Elements:
    """Over a ground at z = 0."""
    mirror = np.array([1, 1, -1])
    return Elements(
        np.concatenate([elements.places, elements.places * mirror]),
        np.concatenate([elements.moments, -elements.moments * mirror]),
    )


def far_field(elements: Elements, f_mhz: float, theta: Angles, phi: Angles) -> Field:
    """(Eθ, Eφ) in volts, at angles in degrees."""
    k = wavenumber(f_mhz)
    theta, phi = np.broadcast_arrays(np.radians(theta), np.radians(phi))
    towards = np.stack(
        [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1
    )
    total = np.exp(1j * (k * towards @ elements.places.T)) @ elements.moments
    x, y, z = np.moveaxis(-1j * k * ETA0 / (4 * math.pi) * total, -1, 0)
    outward = x * np.cos(phi) + y * np.sin(phi)
    return outward * np.cos(theta) - z * np.sin(theta), y * np.cos(phi) - x * np.sin(phi)


def _intensity(elements: Elements, f_mhz: float, theta: Angles, phi: Angles) -> np.ndarray:
    e_theta, e_phi = far_field(elements, f_mhz, theta, phi)
    return (abs(e_theta) ** 2 + abs(e_phi) ** 2) / (2 * ETA0)


def radiated_watts(elements: Elements, f_mhz: float) -> float:
    """Into the whole sphere, by four arms: their intensity repeats with each quarter turn."""
    size = wavenumber(f_mhz) * np.linalg.norm(elements.places, axis=1).max()
    theta, weights = gauss(math.pi, 12 + 2 * math.ceil(size))
    phi = np.linspace(0, 90, 2 + math.ceil(size), endpoint=False)
    rings = _intensity(elements, f_mhz, np.degrees(theta)[:, None], phi).mean(axis=1)
    return 2 * math.pi * float(weights * np.sin(theta) @ rings)


@checked
def assumed_currents(
    radius: float,
    height: float,
    turns: float,
    *,
    half_wave: bool = False,
    hand: Literal["left", "right"] = "left",
    step_deg: float = -90.0,
    book: bool = False,
) -> Elements:
    """With 1 A at the foot of each arm.

    The book integrates the wound part over its height and not its length (eq. 5.1.8), as
    `book=True` does. That makes it too weak beside the radials.
    """
    if hand not in ("left", "right"):
        raise InputError(f'hand is {hand!r}, but must be "left" or "right"')
    twist = 2 * math.pi * turns * (1 if hand == "right" else -1)
    u, du = gauss(1.0, 16 * math.ceil(turns + 0.5))
    rim, level = radius * np.exp(1j * twist * u), np.zeros_like(u)
    current = np.cos(math.pi * u / (1 if half_wave else 2))
    if book:
        current = current * height / math.hypot(height, radius * twist)
    # x + jy and z of the places, and then of the moments.
    pieces = [
        (radius * u, level, radius * du, level),
        (rim, height * u, 1j * twist * rim * current * du, height * current * du),
    ]
    if half_wave:  # −1 A inwards
        end = radius * np.exp(1j * twist)
        pieces.append((end * u, level + height, end * du, level))
    xy, z, dxy, dz = np.concatenate(pieces, axis=1)
    places, moments = (np.stack([a.real, a.imag, b.real], 1) for a, b in ((xy, z), (dxy, dz)))
    return four_arms(Elements(places, moments), step_deg)


@checked
def pattern(currents: Elements, f_mhz: float) -> Pattern:
    """Of `assumed_currents`, in free space."""
    watts = radiated_watts(currents, f_mhz)
    theta = np.linspace(0, 180, 37)
    cut = _intensity(currents, f_mhz, theta, 0.0)
    upward = bool(cut[0] >= cut[-1])
    if not upward:
        theta, cut = theta[::-1], cut[::-1]

    def sense(pole: float) -> str:
        e_theta, e_phi = far_field(currents, f_mhz, pole, 0.0)
        return "RHCP" if abs(e_theta + 1j * e_phi) > abs(e_theta - 1j * e_phi) else "LHCP"

    def above_half(angle: float) -> float:
        return float(_intensity(currents, f_mhz, angle, 0.0) - cut[0] / 2)

    beamwidth = 360.0
    if n := int(np.argmax(cut < cut[0] / 2)):
        beamwidth = 2 * abs(root(above_half, *sorted(theta[n - 1 : n + 1])) - float(theta[0]))
    return Pattern(
        10 * math.log10(4 * math.pi * cut[0] / watts),
        -10 * math.log10(max(cut[-1] / cut[0], 10 ** (-DB_LIMIT / 10))),
        beamwidth,
        watts / 2,
        upward,
        sense(theta[0]),
        sense(theta[-1]),
    )


@checked
def back_null_height(f_mhz: float, *, half_wave: bool = False) -> float:
    """The height at which half a turn sends nothing backwards, whatever the radius."""
    return wavelength_mm(f_mhz) * (_GOLDEN / 2 if half_wave else 1 / 4)


@checked
def book_back_null(f_mhz: float, height: float, *, half_wave: bool = False) -> tuple[float, float]:
    """The radius and the turns that do so under the book's weighting (eqs. 5.1.46 to 5.1.51)."""
    if height >= (limit := back_null_height(f_mhz, half_wave=half_wave)):
        raise InputError(f"height is {height:g}, but a back null needs less than {limit:.4g} mm")
    kh = wavenumber(f_mhz) * height
    if half_wave:
        t = math.pi * (kh + math.pi) / (kh * (kh + 2 * math.pi))
        return height / math.pi * math.sqrt(t**2 - 1), 0.5
    twist = 3 * math.pi / 2 - kh
    return height / math.pi * math.sqrt(1 - (math.pi / twist) ** 2), twist / (2 * math.pi)
