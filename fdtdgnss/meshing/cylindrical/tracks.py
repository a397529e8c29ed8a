"""Putting a winding on its grid."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fdtdgnss.errors import SolverError
from fdtdgnss.meshing import edge_rule
from fdtdgnss.meshing.cylindrical.bodies import add_disc, add_tube
from fdtdgnss.meshing.cylindrical.bundle import Links
from fdtdgnss.meshing.cylindrical.layout import Layout
from fdtdgnss.meshing.cylindrical.side_boundary import add_matching_ring
from fdtdgnss.meshing.cylindrical.surface import Stretch, Surface
from fdtdgnss.meshing.grid import Grid, MeshSettings
from fdtdgnss.meshing.lattice import Gap, Lattice
from fdtdgnss.meshing.metal import add_floor_and_enclosure
from fdtdgnss.scene import Scene, Track

_NARROWING = 0.25


def discretise_winding(scene: Scene, grid: Grid, settings: MeshSettings) -> Lattice:
    assert scene.winding
    winding, lattice = scene.winding, Lattice.empty(grid, settings.loss_mhz)
    layout = Layout.of(winding, settings)
    add_tube(lattice, layout)
    add_matching_ring(lattice, settings)
    add_floor_and_enclosure(lattice, scene)
    add_disc(lattice, winding)
    wound = _Wound(lattice, layout, grid.nearest(0, winding.radius))
    gaps: dict[Track, Gap] = {}
    for arm in winding.arms.values():
        wound.add_tracks(arm)
        gaps |= wound.add_posts(arm) if winding.post_height else wound.add_foot_spokes(arm)
        if winding.bridge:
            wound.add_bridge(arm)
        for track in arm:
            if track.top_spoke:
                wound.add_spoke(track, layout.last_levels[track])
    lattice.gaps += [gaps[track] for track in winding.tracks if track.fed]
    lattice.beside_strips = _beside_strips(lattice.metal)
    return lattice


def _beside_strips(metal: np.ndarray) -> np.ndarray:
    """The edges that point outwards from them."""
    beside = np.zeros_like(metal)
    beside[0, :, 1:] = (metal[1] & metal[2] & ~metal[0])[:, 1:]
    return beside


@dataclass(frozen=True, eq=False)
class _Wound:
    lattice: Lattice
    layout: Layout
    ring: int  # the line of radius that the tracks lie on

    @property
    def foot(self) -> int:
        return self.lattice.grid.nearest(2, self.layout.winding.post_height)

    @property
    def cylinder(self) -> Surface:
        return Surface(self.lattice, 0, self.ring, self.layout.winding.metal)

    def offsets(self, axis: int, i: int, k: int) -> np.ndarray:
        """How far each line of an axis is from that node."""
        grid = self.lattice.grid
        lengths = np.broadcast_to(grid.lengths(axis), grid.shape)[:, 0]
        distances = np.append(0, np.cumsum(lengths[:-1, k] if axis == 0 else lengths[i, :-1]))
        return distances - distances[i if axis == 0 else k]

    def add_tracks(self, arm: list[Track]) -> None:
        layout = self.layout
        for level in range(max(layout.last_levels[track] for track in arm)):
            tracks = [track for track in arm if level < layout.last_levels[track]]
            share = float(layout.shares[level : level + 2].mean())
            arc = layout.arc(share)
            rise = float(np.diff(layout.shares)[level]) * layout.winding.slant_height
            spacing = arc * rise / math.hypot(arc, rise)
            middles = [layout.centre * spacing + track.offset for track in tracks]
            stretch = Stretch(
                self.foot + level,
                layout.column(arm[0]) + layout.lean * level,
                layout.lean,
                _edges(middles, tracks),
                [layout.rows[track] for track in tracks],
                spacing,
                self.offsets(0, self.ring, self.foot + level),
            )
            self.cylinder.lay(stretch)

    def add_posts(self, arm: list[Track]) -> dict[Track, Gap]:
        layout, ground = self.layout, self.lattice.grid.nearest(2, 0.0)
        arc, steepness = layout.arc(0.0), float(layout.winding.steepness(0.0))
        edges = _edges([layout.centre * arc + track.offset / steepness for track in arm], arm)
        rows, column = [layout.rows[track] for track in arm], layout.column(arm[0])
        fed = [n for n, track in enumerate(arm) if track.fed]
        for cell in range(ground, self.foot):
            offsets = self.offsets(0, self.ring, cell)
            links = self.cylinder.lay(Stretch(cell, column, 0, edges, rows, arc, offsets, fed))
        return {
            arm[n]: Gap(
                tuple((self.ring, j, share) for j, share in self._shares(links, n, column)),
                ground,
                self.foot,
            )
            for n in fed
        }

    def add_foot_spokes(self, arm: list[Track]) -> dict[Track, Gap]:
        gaps = {track: self.add_spoke(track, 0, track.fed) for track in arm}
        return {track: gap for track, gap in gaps.items() if gap}

    def add_spoke(self, track: Track, level: int, fed: bool = False) -> Gap | None:
        """It keeps to the middle of its track's rows, and takes more of them towards the axis."""
        grid, layout, k = self.lattice.grid, self.layout, self.foot + level
        plane = Surface(self.lattice, 2, k, layout.winding.metal)
        column, middle = layout.column(track) + layout.lean * level, sum(layout.rows[track]) / 2
        port = int(np.searchsorted(grid.lines[0], layout.winding.radius / 2)) - 1 if fed else None
        gap, arcs = None, np.broadcast_to(grid.lengths(1, dual=True), grid.shape)[:, 0, k]
        for cell in range(self.ring):
            arc, offsets = float(arcs[cell]), self.offsets(2, cell, k)
            reach = (track.width / 2 - float(edge_rule.inset(arc, grid.widths(2)[k]))) / arc
            first = min(round(middle - min(reach, layout.around / 8 - 1)), math.floor(middle))
            rows = [(first, round(2 * middle) - first)]
            edges, gaps = _edges([middle * arc], [track]), [0] * (cell == port)
            stretch = Stretch(cell, column, 0, edges, rows, arc, offsets, gaps)
            links = _lay_spoke(plane, stretch, radius=arc * layout.around / (2 * math.pi))
            if cell == port:
                columns = tuple((j, k, share) for j, share in self._shares(links, 0, column))
                gap = Gap(columns, cell, cell + 1, axis=0)
        return gap

    def add_bridge(self, arm: list[Track]) -> None:
        """The band's own edges follow the edge rule, as far as its top and bottom reach."""
        grid, layout = self.lattice.grid, self.layout
        level = layout.last_levels[arm[0]]
        top, half = self.foot + level, layout.winding.bridge / 2
        across = float(grid.widths(0)[self.ring])
        rows = np.arange(layout.rows[arm[0]][0], layout.rows[arm[-1]][1] + 1)
        for outward in (-1, 1):
            k, reach = top, half
            while True:
                cell = k - (outward < 0)
                step = float(grid.steps(2)[cell])
                shift = (reach - float(edge_rule.inset(step, across))) / step
                j = (layout.column(arm[0]) + layout.lean * (level + k - top) + rows) % layout.around
                self.lattice.metal[1, self.ring, j[:-1], k] = True
                if shift < 0.6:
                    break
                onward = j[layout.lean * outward > 0 : len(j) - (layout.lean * outward < 0)]
                self.lattice.metal[2, self.ring, onward, cell] = True
                k, reach = k + outward, reach - step
            if outward > 0:
                gain = edge_rule.link_gain(np.array(shift), np.array(step), across)
                factor = round(max(1 + float(gain), edge_rule.WEAKEST), 4)
                self.lattice.eps[2, self.ring, j, cell] *= factor

    def _shares(self, links: Links, strip: int, column: int) -> list[tuple[int, float]]:
        used = np.flatnonzero(links.shares[strip])
        lines = (column + links.first + used) % self.layout.around
        return list(zip(lines.tolist(), links.shares[strip, used].tolist(), strict=True))


def _lay_spoke(plane: Surface, stretch: Stretch, radius: float) -> Links:
    """Near the axis, wide spokes run into each other, and each has only the width that is left."""
    ((left, right),) = stretch.edges
    try:
        return plane.lay(stretch)
    except SolverError:
        if right - left < 2 * radius:
            raise
        less = _NARROWING * (right - left) / 2
        return _lay_spoke(plane, replace(stretch, edges=[(left + less, right - less)]), radius)


def _edges(middles: list[float], tracks: list[Track]) -> list[tuple[float, float]]:
    return [(x - t.width / 2, x + t.width / 2) for x, t in zip(middles, tracks, strict=True)]
