"""Starting values for quadrifilar helices. All are estimates, and none has a fitted factor.

An arm's strips act as one wire, whose radius and permittivity come from their cross-section
(`helix_strips`) and whose resonance from `helix_mode`. Joined strips step its resistance up. A
short strip makes it a pair of coupled lines (`helix_circuit`), used at a parallel resonance.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from threadpoolctl import ThreadpoolController

from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.helix_circuit import Arm
from fdtdgnss.theory.helix_line import OHM_PER_NEPER
from fdtdgnss.theory.helix_mode import Mode, Path, resonance
from fdtdgnss.theory.helix_strips import dipole_permittivity, step_up, tube_admittance
from fdtdgnss.theory.waves import frequency_mhz, root, wavenumber

_SHARES = np.linspace(0.15, 0.85, 8)
_FULLEST = 2 / 3  # of the way to the next arm: the widest that side strips are made
_NARROWEST = 0.1
_ROUNDS = 3
_STEP = 0.7
_threads = cache(ThreadpoolController)


@dataclass(frozen=True)
class Shape:
    """A helix in numbers, under the names that its structures give them.

    It stands on posts on an infinite ground, or on radials if `post_height` is 0. `strips` and
    `bridge_width` are for a quarter-wave helix, and `short_share` for a half-wave one.
    """

    radius: float
    height: float
    turns: float
    strip_width: float
    half_wave: bool = False
    top_radius: float | None = None
    post_height: float = 0.0
    strips: int = 1
    short_share: float = 0.0
    side_width: float = 1.2
    gap: float = 0.9
    bridge_width: float = 1.0
    wall: float = 0.0
    eps_r: float = 1.0
    tan_delta: float = 0.0
    conductivity: float = math.inf

    def __post_init__(self) -> None:
        _in_range(**vars(self))
        if self.strips not in ((1,) if self.half_wave else (1, 2, 3)):
            raise InputError(f"strips is {self.strips}, but must be 1, or 2 or 3 at a quarter wave")
        if self.short_share and not self.half_wave:
            raise InputError(f"short_share is {self.short_share:g}, but needs a half-wave helix")
        if len(self.widths) > 1 and not self.post_height:
            raise InputError("post_height is 0, but an arm of several strips needs a ground")

    @property
    def widths(self) -> tuple[float, ...]:
        """Across an arm. The fed strip is at `fed`."""
        count = 2 if self.short_share else self.strips
        return (self.side_width, self.strip_width, self.side_width)[1 - self.fed :][:count]

    @property
    def fed(self) -> int:
        return int(self.strips == 3)

    @property
    def path(self) -> Path:
        # Half of the band that joins the strips lies above the top.
        more = 1 + (self.strips > 1) * self.bridge_width / (2 * self.height)
        radii = self.radius, self.top_radius or self.radius
        return Path(*radii, self.height * more, self.turns * more, self.post_height, self.half_wave)

    @property
    def across(self) -> float:
        """The radius of a straight tube whose arms are as far apart, at right angles to them."""
        path = self.path
        slant = math.hypot(path.height, path.top_radius - path.radius)
        return (path.radius + path.top_radius) / 2 * slant / path.wound

    @property
    def span(self) -> float:
        return sum(self.widths) + self.gap * (len(self.widths) - 1)

    @property
    def room(self) -> float:
        """From one arm to the next."""
        return math.pi / 2 * self.across


@checked
def _in_range(**numbers: float) -> None:
    """The guard does all the work."""


def _cross_section(shape: Shape) -> tuple[np.ndarray, np.ndarray]:
    """C·c without the tube, and with it."""
    if shape.span >= shape.room:
        raise InputError(
            f"an arm is {shape.span:.3g} mm across, but the arms are only {shape.room:.3g} mm "
            "apart; use narrower strips or fewer turns"
        )
    strips = shape.across, shape.widths, shape.gap
    air = tube_admittance(*strips)
    if not shape.wall:
        return air, air
    return air, tube_admittance(*strips, shape.wall, shape.eps_r, shape.tan_delta)


@checked
def effective_permittivity(shape: Shape) -> float:
    """(β/k)² of the wave that an arm's strips carry together."""
    air, loaded = _cross_section(shape)
    return float(loaded.sum().real / air.sum())


