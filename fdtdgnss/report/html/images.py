"""Figures as images inside the page.

As an image, an SVG file shares no names or styles with the page, and can run or fetch nothing.
"""

import base64
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fdtdgnss.files.ownership import guarded
from fdtdgnss.plots.picture import picture

# A figure, or a function that saves one at the .svg path that it is given.
Drawing = Figure | Callable[[Path], object]

_PANEL_INCHES = (3.9, 3.2)
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")


class Image(NamedTuple):
    caption: str
    address: str


def image(caption: str, drawing: Drawing) -> Image:
    save = drawing.savefig if isinstance(drawing, Figure) else drawing
    with tempfile.TemporaryDirectory(prefix="fdtdgnss-") as folder, guarded(scratch=True):
        path = Path(folder) / "figure.svg"
        save(path)
        svg = _NOT_IN_XML.sub(b" ", path.read_bytes())
    return Image(caption, "data:image/svg+xml;base64," + base64.b64encode(svg).decode())


def panel(caption: str, draw: Callable[[Axes], object], projection: str | None = None) -> Image:
    """One pair of axes in an image of its own, so that panels flow to the width of the screen."""

    def save(path: Path) -> None:
        with picture(path, _PANEL_INCHES) as figure:
            axes = figure.add_subplot(projection=projection)
            draw(axes)
            # As outlines of thousands of points, the error bands would be most of the page.
            for band in axes.collections:
                band.set_rasterized(True)

    return image(caption, save)
