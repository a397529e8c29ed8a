"""The points and fronts of a Pareto study, with the book's fronts and the Chu limit."""

import math
import os
from collections.abc import Sequence
from itertools import cycle, product
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from fdtdgnss.plots.picture import GREY, SERIES, picture, printable
from fdtdgnss.theory.book_fronts import MEASURES
from fdtdgnss.theory.size_limits import chu_q, chu_q_of_volume

if TYPE_CHECKING:
    from fdtdgnss.studies.pareto.merits import Merit
    from fdtdgnss.studies.pareto.outcome import Group, ParetoStudy, Point

Style = dict[str, Any]
Legend = dict[str, Style]

_QS = ("q", "q_radiation")
_SIZES = (*MEASURES, "sphere")
_COLOURS = (*SERIES, "#e69f00", "#56b4e9", "#7a4b2a")
_MARKERS = "osD^v"
_MOST_NAMED = 14
_BEYOND = 1.25  # how far in length the curves reach past the points
_UNITS = {"mm2": "mm²", "mm3": "mm³", "ohm": "Ω", "1": ""}
_RING: Style = {"marker": "o", "ms": 11, "mfc": "none", "mew": 0.9, "color": "black", "ls": ""}
_CROSS: Style = {"marker": "x", "ms": 12, "mew": 1.8, "color": "#d6202a", "ls": ""}
_CHU: Style = {"color": "black", "ls": ":", "lw": 1.4}
_OWN_CHU: Style = {"marker": "_", "ms": 8, "mew": 1.2, "ls": ""}
_BOOK: Style = {"ls": "--", "lw": 1.2}


def save_pareto(study: "ParetoStudy", path: str | os.PathLike[str]) -> None:
    """A panel for Q, or else the last figure, against each of the others."""
    y = next((merit for merit in study.merits if merit.kind in _QS), study.merits[-1])
    others = [merit for merit in study.merits if merit is not y]
    across = min(len(others), 3 if len(others) != 4 else 2)
    down = math.ceil(len(others) / across)
    looks = cycle({"marker": m, "color": colour} for m, colour in product(_MARKERS, _COLOURS))
    styles: list[tuple[Group, Style]] = list(zip(study.groups, looks, strict=False))
    named = styles[:_MOST_NAMED]
    legend: Legend = {"on the front": {"marker": "o", "color": GREY, "ls": ""}}
    inches = (max(8.5, 4.6 * across), 2.2 + 4.2 * down + 0.1 * len(named))
    with picture(path, inches) as figure:
        scaled = f" at {study.frequency_mhz:.8g} MHz" if study.frequency_mhz else ""
        figure.suptitle(f"{printable(study.table.name)}: Pareto front{scaled}")
        for n, x in enumerate(others, 1):
            axes = figure.add_subplot(down, across, n)
            axes.set(xlabel=_label(x), ylabel=_label(y))
            for group, style in styles:
                legend |= _draw_group(axes, study, group, style, x, y)
            if y.kind in _QS and x.kind in _SIZES:
                legend |= _draw_limits(axes, study, styles, x, y)
                axes.set(xscale="log", yscale="log")
                _place_ticks(axes.xaxis)
                _place_ticks(axes.yaxis)
        # A space in front, since matplotlib may hide a label that begins with an underscore.
        entries = [(f" {printable(group.name)}", style) for group, style in named]
        entries += [(f" {text}", style) for text, style in legend.items()]
        figure.legend(
            [Line2D([], [], **style) for _, style in entries],
            [text for text, _ in entries],
            loc="outside lower center",
            ncols=max(2, across + 1),
            title=_note(study),
            title_fontsize=9,
        ).get_title().set_color(GREY)


def _values(points: Sequence["Point"], merit: "Merit") -> np.ndarray:
    return np.array([point.values[merit.name] for point in points])