@lru_cache(64)  # whatever its share, a short strip starts from the same plain helix
def _series_mode(shape: Shape) -> Mode:
    air, loaded = _cross_section(shape)
    mode = resonance(
        shape.path,
        2 * shape.across * math.exp(-1 / (OHM_PER_NEPER * air.sum())),
        complex(loaded.sum() / air.sum()),
        dipole_permittivity(sum(shape.path[:2]) / 2, shape.wall, shape.eps_r),
        math.pi / 2 * sum(shape.widths),  # of the equivalent wires
        shape.conductivity,
    )
    return mode._replace(r_ohm=mode.r_ohm * step_up(air, shape.fed))


def _parallel_mode(shape: Shape) -> Mode:
    from scipy.optimize import newton

    plain, path = _series_mode(replace(shape, short_share=0.0)), shape.path
    k0 = wavenumber(plain.f0_mhz)
    line_ohm, index = 2 * plain.q0 * plain.r_ohm / math.pi, math.pi / (k0 * path.length)
    # The lines' return conductor is a fiction, so it is put where the long strip alone has the
    # plain helix's resonance and Q. That leaves the wave between the two strips as it is.
    series, elastance = (np.linalg.inv(one.real) for one in _cross_section(shape))
    series += line_ohm * index - series[0, 0]
    elastance += line_ohm / index - elastance[0, 0]
    both, end = path.foot + shape.short_share * path.wound, plain.r_ohm / 2
    arm = Arm(series, np.linalg.inv(elastance), both, end, end, path.length - both, math.inf)

    # The input's current vanishes first near k0/2, and next at the resonance that is used.
    k = k0 * np.linspace(0.1, 2, 48)
    lossless = arm._replace(foot_ohm=0.0, top_ohm=1e-9).port(k)[1].real
    second = np.flatnonzero(np.diff(np.signbit(lossless)))[1]
    pole = newton(
        lambda k: arm.port(k)[1], complex(k[second]), x1=complex(k[second + 1]), tol=1e-9 * k0
    )
    volts, amperes = arm.port(pole + 1e-6 * k0)
    residue = 1e-6 * k0 * volts / amperes
    return Mode(
        frequency_mhz(float(pole.real)),
        float(pole.real / (2 * pole.imag)),
        float(abs(residue) / pole.imag),
    )


@lru_cache(64)  # the searches come back to a shape
def estimate(shape: Shape) -> Mode:
    """The working resonance: a series one, or with a short strip the peak of a parallel one."""
    with _threads().limit(limits=1):  # the matrices are tiny, and threads only wait for each other
        return _parallel_mode(shape) if shape.short_share else _series_mode(shape)


def _largest(shape_of: Callable[[float], Shape], f_mhz: float, too_large: float) -> float:
    """The largest size that resonates at f.

    The frequency rises as a helix shrinks, but in a squat one it falls again, since its turns
    couple more and more. A frequency above that peak is out of reach.
    """
    from scipy.optimize import brentq, minimize_scalar

    def residual(size: float) -> float:
        shape = shape_of(size)
        return 1 - estimate(shape).f0_mhz / f_mhz if shape.span < shape.room else 1.0

    high, low = too_large, _STEP * too_large
    while 0 < residual(low) < residual(high):
        high, low = low, _STEP * low
    if residual(low) > 0:
        high = min(high / _STEP, too_large)
        low = minimize_scalar(residual, bounds=(low, high), options={"xatol": 1e-3 * high}).x
    if residual(low) > 0 or residual(high) < 0:
        shape = shape_of(too_large)
        raise InputError(
            f"no height makes radius {shape.radius:g} with {shape.turns:g} turns resonate at "
            f"{f_mhz:g} MHz; use a smaller radius, fewer turns or narrower strips"
        )
    return float(brentq(residual, low, high, rtol=1e-5))


