"""Panels that show a far field against θ. Negative θ lies in the opposite half plane."""

import math
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.projections.polar import PolarAxes

from fdtdgnss.plots.picture import BLUE, GREEN, GREY, ORANGE, PURPLE
from fdtdgnss.result import Antenna
from fdtdgnss.result.metrics import CIRCULAR_DB

_RANGE_DB = 40
_RING_DB = 10
_AXIAL_RATIO_RANGE_DB = 18  # shown above that at the boresight


def cut_planes(antenna: Antenna) -> tuple[float, float]:
    """The φ of the plane through the boresight, and of the one across it."""
    return antenna.boresight[1], (antenna.boresight[1] + 90) % 360


def polar_planes(antenna: Antenna) -> tuple[float, float | None]:
    """As `cut_planes`; but None, for θ = 90°, if the boresight lies in that plane."""
    level = antenna.boresight[0] == 90 and not antenna.half_space
    return antenna.boresight[1], None if level else cut_planes(antenna)[1]


def plane_in_words(phi: float | None) -> str:
    return "θ = 90°" if phi is None else f"φ = {phi:g}°"


def draw_cut(antenna: Antenna, f_mhz: float, phi: float | None, polar_axes: Axes) -> None:
    axes = cast(PolarAxes, polar_axes)
    reach = 90 if antenna.half_space else 180
    theta = np.linspace(-reach, reach, 721)
    # One scale for both planes, so that they can be compared.
    peak = antenna.gain(f_mhz, theta, np.array(cut_planes(antenna))).max()
    top = 5 * math.ceil(peak / 5)
    bottom = top - _RANGE_DB
    for part, label, colour, dashes, width in [
        ("total", "total", GREY, "-", 0.8),
        ("rhcp", "RHCP", BLUE, "-", 1.8),
        ("lhcp", "LHCP", ORANGE, "--", 1.6),
    ]:
        cut = (
            antenna.gain(f_mhz, 90, theta, part)
            if phi is None
            else antenna.gain(f_mhz, theta, phi, part)
        )
        gain = np.maximum(cut, bottom)
        axes.plot(np.radians(theta), gain, color=colour, ls=dashes, lw=width, label=label)

    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    spokes = range(-150, 181, 30)
    axes.set_xticks(np.radians(spokes), [f"{angle}°".replace("-", "−") for angle in spokes])
    axes.set_xlim(-np.pi, np.pi)
    axes.set_ylim(bottom, top)
    axes.set_yticks(range(bottom + _RING_DB, top + 1, _RING_DB))
    axes.set_rlabel_position(165)
    axes.tick_params(axis="x", labelsize=8, pad=1)
    axes.tick_params(axis="y", labelsize=7.5, labelcolor=GREY)
    if antenna.half_space:
        below = np.radians(np.linspace(90, 270, 91))
        axes.fill_between(below, bottom, top, color="#000000", alpha=0.06, lw=0)
    axes.set_title(f"Gain (dBi), {plane_in_words(phi)}, {f_mhz:g} MHz")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=3, columnspacing=1)


def draw_axial_ratio_cuts(antenna: Antenna, f_mhz: float, axes: Axes) -> None:
    reach = 90 if antenna.half_space or antenna.boresight[0] <= 45 else 180
    theta = np.linspace(-reach, reach, 721)
    planes = cut_planes(antenna)
    ratios = antenna.axial_ratio(f_mhz, theta, np.array(planes))
    for phi, ratio, colour in zip(planes, ratios.T, (GREEN, PURPLE), strict=True):
        axes.plot(theta, ratio, color=colour, label=f"φ = {phi:g}°")
    axes.axhline(CIRCULAR_DB, color=GREY, lw=0.8, ls="--")
    # A null towards the horizon must not flatten the rest.
    top = min(ratios.max() + CIRCULAR_DB, float(antenna.axial_ratio(f_mhz)) + _AXIAL_RATIO_RANGE_DB)
    top = max(top, 2 * CIRCULAR_DB)
    axes.set(xlim=(-reach, reach), xticks=np.linspace(-reach, reach, 7), ylim=(0, top))
    axes.set(title=f"Axial ratio, {f_mhz:g} MHz", xlabel="θ (°)", ylabel="axial ratio (dB)")
    axes.legend(loc="upper center", ncols=2)
