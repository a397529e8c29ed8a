"""Drawing tubes and impressed sources."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch, Rectangle

from fdtdgnss.plots.parts import COLOURS, EDGE, drawn_path
from fdtdgnss.scene import MetalTube, Outline, Scene

_HAIR = 0.002  # of its radius: a wall of no thickness is drawn this thick


def footprint(tube: MetalTube) -> Outline:
    inner = min(tube.inner, (1 - _HAIR) * tube.outer)
    return shapely.Point(0, 0).buffer(tube.outer, 16) - shapely.Point(0, 0).buffer(inner, 16)


def draw_top(scene: Scene, axes: Axes) -> None:
    for tube in sorted(scene.tubes, key=lambda one: one.top):
        sunk = tube.top < max(one.top for one in scene.tubes)
        fill = {"fc": COLOURS["ground"], "alpha": 0.4 if sunk else 1, "zorder": 0.5}
        axes.add_patch(PathPatch(drawn_path(footprint(tube)), ec=EDGE, lw=0.6, **fill))
    for path in scene.source.paths() if scene.source else ():
        marker = "o" if np.ptp(path[:, :2], axis=0).max() == 0 else ""
        axes.plot(path[:, 0], path[:, 1], marker=marker, ms=3, color=COLOURS["port"], zorder=4)


def draw_side(scene: Scene, axes: Axes) -> None:
    """Tubes in section."""
    for tube in scene.tubes:
        inner, outer = tube.inner, tube.outer
        for left, right in [(-outer, -inner), (inner, outer)] if inner else [(-outer, outer)]:
            box = (left, tube.bottom), right - left, tube.top - tube.bottom
            dashes = "--" if tube.endless else "-"
            axes.add_patch(Rectangle(*box, fc=COLOURS["ground"], ec=EDGE, lw=0.8, ls=dashes))
    for path in scene.source.paths() if scene.source else ():
        x, _, z = path.T
        axes.plot(x, z, "o-", ms=2.5, markevery=[0, -1], color=COLOURS["port"], zorder=4)