@checked
def resonant_height(shape: Shape, f_mhz: float) -> float:
    """The height that resonates at f, in place of the shape's own; the taller, if two do."""
    # Even straight arms in air resonate below f when they are this many wavelengths high.
    tallest = 0.8 if shape.short_share else 0.6 if shape.half_wave else 0.3
    return _largest(lambda h: replace(shape, height=h), f_mhz, tallest * wavelength_mm(f_mhz))


@checked
def side_width(shape: Shape, wanted_ohm: float) -> float:
    """The grounded strips' width for that resistance, or the nearest that fits between the arms."""
    if shape.strips == 1:
        raise InputError("strips is 1, but must be 2 or 3 to have a side_width")
    spare = _FULLEST * shape.room - shape.strip_width
    widest = max(spare / (shape.strips - 1) - shape.gap, _NARROWEST)

    def excess(width: float) -> float:
        return estimate(replace(shape, side_width=width)).r_ohm - wanted_ohm

    if excess(_NARROWEST) >= 0:
        return _NARROWEST
    return widest if excess(widest) <= 0 else root(excess, _NARROWEST, widest)


@checked
def short_share(shape: Shape, wanted_ohm: float, *, longer: bool = True) -> float:
    """The short strip's share for that peak resistance, or the nearest from 0.15 to 0.85.

    The resistance vanishes at about one half, so there are two answers. The longer one lowers the
    resonance and the shorter one raises it.
    """
    from scipy.optimize import minimize_scalar

    def excess(share: float) -> float:
        return estimate(replace(shape, short_share=share)).r_ohm - wanted_ohm

    excesses = np.array([excess(share) for share in _SHARES])
    least = int(excesses.argmin())
    around = _SHARES[max(least - 1, 0)], _SHARES[min(least + 1, len(_SHARES) - 1)]
    null = minimize_scalar(excess, bounds=around, options={"xatol": 1e-3})
    if null.fun >= 0:
        return float(null.x)
    branch = np.flatnonzero(null.x < _SHARES) if longer else np.flatnonzero(null.x > _SHARES)[::-1]
    for n in branch:
        if excesses[n] >= 0:
            return root(excess, *sorted((null.x, _SHARES[n])))
    return float(_SHARES[branch[excesses[branch].argmax()]])


@checked
def design(shape: Shape, f_mhz: float, wanted_ohm: float = 50.0) -> Shape:
    """With the height for f and, if it has side strips or a short one, these for the resistance."""
    shape = replace(shape, height=resonant_height(shape, f_mhz))
    for _ in range(_ROUNDS if len(shape.widths) > 1 else 0):
        if abs(estimate(shape).r_ohm / wanted_ohm - 1) < 0.01:
            break
        if shape.short_share:
            shape = replace(shape, short_share=short_share(shape, wanted_ohm))
        else:
            shape = replace(shape, side_width=side_width(shape, wanted_ohm))
        shape = replace(shape, height=resonant_height(shape, f_mhz))
    return shape


@checked
def loop_lengths(length: float, q0: float) -> tuple[float, float]:
    """The long and the short loop whose currents are ±45° where one of `length` resonates."""
    if q0 <= 0.5:
        raise InputError(f"q0 is {q0:g}, but must be above 0.5")
    return length * (1 + 1 / (2 * q0)), length * (1 - 1 / (2 * q0))


@checked
def self_phased(shape: Shape, f_mhz: float) -> tuple[float, float]:
    """The long loop's height, and the short loop's share of that height and of the turns."""
    if not shape.half_wave or shape.short_share:
        raise InputError("a self-phased helix needs half_wave, and a short_share of 0")
    q0 = estimate(replace(shape, height=resonant_height(shape, f_mhz))).q0
    long, short = loop_lengths(1.0, q0)
    height = resonant_height(shape, f_mhz / long)

    def loop(share: float) -> Shape:
        top = shape.radius + share * (shape.path.top_radius - shape.radius)
        return replace(shape, height=share * height, turns=share * shape.turns, top_radius=top)

    return height, _largest(loop, f_mhz / short, 1.0)
