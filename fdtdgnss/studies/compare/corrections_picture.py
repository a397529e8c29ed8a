"""The figure of a phase-centre calibration beside another."""

import os

import numpy as np

from fdtdgnss.analysis.phase_centre import Cap
from fdtdgnss.plots.calibrations import against_elevation, bands_shown
from fdtdgnss.plots.picture import BLUE, ORANGE, picture, printable
from fdtdgnss.plots.sky import draw_sky


def save_corrections(
    names: tuple[str, str],
    bands: dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]],
    cap: Cap,
    mask: float,
    path: str | os.PathLike[str],
) -> None:
    """Each band has, as maps of the cap, the two total corrections and their difference."""
    codes = bands_shown(list(bands))
    first, second = map(printable, names)
    with picture(path, (12.6, 0.4 + 3.7 * len(codes))) as figure:
        figure.suptitle(f"{second} less {first}")
        for row, code in enumerate(one for one in bands if one in codes):
            *totals, total = bands[code]
            rest = total + cap.directions @ cap.fit(total).offset
            maps = {"total correction": total, "what no offset explains": rest - cap.mean(rest)}
            for n, (name, values) in enumerate(maps.items(), 3 * row + 1):
                axes = figure.add_subplot(len(codes), 3, n, projection="polar")
                draw_sky(axes, f"{code}: {name} (mm)", cap.zenith, cap.azimuth, values, mask)
            means = figure.add_subplot(len(codes), 3, 3 * row + 3)
            for name, own, colour in zip((first, second), totals, (BLUE, ORANGE), strict=True):
                variation = own + cap.directions @ cap.fit(own).offset
                curve = variation.mean(axis=1) - cap.mean(variation)
                means.plot(90 - cap.zenith, curve, color=colour, label=f" {name}")
            against_elevation(means, f"{code}: each one's variation, fitted again")
