"""Adapted against uniform refinement: which reaches a given error in f0 sooner?

Uniform grids use the finest cell all over the antenna. Both kinds have the same edge rules and the
same walls. It takes about five minutes, on an idle machine.
"""

import sys
import time
from dataclasses import replace

from fdtdgnss import converge, load_model
from fdtdgnss.analysis.modes import modes_of
from fdtdgnss.studies.family import family
from fdtdgnss.studies.solve import solve

MODEL = load_model(
    "rect-patch",
    length=37,
    width=37,
    height=2.54,
    eps_r=6.15,
    substrate=48,
    ground=100,
    probe_radius=0,
    feed_offset=4.2,
)
WANTED = 0.002  # of f0, on one grid with no extrapolation


def main() -> int:
    study = converge(MODEL)
    (truth,) = study.modes
    print(f"The limit is {truth.f0_mhz:.2f} ± {truth.errors['f0_mhz']:.2f} MHz.\n")
    print("| refinement | density | cells | seconds | error, % |\n|---|---|---|---|---|")
    families = {
        "adapted": [one.settings for one in study.passes],
        "uniform": [replace(settings, adapted=False) for settings in family(MODEL)],
    }
    reached = {}
    for name, grids in families.items():
        for settings in grids:
            began = time.perf_counter()
            (solved,) = solve(MODEL.scene(), [settings])
            seconds = time.perf_counter() - began
            error = modes_of(solved.response)[0].f0_mhz / truth.f0_mhz - 1
            print(
                f"| {name} | {settings.density:.2g} | {solved.cells:,} | {seconds:.1f} "
                f"| {100 * error:+.3f} |",
                flush=True,
            )
            if abs(error) <= WANTED:
                reached[name] = seconds
                break
    ratio = reached["uniform"] / reached["adapted"]
    print(f"\nThe adapted grid reaches {100 * WANTED:g} % {ratio:.1f} times sooner.")
    return 0 if ratio > 1 else 1


if __name__ == "__main__":
    sys.exit(main())
