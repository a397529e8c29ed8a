"""Sheets on the lattice.

A sheet's boundary is drawn in by the edge rule's inset, and the edges inside it become metal. What
is left over, where the boundary does not follow a line, goes into the first open edges (for the
electric field) and the first open faces (for the magnetic field). The two need different amounts,
which is why a plain staircase is wrong at first order.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from fdtdgnss.meshing import edge_rule
from fdtdgnss.meshing.cartesian.outlines import Segments
from fdtdgnss.meshing.grid import Grid
from fdtdgnss.meshing.lattice import Lattice
from fdtdgnss.scene import TOLERANCE, Outline, Scene, Sheet, Strap

# An edge is metal if its middle and its outer end are no farther out than this, in rows of nodes.
# The values keep the leftovers in the range that a link's factor can make up.
_MIDDLE_REACH = 0.2
_END_REACH = 0.45
_OBLIQUE_REACH = 0.25  # more, at 45°
_STRONGEST_MAGNETIC = 12.0  # a larger factor would cost time step


@dataclass(frozen=True, eq=False)
class _Place:
    """How points of one kind lie relative to the boundary, as [i, j]."""

    outside: np.ndarray  # distance from where the last metal line belongs, in rows
    row: np.ndarray  # the spacing of rows of nodes along the boundary's normal
    slopes: np.ndarray  # [x or y]: rows crossed by one cell; the steeper one is 1
    in_metal: np.ndarray


@dataclass(frozen=True, eq=False)
class Plane:
    """All the flat metal on one line, as meant and as built. Its own z is the scene's `normal`."""

    name: str
    outline: Outline
    normal: int
    z: float
    k: int
    grid: Grid
    solid: np.ndarray  # [x or y, i, j]: the edges that became metal
    places: list[_Place]  # of the edges along x and y, and of the faces

    @property
    def nodes(self) -> np.ndarray:
        return _nodes(self.solid)


def _nodes(solid: np.ndarray) -> np.ndarray:
    return solid.any(axis=0) | np.roll(solid[0], 1, axis=0) | np.roll(solid[1], 1, axis=1)


def add_sheets(lattice: Lattice, scene: Scene) -> list[Plane]:
    """Straps too, each as a sheet in a lattice that is turned to face it.

    All metal is laid before any edge is corrected, since an edge with a joint is no free edge.
    """
    levels = _levels(lattice.grid, scene)
    planes = []
    for normal, groups in levels.items():
        with lattice.facing(normal) as turned:
            joints = _joint_lines(turned.grid, scene, normal)
            planes += [
                _add_plane(turned, sheets, normal, k, joints) for k, sheets in groups.items()
            ]
    for normal, groups in levels.items():
        with lattice.facing(normal) as turned:
            for plane in planes:
                if plane.normal == normal:
                    _correct_plane(turned, plane, groups[plane.k])
    return planes


def _levels(grid: Grid, scene: Scene) -> dict[int, dict[int, list[Sheet]]]:
    """The flat metal by its normal and its line."""
    flat = [(2, sheet) for sheet in scene.sheets] + [(s.normal, _as_sheet(s)) for s in scene.straps]
    levels: dict[int, dict[int, list[Sheet]]] = {}
    for normal, sheet in sorted(flat, key=lambda entry: (-entry[0], entry[1].z)):
        levels.setdefault(normal, {}).setdefault(grid.nearest(normal, sheet.z), []).append(sheet)
    return levels


def _as_sheet(strap: Strap) -> Sheet:
    """With its normal and z exchanged."""
    corners = [[*strap.start, strap.bottom], [*strap.stop, strap.top]]
    for corner in corners:
        corner[strap.normal], corner[2] = corner[2], corner[strap.normal]
    outline = shapely.box(*corners[0][:2], *corners[1][:2])
    return Sheet(strap.name, outline, corners[0][2], strap.metal)


