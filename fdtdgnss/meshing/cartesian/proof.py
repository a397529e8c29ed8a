"""Proof that the lattice holds the antenna that was meant.

A solver runs just as happily with a conductor missing, a slot bridged or a probe that touches
nothing. Each check compares the scene's geometry with the metal edges that were built.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely

from fdtdgnss.errors import SolverError
from fdtdgnss.meshing.cartesian.pins import Columns
from fdtdgnss.meshing.cartesian.sheets import Plane
from fdtdgnss.meshing.lattice import Gap, Lattice
from fdtdgnss.scene import TOLERANCE, Port, Scene, Upright

_TIP_CELLS = 3  # a sharp tip may lose this many cells of its length


def check_plane(plane: Plane) -> None:
    """The sheets have as many pieces and holes as were drawn, and reach all their corners."""
    polygons = shapely.get_parts(plane.outline)
    meant = len(polygons), int(shapely.get_num_interior_rings(polygons).sum())
    built = _pieces_and_holes(plane)
    if built != meant:
        raise _lost(plane.name, "pieces and holes: {} and {} for {} and {}".format(*built, *meant))

    grid = plane.grid
    i, j = np.nonzero(plane.nodes)
    for x, y in shapely.get_coordinates(plane.outline):
        if np.hypot(i - grid.nearest(0, x), j - grid.nearest(1, y)).min() > _TIP_CELLS:
            raise _lost(plane.name, f"no metal near ({x:g}, {y:g})")


def check_contacts(lattice: Lattice, part: Upright, columns: Columns, planes: list[Plane]) -> None:
    """A pin or port touches the sheets that it should, and clears the others."""
    i, j = columns
    for plane in planes:
        if plane.normal != 2:
            _check_clear_of_straps(lattice, part, columns, plane)
        elif part.bottom - TOLERANCE < lattice.grid.lines[2][plane.k] < part.top + TOLERANCE:
            meant = plane.outline.distance(shapely.Point(part.x, part.y)) < part.radius + TOLERANCE
            if plane.nodes[i, j].any() != meant:
                fault = "misses" if meant else "is shorted to"
                raise _lost(part.name, f"it {fault} the {plane.name}")


def _check_clear_of_straps(lattice: Lattice, part: Upright, columns: Columns, plane: Plane) -> None:
    bottom, top = (lattice.grid.nearest(2, z) for z in (part.bottom, part.top))
    if _node_mask(lattice, plane)[columns[0], columns[1], bottom : top + 1].any():
        raise _lost(part.name, f"it touches the {plane.name}")


def check_joints(lattice: Lattice, planes: list[Plane]) -> None:
    """Flat metal in two planes is joined along a line just where it was drawn so."""
    for one, other in combinations(planes, 2):
        if one.normal != other.normal:
            meant = _cut(one, other).intersection(_cut(other, one))
            shared = _node_mask(lattice, one) & _node_mask(lattice, other)
            along = 3 - one.normal - other.normal
            seam = shared & np.roll(shared, -1, along) & lattice.metal[along]
            if meant.is_empty and shared.any():
                raise _lost(one.name, f"it is shorted to the {other.name}")
            if meant.length > 10 * TOLERANCE and not seam.any():
                raise _lost(one.name, f"it misses the {other.name}")


def _cut(plane: Plane, other: Plane) -> shapely.Geometry:
    """A plane's metal on the line where another plane crosses it, as stretches along one axis."""
    across = plane.normal if other.normal == 2 else other.normal
    outline = plane.outline if across else shapely.transform(plane.outline, lambda xy: xy[:, ::-1])
    low, _, high, _ = outline.bounds
    strip = shapely.box(low, other.z - TOLERANCE, high, other.z + TOLERANCE)
    pieces = [piece.bounds for piece in shapely.get_parts(outline & strip) if not piece.is_empty]
    return shapely.union_all(
        [shapely.LineString([(a - TOLERANCE, 0), (b + TOLERANCE, 0)]) for a, _, b, _ in pieces]
    )


def _node_mask(lattice: Lattice, plane: Plane) -> np.ndarray:
    mask = np.zeros(lattice.grid.shape, bool)
    mask.swapaxes(plane.normal, 2)[:, :, plane.k] = plane.nodes
    return mask


def check_apart(scene: Scene, columns: Sequence[Columns]) -> None:
    """Pins and ports that stand side by side share no node."""
    nodes = {
        part: set(zip(i.tolist(), j.tolist(), strict=True))
        for part, (i, j) in zip(scene.uprights, columns, strict=True)
    }
    for one in scene.uprights:
        for other, _ in scene.neighbours(one):
            if nodes[one] & nodes[other]:
                raise _lost(one.name, f"it merges with the {other.name}")


def check_gap(lattice: Lattice, port: Port, gap: Gap) -> None:
    """Each column of a port is open, and ends on metal at both terminals."""
    for i, j, _ in gap.columns:
        if gap.top <= gap.bottom or lattice.metal[2, i, j, gap.bottom : gap.top].any():
            raise _lost(port.name, "its gap is closed")
        for k in (gap.bottom, gap.top):
            if not lattice.touches_metal(i, j, k):
                raise _lost(port.name, f"it touches no metal at z = {lattice.grid.lines[2][k]:g}")


def _pieces_and_holes(plane: Plane) -> tuple[int, int]:
    nodes = plane.nodes
    pieces = _count_pieces(nodes, plane.solid)
    # Euler's formula for a plane graph.
    return pieces, pieces - int(nodes.sum() - plane.solid.sum() + plane.closed_faces.sum())


def _count_pieces(nodes: np.ndarray, solid: np.ndarray) -> int:
    """Spread the lowest label along the edges. Quicker than importing a graph library."""
    number = np.arange(nodes.size).reshape(nodes.shape)
    first = np.concatenate([number[solid[a]] for a in (0, 1)])
    second = np.concatenate([np.roll(number, -1, axis=a)[solid[a]] for a in (0, 1)])
    label = np.arange(nodes.size)
    while (label[first] != label[second]).any():
        low, high = np.sort([label[first], label[second]], axis=0)
        np.minimum.at(label, high, low)
        label = label[label]
    return len(np.unique(label[nodes.ravel()]))


def _lost(name: str, detail: str) -> SolverError:
    return SolverError(
        f"the grid does not hold the {name} as drawn ({detail}), so nothing was solved; "
        "try a higher accuracy, or enlarge the smallest feature there"
    )
