"""How the parts of an antenna look, in every drawing of it."""

import shapely
from matplotlib.path import Path as DrawnPath
from shapely.geometry.polygon import orient

from fdtdgnss.scene import Outline

COLOURS = {
    "ground": "#c4c9ce",
    "dielectric": "#cfe6c8",
    "metal": "#d9913d",
    "pin": "#4a3520",
    "port": "#d6202a",
}
EDGE = "#555555"

# A ground up to this many times the size of what stands on it is shown whole.
WHOLE_GROUND_RATIO = 3.0


def drawn_path(outline: Outline) -> DrawnPath:
    # A hole stays open only if it runs against the rim round it.
    pieces = [orient(piece) for piece in shapely.get_parts(outline)]
    rings = [ring for piece in pieces for ring in (piece.exterior, *piece.interiors)]
    return DrawnPath.make_compound_path(*(DrawnPath(ring.coords, closed=True) for ring in rings))
