"""Loss, Q and volume of resonant cavities, and their Pareto fronts (Bankov 2014, §3.2).

With no fringe, the permittivity sets the outline. The radiated power then grows with the height
and the heat falls with it, so the two parameters span a surface in the three figures. The loss is
1 − efficiency. All are estimates, and Q is too high where the metal is not much wider than high.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.theory import quarter_wave, rectangle
from fdtdgnss.theory.checks import check, checked
from fdtdgnss.theory.dominance import on_front
from fdtdgnss.theory.miniature import half_wave_side
from fdtdgnss.theory.waves import root

Shape = Literal["square", "disc", "ring", "quarter-wave"]

_THINNEST = 1e-6  # of the greatest height
_THINNEST_ON_GRID = 0.02


class Cavity(NamedTuple):
    loss: float
    q0: float
    volume: float  # without a ring's hole
    height: float
    eps_r: float


@dataclass(frozen=True)
class Family:
    """The cavities of one shape and material that resonate at f, with the book's limits."""

    shape: Shape
    f_mhz: float
    tan_delta: float = 0.001
    conductivity: float = 5.8e7  # S/m
    height_max: float = 10.0
    eps_max: float = 50.0
    hole: float | None = None  # of a ring: its inner radius over its outer one
    width: float | None = None  # of a quarter-wave patch
    sides: bool = True  # whether that radiates from its sides too; the book's does not

    def __post_init__(self) -> None:
        if self.shape not in get_args(Shape):
            raise InputError(f'shape is "{self.shape}", but must be one of {get_args(Shape)}')
        for key, owner in (("hole", "ring"), ("width", "quarter-wave")):
            if (getattr(self, key) is None) == (self.shape == owner):
                raise InputError(f'{key} must be given for the shape "{owner}", and for no other')
        check(**vars(self))

    @checked
    def cavity(self, height: float, eps_r: float) -> Cavity:
        """Any one of them, on the front or not."""
        return self._cavity(height, eps_r, *self._outline(eps_r))

    @checked
    def with_loss(self, loss: float, eps_r: float) -> Cavity | None:
        """The one whose height gives that loss; None if no height up to the limit does."""
        outline = self._outline(eps_r)

        def excess(height: float) -> float:
            return self._cavity(height, eps_r, *outline).loss - loss

        low, high = _THINNEST * self.height_max, self.height_max
        if not excess(low) > 0 >= excess(high):
            return None
        return self._cavity(root(excess, low, high), eps_r, *outline)

    @checked
    def front_at_loss(self, loss: float, points: int = 40) -> list[Cavity]:
        """The front in Q0 and volume of those with exactly that loss, by rising volume."""
        found = (self.with_loss(loss, eps_r) for eps_r in self._permittivities(points))
        return _unbeaten([one._replace(loss=loss) for one in found if one])

    @checked
    def front(self, points: int = 40) -> list[Cavity]:
        """The front in all three figures, of a grid with so many heights and permittivities."""
        heights = np.geomspace(_THINNEST_ON_GRID * self.height_max, self.height_max, points)
        outlines = {eps_r: self._outline(eps_r) for eps_r in self._permittivities(points)}
        grid = [(h, eps_r, *outline) for eps_r, outline in outlines.items() for h in heights]
        return _unbeaten([self._cavity(*map(float, point)) for point in grid])

    def _permittivities(self, points: int) -> list[float]:
        return np.unique(np.geomspace(1, self.eps_max, points)).tolist()

    def _outline(self, eps_r: float) -> tuple[float, float]:
        """The area, and the radiation Q at a height of 1 mm."""
        f, side = self.f_mhz, half_wave_side(self.f_mhz, eps_r)
        if self.shape == "square":
            return side**2, rectangle.radiation_q(side, side, 1.0, eps_r, f)
        if self.width:
            q = quarter_wave.radiation_q(side / 2, self.width, 1.0, eps_r, f, sides=self.sides)
            return side / 2 * self.width, q

        from fdtdgnss.theory import disc  # it loads scipy

        hole = self.hole or 0.0
        radius = disc.cavity_mhz(1.0, eps_r, hole) / f
        return math.pi * radius**2 * (1 - hole**2), disc.radiation_q(radius, 1.0, eps_r, f, hole)

    def _cavity(self, height: float, eps_r: float, area: float, q_at_1mm: float) -> Cavity:
        materials = height, self.f_mhz, self.tan_delta, self.conductivity
        if self.width:
            heat = 1 / quarter_wave.loss_q(area / self.width, *materials)
        else:
            heat = 1 / rectangle.loss_q(*materials)
        q0 = 1 / (heat + height / q_at_1mm)
        return Cavity(heat * q0, q0, area * height, height, eps_r)


def _unbeaten(cavities: list[Cavity]) -> list[Cavity]:
    kept = on_front(np.array([one[:3] for one in cavities]).reshape(-1, 3))
    front = [one for one, is_kept in zip(cavities, kept, strict=True) if is_kept]
    return sorted(front, key=lambda one: one.volume)
