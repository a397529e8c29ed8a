"""Panels of a result's GNSS figures: over the sky, against elevation and across the signal."""

import os
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from fdtdgnss.plots.picture import BLUE, GREEN, GREY, ORANGE, PURPLE, picture, printable
from fdtdgnss.plots.sky import draw_sky
from fdtdgnss.result.gnss import Gnss
from fdtdgnss.result.metrics import CIRCULAR_DB

_COLUMNS = 3
_MOST_AXIAL_RATIO_DB = 20.0
_RANGE_DB = 40.0
_ZENITH = np.linspace(0, 90, 91)


class Panel(NamedTuple):
    caption: str
    draw: Callable[[Axes], object]
    projection: str | None = None


def panels(gnss: Gnss) -> list[Panel]:
    """Those that have something to show."""
    one, at = gnss.reception, f"{gnss.f_mhz:g} MHz"

    def sky(name: str, values: np.ndarray, least: float, signed: bool = True) -> Panel:
        def draw(axes: Axes) -> None:
            grid, mask = (gnss.zenith_deg, gnss.azimuth_deg), one.sky.elevation_mask
            draw_sky(axes, f"{name}\n{at}", *grid, values, mask, least, signed)

        return Panel(f"{name} over the sky at {at}", draw, "polar")

    found, gain = [], gnss.gain_dbic
    if gnss.offset_mm is not None:
        found.append(sky("Phase-centre variation (mm)", gnss.pcv_mm, 0.1))
        found.append(sky("Group-delay variation (ns)", gnss.gdv_ns, 0.01))
    gain = np.maximum(gain, gain.max() - _RANGE_DB)
    found += [
        sky(f"{one.hand.upper()} gain (dBic)", gain, 1.0, signed=False),
        Panel(f"Axial ratio against elevation at {at}", partial(_draw_axial_ratio, gnss)),
        Panel(f"Gain and multipath against elevation at {at}", partial(_draw_levels, gnss)),
    ]
    if gnss.summary()["gdv_band_ns"] is not None:
        found.append(Panel(f"Group delay against frequency round {at}", partial(_draw_delay, gnss)))
    return found


def save_gnss(bands: list[Gnss], path: str | os.PathLike[str]) -> None:
    """Each band begins a row."""
    groups = [panels(band) for band in bands]
    heights = [-(-len(group) // _COLUMNS) for group in groups]
    with picture(path, (12.6, 0.4 + 3.6 * sum(heights))) as figure:
        figure.suptitle(printable(bands[0].name))
        for number, group in enumerate(groups):
            for n, panel in enumerate(group, sum(heights[:number]) * _COLUMNS + 1):
                panel.draw(
                    figure.add_subplot(sum(heights), _COLUMNS, n, projection=panel.projection)
                )


def _against_elevation(gnss: Gnss, axes: Axes, title: str) -> None:
    axes.axvspan(0, gnss.reception.sky.elevation_mask, color="#000000", alpha=0.06, lw=0)
    axes.set(xlim=(0, 90), xticks=range(0, 91, 15), xlabel="elevation (°)", ylabel="dB")
    axes.set_title(f"{title}, {gnss.f_mhz:g} MHz")
    axes.legend()


def _draw_axial_ratio(gnss: Gnss, axes: Axes) -> None:
    levels = gnss.levels(_ZENITH)
    best, worst = levels["best_axial_ratio_db"], levels["worst_axial_ratio_db"]
    axes.plot(90 - _ZENITH, worst, color=PURPLE, label="worst azimuth")
    axes.plot(90 - _ZENITH, best, "--", color=GREEN, label="best azimuth")
    axes.axhline(CIRCULAR_DB, color=GREY, lw=0.8, ls="--")
    top = min(np.nanmax(worst), np.nanmin(worst) + _MOST_AXIAL_RATIO_DB) + 1
    axes.set_ylim(0, max(top, 2 * CIRCULAR_DB))
    _against_elevation(gnss, axes, "Axial ratio")


def _draw_levels(gnss: Gnss, axes: Axes) -> None:
    levels = gnss.levels(_ZENITH)
    for name, label, colour in [
        ("gain_dbic", f"{gnss.reception.hand.upper()} gain (dBic)", BLUE),
        ("multipath_db", "multipath ratio", GREEN),
        ("down_up_db", "down/up ratio", ORANGE),
    ]:
        if np.isfinite(levels[name]).any():
            axes.plot(90 - _ZENITH, levels[name], color=colour, label=label)
    low, high = axes.get_ylim()
    if high > -_RANGE_DB:  # a null must not flatten the rest
        axes.set_ylim(max(low, -1.5 * _RANGE_DB), min(high, 1.5 * _RANGE_DB))
    _against_elevation(gnss, axes, "Means over azimuth")


def _draw_delay(gnss: Gnss, axes: Axes) -> None:
    f = gnss.signal_mhz
    assert f is not None
    axes.plot(f, gnss.reception.zenith_delay(f), color=BLUE)
    axes.axvline(gnss.f_mhz, color=GREY, lw=0.8, ls=":")
    low, high = axes.get_ylim()
    axes.set(xlim=(f[0], f[-1]), ylim=(low - 0.01, high + 0.01), xlabel="frequency (MHz)")
    axes.set(title="Group delay at the zenith", ylabel="ns")
