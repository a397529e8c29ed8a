"""What all figures share: their look, and the way to the file."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fdtdgnss.files.atomic import atomic_write
from fdtdgnss.plots import check_figure_path

# Distinct also to the colour-blind.
BLUE, ORANGE, GREEN, PURPLE, GREY = "#0072b2", "#d55e00", "#009e73", "#aa4499", "#666666"
SERIES = (BLUE, ORANGE, GREEN, PURPLE)

_LONGEST_NAME = 60
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a $ in a model's name is a $
    "font.size": 9.5,
    "figure.titlesize": 14,
    "figure.titleweight": "bold",
    "figure.constrained_layout.w_pad": 0.1,
    "figure.constrained_layout.h_pad": 0.08,
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.edgecolor": "#999999",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e4e4e4",
    "lines.linewidth": 1.6,
    "lines.markersize": 5,
    "legend.fontsize": 8.5,
    "legend.edgecolor": "none",
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
}


@contextmanager
def picture(
    path: str | os.PathLike[str],
    inches: tuple[float, float],
    layout: Literal["constrained", "compressed"] = "constrained",
) -> Iterator[Figure]:
    """A figure to draw on. It is then written, whole or not at all, as the suffix says."""
    suffix = check_figure_path(path)
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes, which says enough.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=inches, dpi=130, layout=layout)
        yield figure
        with atomic_write(path) as file:
            figure.savefig(file, format=suffix)


def printable(name: str) -> str:
    """A user's text as one line that fits a title."""
    line = "".join(character if character.isprintable() else " " for character in name)
    return line if len(line) <= _LONGEST_NAME else line[: _LONGEST_NAME - 1] + "…"


def leave_empty(axes: Axes, reason: str) -> None:
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, reason, transform=axes.transAxes, ha="center", va="center", color=GREY)