def _joint_lines(grid: Grid, scene: Scene, normal: int) -> list[set[int]]:
    """The lines that were laid for straps, along the two axes of the planes with that normal."""
    places: list[list[float]] = [[], [], []]
    for strap in scene.straps:
        places[strap.normal].append(strap.start[strap.normal])
        places[2] += [strap.bottom, strap.top]
    places[normal], places[2] = places[2], places[normal]
    return [{grid.nearest(a, place) for place in places[a]} for a in (0, 1)]


def _add_plane(
    lattice: Lattice, sheets: list[Sheet], normal: int, k: int, joints: list[set[int]]
) -> Plane:
    grid = lattice.grid
    outline = shapely.union_all([sheet.outline for sheet in sheets])
    dz = float(grid.widths(2)[k])
    places = [_place(grid, outline, dz, centred) for centred in ({0}, {1}, {0, 1})]
    solid = np.stack([_is_metal(places[a], a) for a in (0, 1)])
    _drop_lone_edges(solid)
    if any(joints):
        _reach_joint_lines(grid, outline, solid, joints)
    lattice.metal[:2, :, :, k] |= solid
    name = " and ".join(dict.fromkeys(sheet.name for sheet in sheets))
    return Plane(name, outline, normal, sheets[0].z, k, grid, solid, places)


def _drop_lone_edges(solid: np.ndarray) -> None:
    """A sharp tip can hold an edge across it, and none that joins that to the rest."""
    at_node = sum(solid[a].astype(int) + np.roll(solid[a], 1, axis=a) for a in (0, 1))
    for a in (0, 1):
        solid[a] &= at_node + np.roll(at_node, -1, axis=a) > 2


def _reach_joint_lines(
    grid: Grid, outline: Outline, solid: np.ndarray, joints: list[set[int]]
) -> None:
    """A boundary on a strap's line keeps its metal out to that line, where it can be joined."""
    closed = outline.buffer(TOLERANCE)
    x, y = grid.lines[:2]
    within = shapely.contains_xy(closed, x[:, None], y)
    middles = [(grid.centres(0)[:, None], y), (x[:, None], grid.centres(1))]
    edge_within = [shapely.contains_xy(closed, *middle) for middle in middles]
    for a in (0, 1):
        nodes = _nodes(solid)
        on_line = np.zeros_like(nodes)
        np.moveaxis(on_line, a, 0)[sorted(joints[a])] = True
        inward = (np.roll(nodes, -1, a) & edge_within[a]) | np.roll(nodes & edge_within[a], 1, a)
        reached = on_line & within & inward
        nodes |= reached
        for b in (0, 1):
            touches = reached | np.roll(reached, -1, b)
            solid[b] |= touches & nodes & np.roll(nodes, -1, b) & edge_within[b]


def _correct_plane(lattice: Lattice, plane: Plane, sheets: list[Sheet]) -> None:
    grid, k, solid, places = lattice.grid, plane.k, plane.solid, plane.places
    dz = float(grid.widths(2)[k])
    joined = plane.nodes & lattice.metal[2, :, :, max(k - 1, 0) : k + 1].any(axis=2)
    _add_open_edges(lattice.eps[:2, :, :, k], plane.nodes, joined, places, dz)

    owner = _nearest_sheet(grid, sheets)
    skin = np.array([lattice.skin(sheet.metal) for sheet in sheets])[owner]
    thickness = np.array([sheet.metal.thickness for sheet in sheets])[owner]
    for a in (0, 1):
        for side in {max(k - 1, 0), k}:
            lattice.mu[1 - a, :, :, side] += solid[a] * skin / grid.steps(2)[side]
    _add_open_faces(lattice.mu[2, :, :, k], solid, joined, places[2], dz, skin, thickness)


