"""Does the f0 error bar at `normal` cover the difference from a reference?

That is an exact answer, or the limit of a much finer study of ours. Finished studies are kept in
out/coverage, so the command can be stopped and run again. It takes about 50 minutes on two cores.

    python benchmarks/coverage.py [--calibration]
"""

import argparse
import os
import statistics
import sys
from itertools import islice
from pathlib import Path

from coverage_cases import CALIBRATION, COUNTED

from fdtdgnss import Model, Result, load_result, run
from fdtdgnss.meshing import has_oblique_edges
from fdtdgnss.simulation.assemble import assemble
from fdtdgnss.simulation.cost import cost_of
from fdtdgnss.simulation.family import family
from fdtdgnss.simulation.solve import solve
from fdtdgnss.studies.validation import exact
from fdtdgnss.studies.validation.structures import Cavity

FOLDER = Path("out/coverage")
WORTH_A_SIXTH_GRID = 70  # estimated seconds
COVERED = 0.95
MEDIAN_ERROR_BAR = 0.002


def finer_study(name: str, model: Model) -> Result:
    """Densities 2, 3 and 4, or 3, 4 and 5.5: at least 16 times the work of `normal`."""
    file = FOLDER / f"{name}.h5"
    if file.exists() and (kept := load_result(file)).model == model:
        return kept
    grids = list(islice(family(model), 6))
    if cost_of(model.scene(), grids[-1:], cores=1).seconds > 2 * WORTH_A_SIXTH_GRID:
        grids.pop()
    result = assemble(model, solve(model.scene(), grids[-3:]), "converge")
    result.save(file)
    return result


def references(name: str, model: Model) -> list[tuple[float, float]]:
    """Each mode's frequency, and that value's own uncertainty."""
    if isinstance(model.structure, Cavity):
        return [(exact.frequency(model.structure), 0.0)]
    return [(mode.f0_mhz, mode.errors["f0_mhz"]) for mode in finer_study(name, model).modes]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calibration", action="store_true", help="the cases that are not counted")
    cases = CALIBRATION if parser.parse_args().calibration else COUNTED
    FOLDER.mkdir(parents=True, exist_ok=True)

    print("| case | reference f0, MHz | its error bar, % | difference at normal, % ", end="")
    print("| error bar, % | covered |")
    print("|---|---|---|---|---|---|")
    against_exact, against_own, straight_error_bars = [], [], []
    for name, model in cases.items():
        verdicts = []
        for (reference, its_error), mode in zip(
            references(name, model), run(model).modes, strict=True
        ):
            error, error_bar = mode.f0_mhz - reference, mode.errors["f0_mhz"]
            verdicts.append(abs(error) <= error_bar)
            print(
                f"| {name} | {reference:.2f} | {100 * its_error / reference:.3f} "
                f"| {100 * error / reference:+.3f} "
                f"| {100 * error_bar / reference:.3f} | {'yes' if verdicts[-1] else 'NO'} |",
                flush=True,
            )
            if not (model.scene().enclosure or has_oblique_edges(model.scene())):
                straight_error_bars.append(error_bar / reference)
        tally = against_exact if isinstance(model.structure, Cavity) else against_own
        tally.append(bool(verdicts) and all(verdicts))
    median = statistics.median(straight_error_bars)
    covered = sum(against_exact + against_own)
    print(
        f"\nCovered: {sum(against_exact)} of {len(against_exact)} against exact answers, and "
        f"{sum(against_own)} of {len(against_own)} against our own finer grids."
    )
    print(f"Median error bar of the straight-edged patches: {100 * median:.3f} %.")
    return 0 if covered >= COVERED * len(cases) and median < MEDIAN_ERROR_BAR else 1


if __name__ == "__main__":
    os.environ["FDTDGNSS_SOLVE_CACHE"] = "off"
    sys.exit(main())
