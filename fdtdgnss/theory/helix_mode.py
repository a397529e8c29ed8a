"""The first resonance of four wire arms in quadrature, by Ritz's method.

The current is a sum of a few cosines along the whole arm, its post or radials included. Their
magnetic and electric energies are the double integrals of I·I′ and of dI/ds·dI′/ds′ with the kernel
cos(kr)/r, over all arms and their images. The sum that resonates makes the two equal. A plain line
misses the coupling round the bends and between the arms, which moves the resonance by 5 to 7 %.
"""

import math
from typing import NamedTuple

import numpy as np

from fdtdgnss.conventions import ETA0, MHZ, MU0
from fdtdgnss.errors import InputError
from fdtdgnss.theory.helix_pattern import Elements, four_arms, radiated_watts, with_images
from fdtdgnss.theory.waves import frequency_mhz

_COSINES = 5
_PIECES = 64  # of an arm, for each turn begun
_MOST_ROUNDS = 40


class Mode(NamedTuple):
    """`r_ohm` is that of one arm, with all four driven."""

    f0_mhz: float
    q0: float
    r_ohm: float


class Path(NamedTuple):
    """An arm's centre line: a post on an infinite ground, or a radial if `post_height` is 0."""

    radius: float
    top_radius: float
    height: float
    turns: float
    post_height: float
    half_wave: bool

    @property
    def foot(self) -> float:
        return self.post_height or self.radius

    @property
    def wound(self) -> float:
        around = math.pi * self.turns * (self.radius + self.top_radius)
        return math.hypot(self.height, self.top_radius - self.radius, around)

    @property
    def length(self) -> float:
        return self.foot + self.wound + self.half_wave * self.top_radius

    def at(self, s: np.ndarray) -> np.ndarray:
        """The places that far along it."""
        ends = np.cumsum([0, self.foot, self.wound, self.top_radius])
        start = self.radius if self.post_height else 0
        r = np.interp(s, ends, [start, self.radius, self.top_radius, 0])
        top = self.post_height + self.height
        z = np.interp(s, ends[:3], [0, self.post_height, top])
        phi = np.interp(s, ends[1:3], [0, -2 * math.pi * self.turns])
        return np.stack([r * np.cos(phi), r * np.sin(phi), z], axis=1)


class _Energies:
    """The two matrices between the cosines. The reactance is k·magnetic − electric/k."""

    def __init__(
        self, path: Path, pieces: Elements, wire: float, amperes: np.ndarray, steps: np.ndarray
    ) -> None:
        everything, phases = four_arms(pieces), (-1j) ** np.arange(4)
        if path.post_height:
            everything, phases = with_images(everything), np.concatenate([phases, -phases])
        shape = (len(amperes), len(phases), len(amperes))
        r = np.linalg.norm(pieces.places[:, None] - everything.places, axis=2).reshape(shape)
        piece = path.length / len(amperes)

        def twice_integrated(x: np.ndarray) -> np.ndarray:
            return x * np.arcsinh(x / wire) - np.hypot(x, wire)

        # The mean of 1/√(r² + wire²) over two pieces in line, which matters only where r is small.
        near = twice_integrated(r + piece) - 2 * twice_integrated(r) + twice_integrated(r - piece)
        self._static, self._r = near / piece**2, np.maximum(r, 1e-9 * piece)
        self._aligned = (pieces.moments @ everything.moments.T).reshape(shape)
        self._phases, self._amperes, self._steps = phases, amperes, steps

    def at(self, k: float) -> tuple[np.ndarray, np.ndarray]:
        kernel = ETA0 / (4 * math.pi) * (self._static + (np.cos(k * self._r) - 1) / self._r)
        return (
            self._amperes.T @ (kernel * self._aligned).sum(axis=1) @ self._amperes,
            self._steps.T @ (self._phases @ kernel) @ self._steps,
        )


def resonance(
    path: Path,
    wire: float,
    eps_line: complex = 1.0,
    eps_dipole: float = 1.0,
    perimeter: float = math.inf,
    conductivity: float = math.inf,
) -> Mode:
    """The series resonance, for a port at the middle of the post or of the lower radial.

    `wire` is the equivalent radius. A dielectric divides the electric energy by `eps_line`, and the
    charge that is seen from afar by `eps_dipole`. The current heats a skin `perimeter` wide.
    """
    count = _PIECES * math.ceil(path.turns)
    ends = np.linspace(0, path.length, count + 1)
    middles = (ends[1:] + ends[:-1]) / 2
    pieces = Elements(path.at(middles), np.diff(path.at(ends), axis=0))
    # A closed arm also has a uniform current, which resonates at 0: the wanted one comes second.
    rates = (np.arange(_COSINES) + (0 if path.half_wave else 0.5)) * math.pi / path.length
    amperes, steps = np.cos(np.outer(middles, rates)), np.diff(np.cos(np.outer(ends, rates)), 1, 0)
    energies = _Energies(path, pieces, wire, amperes, steps)

    k = rates[int(path.half_wave)] / math.sqrt(eps_line.real)
    for _ in range(_MOST_ROUNDS):
        magnetic, electric = energies.at(k)
        squares, sums = np.linalg.eig(np.linalg.solve(magnetic, electric / eps_line.real))
        wanted = np.argsort(abs(squares))[int(path.half_wave)]
        last, k = k, math.sqrt(abs(squares[wanted]))
        if abs(k - last) < 1e-6 * k:
            break
    else:
        raise InputError(
            f"a helix of radius {path.radius:g} and height {path.height:g} has no clear resonance "
            "to estimate; make it more slender"
        )
    weights = sums[:, wanted] / (np.cos(rates * path.foot / 2) @ sums[:, wanted])

    def reactances(k: float) -> tuple[float, float]:
        magnetic, electric = ((weights.conj() @ one @ weights).real for one in energies.at(k))
        return k * magnetic, electric / (k * eps_line.real)

    f_mhz, current = frequency_mhz(k), amperes @ weights
    bound = (1 - 1 / eps_dipole) * steps @ weights
    (coil, capacitor), (coil_above, capacitor_above) = reactances(k), reactances(k * 1.0001)
    slope = (coil_above - capacitor_above - coil + capacitor) / 0.0001
    skin_ohm = math.sqrt(math.pi * f_mhz * MHZ * MU0 / conductivity)
    ohm = (
        _radiation_ohm(path, pieces, current, bound, f_mhz)
        + skin_ohm * path.length / perimeter * np.mean(abs(current) ** 2)
        - capacitor * eps_line.imag / eps_line.real
    )
    return Mode(f_mhz, float(slope / (2 * ohm)), float(ohm))


def _radiation_ohm(
    path: Path, pieces: Elements, current: np.ndarray, bound: np.ndarray, f_mhz: float
) -> float:
    """The dielectric's own current, `bound`, runs level between each piece and the axis."""
    arm = Elements(
        np.concatenate([pieces.places, pieces.places * (0.5, 0.5, 1)]),
        np.concatenate(
            [pieces.moments * current[:, None], pieces.places * (1, 1, 0) * bound[:, None]]
        ),
    )
    if path.post_height:
        return radiated_watts(with_images(four_arms(arm)), f_mhz) / 4
    return radiated_watts(four_arms(arm), f_mhz) / 2
