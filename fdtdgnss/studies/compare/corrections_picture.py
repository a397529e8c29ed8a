"""Figures of a phase-centre calibration, alone or beside another."""

import os
from typing import TYPE_CHECKING

from fdtdgnss.plots.calibrations import against_elevation, bands_shown
from fdtdgnss.plots.picture import BLUE, ORANGE, picture, printable
from fdtdgnss.plots.sky import draw_sky

if TYPE_CHECKING:
    from fdtdgnss.studies.compare.corrections import CorrectionComparison


def save_corrections(comparison: "CorrectionComparison", path: str | os.PathLike[str]) -> None:
    cap, mask = comparison.cap, comparison.sky.elevation_mask
    codes = bands_shown([band.code for band in comparison.bands])
    first, second = printable(comparison.first.name), printable(comparison.second.name)
    with picture(path, (12.6, 0.4 + 3.7 * len(codes))) as figure:
        figure.suptitle(f"{second} less {first}")
        for row, band in enumerate(one for one in comparison.bands if one.code in codes):
            total = comparison.difference_mm(band)
            rest = total + cap.directions @ cap.fit(total).offset
            maps = {"total correction": total, "what no offset explains": rest - cap.mean(rest)}
            for n, (name, values) in enumerate(maps.items(), 3 * row + 1):
                axes = figure.add_subplot(len(codes), 3, n, projection="polar")
                draw_sky(axes, f"{band.code}: {name} (mm)", cap.zenith, cap.azimuth, values, mask)
            means = figure.add_subplot(len(codes), 3, 3 * row + 3)
            for name, own, colour in [(first, band.first, BLUE), (second, band.second, ORANGE)]:
                variation = own + cap.directions @ cap.fit(own).offset
                curve = variation.mean(axis=1) - cap.mean(variation)
                means.plot(90 - cap.zenith, curve, color=colour, label=f" {name}")
            against_elevation(means, f"{band.code}: each one's variation, fitted again")
