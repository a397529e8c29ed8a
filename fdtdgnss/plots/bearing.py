"""A direction finder's curves."""

import math
import os

import numpy as np

from fdtdgnss.plots.picture import BLUE, GREEN, GREY, ORANGE, picture, printable
from fdtdgnss.result.bearing import BearingStudy

_COLUMNS = 3


def save_bearing(study: BearingStudy, path: str | os.PathLike[str]) -> None:
    columns = min(len(study.curves), _COLUMNS)
    rows = math.ceil(len(study.curves) / columns)
    with picture(path, (1.5 + 4.5 * columns, 0.6 + 4 * rows)) as figure:
        wave = f"{study.channels.f_mhz:.8g} MHz, {study.polarisation}"
        figure.suptitle(f"{printable(study.result.name)}: {wave}")
        for n, curve in enumerate(study.curves, 1):
            axes, x = figure.add_subplot(rows, columns, n), curve.angles
            axes.axvspan(*curve.unambiguous_range(), color=GREEN, alpha=0.08, label="unambiguous")
            axes.plot(x, curve.reading, c=BLUE, label="simulated")
            ends = np.array(curve.linear_range())
            axes.plot(ends, curve.slope * ends, "--|", c=ORANGE, lw=1, label="linear range")
            if curve.ideal_slope:
                ideal = x if curve.angle == "phi" else np.degrees(np.sin(np.radians(x)))
                axes.plot(x, curve.ideal_slope * ideal, ":", c=GREY, label="ideal, in free space")
            own, other = ("θ", "φ") if curve.angle == "theta" else ("φ", "θ")
            label = f"{own} (degrees), at {other} = {curve.cut_deg:.4g}°"
            axes.set(title=curve.name.capitalize(), xlabel=label, ylabel="degrees")
            axes.legend(loc="upper left")