def _draw_group(
    axes: Axes, study: "ParetoStudy", group: "Group", style: Style, x: "Merit", y: "Merit"
) -> Legend:
    def draw(points: Sequence["Point"], **look: Any) -> bool:
        axes.plot(_values(points, x), _values(points, y), **look)
        return bool(points)

    xs, ys = _values(group.points, x), _values(group.points, y)
    dx, dy = (np.array([p.errors[m.name] or 0 for p in group.points]) for m in (x, y))
    whisker: Style = {"color": style["color"], "lw": 1, "alpha": 0.6}
    axes.vlines(xs, np.maximum(ys - dy, ys / 10 if y.kind in _QS else -np.inf), ys + dy, **whisker)
    axes.hlines(ys, xs - dx, xs + dx, **whisker)

    legend: Legend = {}
    hollow: Style = {"ls": "", "mfc": "white", "ms": 4.5}
    if draw([point for point in group.points if not point.on_front], **style, **hollow):
        legend["beaten"] = {"marker": "o", "color": GREY} | hollow
    # With more figures the front is a surface, and a line through it would mean nothing.
    draw(group.front, **style, ls="-" if len(study.merits) == 2 else "", ms=5.5, zorder=3)
    if draw([point for point in group.points if point.certain is False], **_RING):
        legend["in doubt within the error bars"] = _RING
    below = {one.row for one in study.below_chu}
    if draw([point for point in group.points if point.row in below], **_CROSS, zorder=4):
        legend["radiation Q below the Chu limit"] = _CROSS
    return legend


def _draw_limits(
    axes: Axes, study: "ParetoStudy", styles: list[tuple["Group", Style]], x: "Merit", y: "Merit"
) -> Legend:
    legend: Legend = {}
    sizes = np.concatenate([_values(group.points, x) for group in study.groups])
    margin = _BEYOND ** MEASURES.get(x.kind, 1)
    span = np.geomspace(sizes.min() / margin, sizes.max() * margin, 400)
    for group, style in styles:
        if front := study.book_front(group, x):
            covered = [size for size in span if front.covers(size)]
            axes.plot(covered, list(map(front.unloaded_q, covered)), color=style["color"], **_BOOK)
            alone = len({one.book_model for one in study.groups}) == 1
            name = f" of {group.book_model}" if alone else "s"
            text = f"Bankov 2014, lossless front{name}: Q0 = 2 × fitted Q"
            legend |= {text: _BOOK | {"color": GREY}} if covered else {}

        # Heat lowers the limit of Q0 by the efficiency.
        shares = [(point.efficiency or np.nan) if y.kind == "q" else 1 for point in group.points]
        own = np.array([point.chu_q_radiation for point in group.points], float) * shares
        if np.isfinite(own).any():
            axes.plot(_values(group.points, x), own, color=style["color"], **_OWN_CHU)
            text = "Chu limit of each point's own sphere" + " and efficiency" * (y.kind == "q")
            legend[text] = _OWN_CHU | {"color": GREY}

    if f_mhz := study.frequency_mhz:
        axes.plot(span, [_hemisphere_q(x.kind, size, f_mhz) for size in span], **_CHU)
        legend["Chu limit of a lossless hemisphere of that size"] = _CHU
    return legend


def _hemisphere_q(kind: str, size: float, f_mhz: float) -> float:
    """On an infinite ground, with that volume, footprint, diameter or radius."""
    if kind == "volume":
        return chu_q_of_volume(size, f_mhz)
    radii = {"area": math.sqrt(size / math.pi), "largest": size / 2, "sphere": size}
    return chu_q(radii[kind], f_mhz)


def _place_ticks(axis: Axis) -> None:
    """Plain numbers on a logarithmic axis, enough of them even within one decade."""
    low, high = axis.get_view_interval()
    ratio = high / low
    steps = (1,) if ratio > 3000 else (1, 2, 5) if ratio > 8 else (1, 1.5, 2, 3, 4, 5, 6, 8)
    axis.set_major_locator(LogLocator(subs=steps, numticks=30))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.7g}"))
    axis.set_minor_formatter(NullFormatter())


def _label(merit: "Merit") -> str:
    unit = _UNITS.get(merit.unit, merit.unit)
    return printable(merit.title + (unit and f" ({unit})")) + ", maximised" * merit.maximised


def _note(study: "ParetoStudy") -> str:
    points = [point for group in study.groups for point in group.points]
    lacking = sum(None in point.errors.values() for point in points)
    has_errors = any(any(point.errors.values()) for point in points)
    notes = ["Bars: numerical uncertainty, 95 %."] * has_errors
    notes += [f"Without error bars: {lacking} of {len(points)}."] * bool(lacking)
    notes += [f"Rows left out: {len(study.left_out)}."] * bool(study.left_out)
    notes += [f"Groups not named: {len(study.groups) - _MOST_NAMED}."] * (
        len(study.groups) > _MOST_NAMED
    )
    return " ".join(notes)
