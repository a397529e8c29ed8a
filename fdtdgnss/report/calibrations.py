"""Figures of a phase-centre calibration, alone or beside another."""

import os
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from fdtdgnss.cli.views import calibrations as view
from fdtdgnss.formats.antex_codes import CARRIERS
from fdtdgnss.measured.antex import PhaseCalibration
from fdtdgnss.report.picture import BLUE, ORANGE, SERIES, picture, printable
from fdtdgnss.report.sky import draw_sky
from fdtdgnss.result import Result

if TYPE_CHECKING:
    from fdtdgnss.comparing.corrections import CorrectionComparison

_MOST_BANDS = len(SERIES)


def save_calibration(calibration: PhaseCalibration, path: str | os.PathLike[str]) -> None:
    codes, zenith = _shown(list(calibration.bands)), calibration.zenith_deg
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
        _against_elevation(means, "Variation without azimuth (NOAZI)")


def save_corrections(comparison: "CorrectionComparison", path: str | os.PathLike[str]) -> None:
    cap, mask = comparison.cap, comparison.sky.elevation_mask
    codes = _shown([band.code for band in comparison.bands])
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
            _against_elevation(means, f"{band.code}: each one's variation, fitted again")


def write_corrections(comparison: "CorrectionComparison", path: str | os.PathLike[str]) -> None:
    """The findings, and then the page of the result if there is one."""
    from fdtdgnss.report.html import Preface, write_page

    summary, first = comparison.summary(), comparison.first
    preface = Preface(
        f"{first.name} beside {comparison.second.name}",
        verdicts=[*view.findings(summary), *summary["notes"]],
        tables=view.comparison_tables(summary),
        figures={"The difference of the corrections": comparison.save_figure},
    )
    write_page(path, [first] if isinstance(first, Result) else [], preface)


def _shown(codes: list[str]) -> list[str]:
    """The first code of each carrier."""
    firsts = {CARRIERS.get(code, code): code for code in reversed(codes)}
    return [code for code in codes if code in firsts.values()][:_MOST_BANDS]


def _against_elevation(axes: Axes, title: str) -> None:
    axes.set(
        title=title, xlim=(0, 90), xticks=range(0, 91, 15), xlabel="elevation (°)", ylabel="mm"
    )
    axes.legend()
