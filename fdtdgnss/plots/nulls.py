"""A page on an array's nulls: the gain over the sky, and their depth against frequency."""

import os
from itertools import cycle

import numpy as np

from fdtdgnss.plots.picture import GREY, SERIES, leave_empty, picture, printable
from fdtdgnss.plots.sky import draw_sky
from fdtdgnss.result.nulls import DEEP_DB, SKY_PHI, SKY_THETA, ArrayStudy

_RANGE_DB = 40


def save_nulls(study: ArrayStudy, path: str | os.PathLike[str]) -> None:
    result, north = study.result, study.result.sky.north
    skies = {k: study.gain(w, SKY_THETA, north - SKY_PHI) for k, w in study.weights.items()}
    floor = max(sky.max() for sky in skies.values()) - _RANGE_DB
    with picture(path, (11, 0.6 + 4.2 * len(skies))) as figure:
        figure.suptitle(f"{printable(result.name)} at {study.channels.f_mhz:.8g} MHz")
        for row, (kind, sky) in enumerate(skies.items()):
            above = figure.add_subplot(len(skies), 2, 2 * row + 1, projection="polar")
            title = f"Realised {study.polarisation.upper()} gain (dB), {kind} weights"
            draw_sky(above, title, SKY_THETA, SKY_PHI, np.maximum(sky, floor), signed=False)
            band = figure.add_subplot(len(skies), 2, 2 * row + 2)
            depths = study.depths(study.weights[kind]).T
            for (theta, phi), depth, colour in zip(study.nulls, depths, cycle(SERIES)):
                above.plot(np.radians(north - phi), theta, "o", c=colour, mec="w", clip_on=False)
                band.plot(result.frequency_mhz, depth, c=colour, label=f"θ {theta:g}°, φ {phi:g}°")
            if not study.nulls:
                leave_empty(band, "No null was asked for.")
                continue
            band.axhline(DEEP_DB, c=GREY, lw=0.8, ls="--")
            band.set(title="Nulls against the beam", xlabel="MHz", ylabel="dB", ylim=(-60, 10))
            band.legend(loc="lower left")