def _nearest_sheet(grid: Grid, sheets: list[Sheet]) -> np.ndarray:
    """Whose metal each cell of a plane has."""
    if len({sheet.metal for sheet in sheets}) == 1:
        return np.zeros(grid.shape[:2], int)
    centres = shapely.points(*np.meshgrid(grid.centres(0), grid.centres(1), indexing="ij"))
    return np.argmin([shapely.distance(centres, sheet.outline) for sheet in sheets], axis=0)


def _add_open_edges(
    eps: np.ndarray, nodes: np.ndarray, joined: np.ndarray, places: list[_Place], dz: float
) -> None:
    first_open = [nodes != np.roll(nodes, -1, axis=a) for a in (0, 1)]
    first_open = [first_open[a] & ~(joined | np.roll(joined, -1, axis=a)) for a in (0, 1)]
    # A square corner is a node with an open edge straight across the boundary along both axes.
    straight = [first_open[a] & (places[a].slopes[1 - a] < TOLERANCE) for a in (0, 1)]
    corners = nodes & np.all(
        [straight[a] | np.roll(straight[a], 1, axis=a) for a in (0, 1)], axis=0
    )
    for a, edge in enumerate(places[:2]):
        factor = 1 + edge_rule.link_gain(edge.slopes[a] / 2 - edge.outside, edge.row, dz)
        at_corner = corners | np.roll(corners, -1, axis=a)
        factor *= np.where(at_corner, edge_rule.corner_factor(edge.row, dz), 1)
        eps[a] *= np.where(first_open[a], factor.clip(edge_rule.WEAKEST), 1).round(5)


def _add_open_faces(
    mu: np.ndarray,
    solid: np.ndarray,
    joined: np.ndarray,
    face: _Place,
    dz: float,
    skin: np.ndarray,
    thickness: np.ndarray,
) -> None:
    # Going along the steeper axis, the first open face has metal on one side only.
    one_sided = [solid[1 - a] != np.roll(solid[1 - a], -1, axis=a) for a in (0, 1)]
    seams = [joined & np.roll(joined, -1, axis=1 - a) for a in (0, 1)]
    one_sided = [one_sided[a] & ~(seams[a] | np.roll(seams[a], -1, axis=a)) for a in (0, 1)]
    steep = face.slopes > 1 - TOLERANCE
    first_open = (steep[0] & one_sided[0]) | (steep[1] & one_sided[1])
    row = face.row[first_open]
    gain = edge_rule.link_gain(0.5 - face.outside[first_open], row, dz)
    factor = np.clip(1 + gain, edge_rule.WEAKEST, _STRONGEST_MAGNETIC).round(5)
    loss = (
        skin[first_open] * edge_rule.loss_width(factor, row, dz, thickness[first_open]) / (row * dz)
    )
    # The reactance of the edge is left out with the thickness, whose effect is far larger.
    mu[first_open] = mu[first_open] / factor + 1j * loss.imag


def _is_metal(edge: _Place, axis: int) -> np.ndarray:
    reach = _END_REACH + _OBLIQUE_REACH * edge.slopes.min(axis=0)
    near_end = edge.outside + edge.slopes[axis] / 2 <= reach
    return edge.in_metal & (edge.outside <= _MIDDLE_REACH) & near_end


def _place(grid: Grid, outline: Outline, dz: float, centred: set[int]) -> _Place:
    """The points at cell centres along the `centred` axes, and on lines along the other."""
    x, y = (grid.centres(a) if a in centred else grid.lines[a] for a in (0, 1))
    dx, dy = (grid.steps(a) if a in centred else grid.widths(a) for a in (0, 1))
    distance, normal_squared = Segments.of([outline]).nearest(x[:, None], y)
    inside = shapely.contains_xy(outline, x[:, None], y)
    crossed = np.sqrt(normal_squared) * np.stack(np.broadcast_arrays(dx[:, None], dy))
    row = crossed.max(axis=0)
    outside = (np.where(inside, -distance, distance) + edge_rule.inset(row, dz)) / row
    return _Place(outside, row, crossed / row, inside)
