"""Adapted against uniform refinement: which reaches a given error in f0 sooner?

Uniform grids use the finest cell all over the antenna. Both kinds have the same edge rules and the
same boundaries. It takes about six minutes, on an idle machine.
"""

import os
import time
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fdtdgnss import Model, converge, load_model
from fdtdgnss.analysis.modes import modes_of
from fdtdgnss.meshing import MeshSettings
from fdtdgnss.simulation.family import family
from fdtdgnss.simulation.solve import solve

FILAMENT = load_model("rect-patch", probe_radius=0, width="square")
MODELS = {
    "37 mm, eps 6.15, on 100 mm": FILAMENT.replace(
        length=37, height=2.54, eps_r=6.15, substrate=48, ground=100, feed_offset=4.2
    ),
    "20 mm, eps 20, on 150 mm": FILAMENT.replace(
        length=19.5, height=4, eps_r=20, substrate=28, ground=150, feed_offset=2
    ),
}
WANTED = 0.002  # of f0, on one grid with no extrapolation


def seconds_to_reach(model: Model, grids: Iterable[MeshSettings], truth: float) -> float:
    """Interpolated between the grids on either side, so that their spacing favours neither kind."""
    errors, seconds = [], []
    for settings in grids:
        began = time.perf_counter()
        (solved,) = solve(model.scene(), [settings])
        seconds.append(time.perf_counter() - began)
        errors.append(abs(modes_of(solved.response)[0].f0_mhz / truth - 1))
        if errors[-1] <= WANTED:
            break
    return float(np.exp(np.interp(-np.log(WANTED), -np.log(errors[-2:]), np.log(seconds[-2:]))))


def main() -> None:
    print(f"| patch and ground | seconds to {100 * WANTED:g} %, adapted | uniform | ratio |")
    print("|---|---|---|---|")
    for name, model in MODELS.items():
        study = converge(model)
        truth = study.modes[0].f0_mhz
        adapted = seconds_to_reach(model, [one.settings for one in study.passes], truth)
        even = (replace(settings, adapted=False) for settings in family(model))
        uniform = seconds_to_reach(model, even, truth)
        print(f"| {name} | {adapted:.1f} | {uniform:.1f} | {uniform / adapted:.1f} |", flush=True)


if __name__ == "__main__":
    os.environ["FDTDGNSS_SOLVE_CACHE"] = "off"
    main()
