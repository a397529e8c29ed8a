"""A picture of a pattern that was read from a file: up to two cuts, and their axial ratio."""

import math
import os
from itertools import cycle
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.projections.polar import PolarAxes

from fdtdgnss.measured.patterns.directions import Cut
from fdtdgnss.measured.patterns.pattern import Pattern
from fdtdgnss.plots.picture import BLUE, GREEN, GREY, ORANGE, PURPLE, picture, printable
from fdtdgnss.result.metrics import CIRCULAR_DB

_RANGE_DB = 40
_RING_DB = 10
_AXIAL_RATIO_RANGE_DB = 20
_SPARSE = 25  # a cut with fewer samples shows them


def save_pattern(pattern: Pattern, path: str | os.PathLike[str]) -> None:
    cuts = _shown_cuts(pattern)
    has_ratio = pattern.axial_ratio_db is not None
    panels = len(cuts) * bool(pattern.levels) + has_ratio
    with picture(path, (max(4.4 * panels, 6), 5)) as figure:
        frequency = f", {pattern.f_mhz:g} MHz" if pattern.f_mhz else ""
        figure.suptitle(printable(pattern.name) + frequency)
        for n, cut in enumerate(cuts if pattern.levels else (), 1):
            _draw_levels(pattern, cut, figure.add_subplot(1, panels, n, projection="polar"))
        if has_ratio:
            _draw_axial_ratio(pattern, cuts, figure.add_subplot(1, panels, panels))


def _shown_cuts(pattern: Pattern) -> list[Cut]:
    """The one through the peak, and the one most nearly across it."""
    cuts = pattern.cuts()
    if len(cuts) <= 2:
        return cuts
    turn = np.radians([(cut.phi or 0) - pattern.phi[pattern.peak] for cut in cuts])
    across = np.abs(np.sin(turn))
    return [cuts[n] for n in dict.fromkeys([across.argmin(), across.argmax()])]


def _place(cut: Cut) -> str:
    return f"θ = {cut.theta:g}°" if cut.phi is None else f"φ = {cut.phi:g}°"


def _draw_levels(pattern: Pattern, cut: Cut, polar_axes: Axes) -> None:
    axes = cast(PolarAxes, polar_axes)
    top = 5 * math.ceil(max(np.nanmax(level) for level in pattern.levels.values()) / 5)
    bottom = top - _RANGE_DB
    parts = [name for name in pattern.levels if name != "total"]
    pair = ("theta", "phi") if pattern.summary()["sense"] == "linear" else ("rhcp", "lhcp")
    parts = [name for name in pair if name in parts] or parts
    styles = list(zip(parts, cycle((BLUE, ORANGE, GREEN, PURPLE)), cycle(("-", "--"))))
    if "total" in pattern.levels:
        styles.insert(0, ("total", GREY if parts else BLUE, "-"))
    for name, colour, dashes in styles:
        level = np.maximum(pattern.levels[name][cut.index], bottom)
        known = ~np.isnan(level)
        axes.plot(
            np.radians(cut.angle[known]),
            level[known],
            color=colour,
            ls=dashes,
            lw=0.8 if colour == GREY else 1.7,
            marker="." if known.sum() < _SPARSE else "",
            label=name.upper() if name.endswith("hcp") else name,
        )

    spokes = range(0, 360, 30) if cut.phi is None else range(-150, 181, 30)
    axes.set_xticks(np.radians(spokes), [f"{angle}°".replace("-", "−") for angle in spokes])
    if cut.phi is not None:
        axes.set_theta_zero_location("N")
        axes.set_theta_direction(-1)
        axes.set_xlim(-np.pi, np.pi)
    axes.set(ylim=(bottom, top), yticks=range(bottom + _RING_DB, top + 1, _RING_DB))
    axes.set_rlabel_position(165)
    axes.tick_params(labelsize=8)
    what = f"{pattern.quantity.capitalize()} (dBi)" if pattern.absolute else "Relative level (dB)"
    axes.set_title(f"{what}, {_place(cut)}")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=3, columnspacing=1)


def _draw_axial_ratio(pattern: Pattern, cuts: list[Cut], axes: Axes) -> None:
    assert pattern.axial_ratio_db is not None
    for cut, colour in zip(cuts, (GREEN, PURPLE), strict=False):
        ratio = pattern.axial_ratio_db[cut.index]
        known = ~np.isnan(ratio)
        marker = "." if known.sum() < _SPARSE else ""
        axes.plot(cut.angle[known], ratio[known], color=colour, marker=marker, label=_place(cut))
    axes.axhline(CIRCULAR_DB, color=GREY, lw=0.8, ls="--")
    lowest = np.nanmin(pattern.axial_ratio_db[np.hstack([cut.index for cut in cuts])], initial=100)
    axes.set(ylim=(0, lowest + _AXIAL_RATIO_RANGE_DB), ylabel="axial ratio (dB)")
    axes.set(title="Axial ratio", xlabel="φ (°)" if cuts[0].phi is None else "θ (°)")
    axes.legend(loc="upper center", ncols=2)
