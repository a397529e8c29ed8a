"""Pages on an antenna-filter: beside its plain patch, or a measured one with its fit."""

import os
from collections.abc import Sequence

import numpy as np

from fdtdgnss.analysis.ladder import REACH, Ladder
from fdtdgnss.analysis.polarisation import decibels
from fdtdgnss.measured import Sweep
from fdtdgnss.plots.picture import BLUE, GREY, ORANGE, PURPLE, picture, printable
from fdtdgnss.plots.sweeps import Sweeps
from fdtdgnss.result import Result
from fdtdgnss.result.transmission import curve_name, hand_of

_AXIAL_RATIO_DB = 12.0


def save_filter(
    result: Result, plain: Result | None, reject_mhz: Sequence[float], path: str | os.PathLike[str]
) -> None:
    sweeps, hand = Sweeps(result), hand_of(result.goal)
    with picture(path, (12.6, 7.4)) as figure:
        figure.suptitle(printable(result.name))
        rows = [["wide", "wide", "wide"], ["near", "match", "ratio" if hand else "match"]]
        panels = figure.subplot_mosaic(rows)  # type: ignore[arg-type]
        window = sweeps.pass_band_window()
        sweeps.draw_transmission(panels["wide"])
        sweeps.draw_transmission(panels["near"], window)
        sweeps.draw_s11(panels["match"])
        panels["match"].set(xlim=window)
        if hand:
            sweeps.draw_axial_ratio(panels["ratio"], window)
            panels["ratio"].set(
                title="Axial ratio at boresight", ylabel="dB", ylim=(0, _AXIAL_RATIO_DB)
            )
        for n, f in enumerate(reject_mhz):
            panels["wide"].axvline(f, color=PURPLE, lw=1, label=None if n else "to be rejected")
        if plain:
            curves, label = plain.curves(), f"plain patch, {plain.accuracy}"
            shown = dict.fromkeys(("wide", "near"), curve_name(hand))
            shown |= {"match": "mismatch_db"} | ({"ratio": "axial_ratio_db"} if hand else {})
            for panel, name in shown.items():
                panels[panel].plot(plain.frequency_mhz, curves[name], "--", c=GREY, label=label)
        panels["wide"].legend(loc="upper right")


def save_sweep_fit(sweep: Sweep, ladder: Ladder, path: str | os.PathLike[str]) -> None:
    near = np.abs(sweep.frequency_mhz / ladder.patch_mhz - 1) <= REACH
    f = sweep.frequency_mhz[near]
    with picture(path, (11, 4.2)) as figure:
        figure.suptitle(printable(sweep.name))
        match, passed = figure.subplots(1, 2, sharex=True)
        match.plot(f, sweep.s11_db[near], color=BLUE, label="measured")
        fitted = decibels(np.abs(ladder.s11(f)) ** 2) - ladder.line_loss_db
        match.plot(f, fitted, "--", color=ORANGE, label="fitted")
        match.set(title="Match", xlabel="frequency (MHz)", ylabel="S11 (dB)")
        match.legend(loc="lower left")
        passed.plot(f, ladder.transmission(f), color=ORANGE)
        passed.set(title="Power into the patch, by the fit", xlabel="frequency (MHz)", ylabel="dB")
