"""Figures of a phase-centre calibration."""

import os

import numpy as np
from matplotlib.axes import Axes

from fdtdgnss.measured.antex import PhaseCalibration
from fdtdgnss.measured.antex.codes import CARRIERS
from fdtdgnss.plots.picture import SERIES, picture, printable
from fdtdgnss.plots.sky import draw_sky

_MOST_BANDS = len(SERIES)


def save_calibration(calibration: PhaseCalibration, path: str | os.PathLike[str]) -> None:
    codes, zenith = bands_shown(list(calibration.bands)), calibration.zenith_deg
    azimuth = np.union1d(calibration.azimuth_deg, np.arange(0, 361, 5.0))
    with picture(path, (4.2 * (len(codes) + 1), 4.2)) as figure:
        figure.suptitle(printable(calibration.name))
        means = figure.add_subplot(1, len(codes) + 1, len(codes) + 1)
        for n, (code, colour) in enumerate(zip(codes, SERIES, strict=False), 1):
            band = calibration.bands[code]
            rings = [np.interp(azimuth, calibration.azimuth_deg, ring) for ring in band.pcv_mm]
            axes = figure.add_subplot(1, len(codes) + 1, n, projection="polar")
            mask = max(90 - zenith[-1], 0)
            draw_sky(axes, f"{code}: variation (mm)", zenith, azimuth, np.array(rings), mask)
            means.plot(90 - zenith, band.noazi_mm, color=colour, label=code)
        against_elevation(means, "Variation without azimuth (NOAZI)")


def bands_shown(codes: list[str]) -> list[str]:
    """The first code of each carrier."""
    firsts = {CARRIERS.get(code, code): code for code in reversed(codes)}
    return [code for code in codes if code in firsts.values()][:_MOST_BANDS]


def against_elevation(axes: Axes, title: str) -> None:
    axes.set(
        title=title, xlim=(0, 90), xticks=range(0, 91, 15), xlabel="elevation (°)", ylabel="mm"
    )
    axes.legend()
