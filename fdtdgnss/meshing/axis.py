"""Placing the lines of one axis.

A size function says how large a cell may be at each place. Some lines are fixed by the geometry,
and the stretches between them are divided evenly in units of that function. Dividing the function
by a density gives a family of similar grids, whose errors extrapolate.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from fdtdgnss.scene import TOLERANCE

GROWTH = 0.4  # of the cell size with distance, at density 1
CLOSEST = 0.6  # an optional line keeps this many local cells from the others: no slivers
_ROUND_UP_FROM = 0.3  # a stretch of 2.3 cells or more gets 3
_MOST_SAMPLES = 20_000


@dataclass(frozen=True)
class Edge:
    """The free edge of a sheet, across this axis."""

    position: float
    outward: int  # +1 if the metal lies below `position`
    inset: Callable[[float], float]  # how far inside the edge the line belongs, for a cell size


@dataclass
class Axis:
    """What the geometry asks of one axis. Sizes are those at density 1."""

    largest: float
    required: list[float] = field(default_factory=list)  # nothing can stand in for these lines
    preferred: list[float] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    optional: list[float] = field(default_factory=list)
    limits: list[tuple[float, float, float]] = field(default_factory=list)  # from, to, cell size

    def size(self, position: np.ndarray | float) -> np.ndarray:
        size = np.full(np.shape(position), self.largest)
        for low, high, limit in self.limits:
            distance = np.maximum(0, np.maximum(low - position, position - high))
            size = np.minimum(size, limit + GROWTH * distance)
        return size

    def folded(self) -> "Axis":
        """The half from 0 upwards, which must also serve the mirror image of the other half."""
        return Axis(
            self.largest,
            [0.0, *map(abs, self.required)],
            list(map(abs, self.preferred)),
            [edge for edge in self.edges if edge.position > 0],
            list(map(abs, self.optional)),
            self.limits + [(-high, -low, size) for low, high, size in self.limits],
        )


def place_lines(axis: Axis, density: float) -> np.ndarray:
    """The lines from the lowest required one to the highest."""
    fixed, straddles = _fixed_lines(axis, density)
    lines = [np.array(fixed[:1])]
    for low, high in pairwise(fixed):
        # Splitting the cell that straddles an edge would move the edge.
        whole = any(abs(low - start) < TOLERANCE for start, _ in straddles)
        lines.append(np.array([high]) if whole else _divide(axis, density, low, high))
    return np.concatenate(lines)


def _fixed_lines(axis: Axis, density: float) -> tuple[list[float], list[tuple[float, float]]]:
    lines: list[float] = []
    straddles: list[tuple[float, float]] = []

    def cell(position: float) -> float:
        return float(axis.size(position)) / density

    def has_room(low: float, high: float) -> bool:
        clear = CLOSEST * cell((low + high) / 2)
        return not any(low - clear < line < high + clear for line in lines) and not any(
            start < high and low < stop for start, stop in straddles
        )

    def add_where_room(positions: list[float]) -> None:
        for position in sorted(positions, key=abs):
            if has_room(position, position):
                lines.append(position)

    for position in axis.required:
        if all(abs(position - line) > TOLERANCE for line in lines):
            lines.append(position)
    add_where_room(axis.preferred)
    for edge in sorted(axis.edges, key=lambda e: (round(cell(e.position), 6), -abs(e.position))):
        inner = edge.position - edge.outward * edge.inset(cell(edge.position))
        low, high = sorted((inner, inner + edge.outward * cell(edge.position)))
        if has_room(low, high):
            lines += [low, high]
            straddles.append((low, high))
    add_where_room(axis.optional)
    return sorted(lines), straddles


def _divide(axis: Axis, density: float, low: float, high: float) -> np.ndarray:
    smallest = min([axis.largest, *(size for _, _, size in axis.limits)])
    x = np.linspace(low, high, int(min(_MOST_SAMPLES, 16 + 4 * (high - low) / smallest)))
    cells = np.append(0, np.cumsum(np.diff(x) * density / axis.size((x[1:] + x[:-1]) / 2)))
    count = max(1, int(cells[-1] + 1 - _ROUND_UP_FROM))
    return np.interp(np.linspace(0, cells[-1], count + 1)[1:], cells, x)
