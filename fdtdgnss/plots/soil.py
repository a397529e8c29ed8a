"""A page on an antenna over soil: its gain, and the change from free space."""

import os
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.plots.picture import BLUE, GREY, ORANGE, picture, printable

if TYPE_CHECKING:
    from fdtdgnss.result.soil import Sky, SoilStudy

_GAIN_RANGE_DB = 35
_CUTS = ((0, BLUE), (90, ORANGE))


def save_soil(study: "SoilStudy", path: str | os.PathLike[str]) -> None:
    with picture(path, (13, 0.6 + 3.8 * len(study.skies))) as figure:
        name = printable(study.result.name)
        figure.suptitle(f"{name}, {study.height:g} mm over {study.ground}")
        rows = figure.subplots(len(study.skies), 3, squeeze=False)
        for sky, (gain, amplitude, phase) in zip(study.skies, rows, strict=True):
            _draw(gain, sky, sky.free_dbic + sky.change.amplitude_db)
            for phi, colour in _CUTS:
                free = sky.free_dbic[:, sky.phi == phi]
                gain.plot(sky.theta, free, "--", c=colour, lw=1, label=f"free space, φ = {phi}°")
            top = 5 * np.ceil(sky.free_dbic.max() / 5 + 1)
            title = f"{study.polarisation.upper()} gain at {sky.f_mhz:.8g} MHz"
            gain.set(title=title, ylabel="dBic", ylim=(top - _GAIN_RANGE_DB, top))
            gain.legend(loc="lower left")

            _draw(amplitude, sky, sky.change.amplitude_db)
            amplitude.set(title="Amplitude against free space", ylabel="dB")
            # The null at the horizon would flatten the rest.
            amplitude.set_ylim(max(amplitude.get_ylim()[0], -15), _top(sky.change.amplitude_db))

            _draw(phase, sky, sky.change.phase_deg)
            phase.set(title="Phase against free space", ylabel="degrees")
            _add_range(phase, -wavelength_mm(sky.f_mhz) / 360)


def _draw(axes: Axes, sky: "Sky", values: np.ndarray) -> None:
    # At the horizon itself there is no field, and so no phase.
    theta, values = sky.theta[:-1], values[:-1]
    low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    axes.fill_between(theta, low, high, color=GREY, alpha=0.25, lw=0, label="all φ")
    for phi, colour in _CUTS:
        axes.plot(theta, values[:, sky.phi == phi], c=colour, lw=1.2, label=f"φ = {phi}°")
    axes.set(xlabel="θ from the zenith (degrees)", xlim=(0, 90), xticks=range(0, 91, 15))


def _top(levels_db: np.ndarray) -> float:
    return 1.1 * float(np.fmax.reduce(levels_db, axis=None, initial=0.5))


def _add_range(axes: Axes, mm_per_deg: float) -> None:
    scale = (lambda deg: np.multiply(deg, mm_per_deg), lambda mm: np.divide(mm, mm_per_deg))
    axes.secondary_yaxis("right", functions=scale).set_ylabel("range error (mm)")
