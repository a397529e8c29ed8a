"""A winding's bodies of revolution on the lattice: the tube and the disc."""

import numpy as np

from fdtdgnss.meshing import edge_rule
from fdtdgnss.meshing.cylindrical.layout import Layout
from fdtdgnss.meshing.lattice import Lattice
from fdtdgnss.scene import Winding

_LARGEST_SHIFT = 0.65  # cells: a link's factor moves the disc's rim by −0.35 up to this


def add_tube(lattice: Lattice, layout: Layout) -> None:
    """Layers lie side by side for a field along them, and in series for one across them."""
    winding, grid = layout.winding, lattice.grid
    if not (tube := winding.tube):
        return
    eps = tube.eps_r * (1 - 1j * tube.tan_delta)
    heights = grid.lines[2]
    radii = np.stack([grid.near((0, 0, k)).lines[0] for k in range(len(heights))], axis=1)
    # Level distances from the strips. A line of the grid may climb, and the wall leans meanwhile.
    levels = np.stack([grid.near((i, 0, 0)).lines[2] for i in range(len(radii))])
    depths = radii - winding.radius_at(((levels - winding.post_height) / winding.height).clip(0, 1))
    depths[grid.nearest(0, winding.radius)] = 0
    outer = np.vstack([depths[1:], depths[-1:] + 1])
    middles = (depths + outer) / 2
    top = layout.heights[-1] if any(t.top_spoke for t in winding.tracks) else winding.top
    wall, tall = (-tube.wall, 0.0), (0.0, top)

    def filled(low: np.ndarray, high: np.ndarray, span: tuple[float, float]) -> np.ndarray:
        return (np.clip(high, *span) - np.clip(low, *span)) / (high - low)

    r_cell = filled(depths, outer, wall)
    r_dual = filled(np.vstack([depths[:1], middles[:-1]]), middles, wall)
    z_cell = filled(heights, heights + grid.steps(2), tall)
    z_dual = filled(grid.centres(2) - grid.widths(2), grid.centres(2), tall)

    def beside(share: np.ndarray) -> np.ndarray:
        return 1 + share * (eps - 1)

    def behind(share: np.ndarray, medium: np.ndarray) -> np.ndarray:
        return 1 / (1 - share + share / medium)

    means = behind(r_cell, beside(z_dual)), beside(r_dual * z_dual), behind(z_cell, beside(r_dual))
    lattice.eps[:] = np.stack(means).round(5)[:, :, None]


def add_disc(lattice: Lattice, winding: Winding) -> None:
    """Its rim follows the edge rule."""
    if not winding.disc_radius:
        return
    grid, skin = lattice.grid, lattice.skin(winding.metal)
    k = grid.nearest(2, 0.0)
    level = grid.near((0, 0, k))
    steps = level.steps(0)
    dz = float(grid.widths(2)[k])
    shifts = (winding.disc_radius - edge_rule.inset(steps, dz) - level.lines[0]) / steps
    rim = max(int(np.argmax(shifts < _LARGEST_SHIFT)), grid.nearest(0, winding.radius))
    lattice.metal[0, :rim, :, k] = lattice.metal[1, : rim + 1, :, k] = True
    for side in (k - 1, k):
        lattice.mu[1, :rim, :, side] += skin / grid.steps(2)[side]
        lattice.mu[0, : rim + 1, :, side] += skin / grid.steps(2)[side]

    gain = edge_rule.link_gain(shifts[rim], steps[rim], dz)
    factor = np.maximum(1 + gain, edge_rule.WEAKEST).round(5)
    width = edge_rule.loss_width(factor, steps[rim], dz, np.array(winding.metal.thickness))
    lattice.eps[0, rim, :, k] *= factor
    lattice.mu[2, rim, :, k] = 1 / factor + 1j * (skin * width / (steps[rim] * dz)).imag
