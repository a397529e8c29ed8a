"""A measured sweep: its match, and its Smith chart if it has a phase."""

import os

from matplotlib.axes import Axes

from fdtdgnss.measured import Sweep
from fdtdgnss.report.picture import BLUE, GREY, ORANGE, picture, printable
from fdtdgnss.report.sweeps import draw_smith_grid
from fdtdgnss.result.summary import MATCHED_DB

_DEEPEST_DB = -50.0


def save_sweep(sweep: Sweep, shielded: Sweep | None, path: str | os.PathLike[str]) -> None:
    curves = [(sweep, BLUE, "open"), *([(shielded, ORANGE, "shielded")] if shielded else [])]
    with picture(path, (10, 4.6)) as figure:
        figure.suptitle(printable(sweep.name))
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
