"""A measured sweep: its match and its Smith chart, or its axial ratio and its gain."""

import math
import os
from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from fdtdgnss.measured import RadiationSweep, Sweep
from fdtdgnss.measured.sweeps.radiation import BAND_DB, Curve
from fdtdgnss.plots.picture import BLUE, GREY, ORANGE, SERIES, picture, printable
from fdtdgnss.plots.sweeps import draw_smith_grid
from fdtdgnss.result.metrics import MATCHED_DB

_DEEPEST_DB = -50.0
_AXIAL_RATIO_RANGE_DB, _GAIN_RANGE_DB = 20.0, 35.0


def save_sweep(sweep: Sweep, shielded: Sweep | None, path: str | os.PathLike[str]) -> None:
    curves = [(sweep, BLUE, "open"), *([(shielded, ORANGE, "shielded")] if shielded else [])]
    with picture(path, (10, 9.2 if sweep.radiation else 4.6)) as whole:
        whole.suptitle(printable(sweep.name))
        figure: FigureBase = whole
        if sweep.radiation:
            figure, below = whole.subfigures(2, squeeze=False)[:, 0]
            _draw_radiation(sweep.radiation, below)
        widths = [1.5] if sweep.s11 is None else [1.5, 1]
        match, *smith = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0]
        for one, colour, label in curves:
            _draw_match(match, one, colour, label)
        match.axhline(MATCHED_DB, color=GREY, lw=0.8, ls="--")
        match.margins(x=0, y=0.1)
        match.set(xlabel="frequency (MHz)", ylabel=f"{sweep.parameter} (dB)", title="Match")
        if shielded:
            match.legend()
        for axes in smith:
            ohms = sweep.summary()["reference_ohm"]
            draw_smith_grid(axes, ohms or 1)
            axes.set_title(f"Smith chart, {ohms:g} Ω" if ohms else "Smith chart, normalised")
            for one, colour, _ in curves:
                _draw_locus(axes, one, colour)


def save_radiation(sweep: RadiationSweep, path: str | os.PathLike[str]) -> None:
    with picture(path, (10, 4.6)) as figure:
        figure.suptitle(printable(sweep.name))
        _draw_radiation(sweep, figure)


def radiation_panels(
    figure: FigureBase, curves: Sequence[Curve], window: tuple[float, float] = (0, math.inf)
) -> list[Axes]:
    """The axes for each curve: one for the axial ratios, and one for the gains."""
    kinds = sorted({curve.is_axial_ratio for curve in curves}, reverse=True)
    panels = dict(zip(kinds, figure.subplots(1, len(kinds), squeeze=False)[0], strict=True))
    for is_ratio, axes in panels.items():
        own = [curve for curve in curves if curve.is_axial_ratio == is_ratio]
        shown = np.concatenate(
            [np.interp(one.frequency_mhz.clip(*window), one.frequency_mhz, one.db) for one in own]
        )
        low, high = shown.min(), shown.max()
        units = " or ".join(dict.fromkeys(one.unit for one in own))
        if is_ratio:
            axes.axhline(BAND_DB, color=GREY, lw=0.8, ls="--")
            top = min(max(high, BAND_DB) + 1, low + _AXIAL_RATIO_RANGE_DB)
            axes.set(ylim=(0, top), ylabel="axial ratio (dB)", title="Axial ratio")
        else:
            bottom = max(low - 1, high - _GAIN_RANGE_DB)
            axes.set(ylim=(bottom, high + 1), ylabel=f"gain ({units})", title="Gain")
        axes.set_xlabel("frequency (MHz)")
        axes.margins(x=0)
    return [panels[curve.is_axial_ratio] for curve in curves]


def _draw_radiation(sweep: RadiationSweep, figure: FigureBase) -> None:
    panels = radiation_panels(figure, sweep.curves)
    for curve, axes, colour in zip(sweep.curves, panels, cycle(SERIES), strict=False):
        best = curve.frequency_mhz[curve.best], curve.db[curve.best]
        name = ", ".join(filter(None, (curve.title, curve.direction)))
        label = f"{name}: {best[1]:z.2f} {curve.unit} at {best[0]:.6g} MHz"
        axes.plot(curve.frequency_mhz, curve.db, color=colour, label=label)
        axes.plot(*best, "o", color=colour)
    for axes in dict.fromkeys(panels):
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15))


def _draw_match(axes: Axes, sweep: Sweep, colour: str, label: str) -> None:
    axes.plot(sweep.frequency_mhz, sweep.s11_db.clip(_DEEPEST_DB), color=colour, label=label)
    for dip in sweep.resonances:
        at = (dip.f_mhz, max(dip.s11_db, _DEEPEST_DB))
        axes.plot(*at, "o", color="black")
        text = f"{dip.f_mhz:.6g}" + (f", Q0 {dip.q0:.0f}" if dip.q0 else "")
        axes.annotate(text, at, (0, -13), textcoords="offset points", ha="center", size=8)


def _draw_locus(axes: Axes, sweep: Sweep, colour: str) -> None:
    if sweep.s11 is None:
        return
    dips = sweep.s11[sweep.frequency_mhz.searchsorted([dip.f_mhz for dip in sweep.resonances])]
    axes.plot(sweep.s11.real, sweep.s11.imag, color=colour, lw=1.1)
    axes.plot(sweep.s11[0].real, sweep.s11[0].imag, "o", color=colour, mfc="white")
    axes.plot(dips.real, dips.imag, "o", color="black")
