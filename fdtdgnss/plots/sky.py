"""A map of the sky as GNSS draws it: the zenith in the middle, north up and east to the right."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from fdtdgnss.plots.picture import GREY

_LEVELS = 14


def draw_sky(
    polar_axes: Axes,
    title: str,
    zenith: np.ndarray,
    azimuth: np.ndarray,
    values: np.ndarray,
    mask: float = 0.0,
    least: float = 0.1,
    signed: bool = True,
) -> None:
    """The colours span the values above the `mask`, and at least ± `least`, so noise stays pale."""
    axes = cast(PolarAxes, polar_axes)
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    if azimuth[-1] < 360:
        azimuth, values = np.append(azimuth, 360), np.hstack([values, values[:, :1]])
    above = values[zenith <= 90 - mask + 1e-9]
    low, high = np.nanmin(above), np.nanmax(above)
    reach = max(-low, high, least)
    ends = (-reach, reach) if signed else (low, max(high, low + least))
    levels = MaxNLocator(_LEVELS, symmetric=signed).tick_values(*ends)
    colours = "RdBu_r" if signed else "viridis"
    filled = axes.contourf(np.radians(azimuth), zenith, values, levels, cmap=colours, extend="both")
    axes.figure.colorbar(filled, ax=axes, shrink=0.8, pad=0.06).ax.tick_params(labelsize=8)
    if mask:
        axes.plot(np.linspace(0, 2 * np.pi, 181), np.full(181, 90 - mask), "--", c="k", lw=0.8)
    axes.set_xticks(np.radians([0, 90, 180, 270]), ["N", "E", "S", "W"])
    axes.set_yticks([30, 60], ["60°", "30°"], fontsize=7.5)
    axes.tick_params(axis="x", pad=-1)
    axes.grid(color=GREY, lw=0.4, alpha=0.6)
    axes.set_axisbelow(False)
    axes.set(ylim=(0, 90), title=title)
