"""The estimated time of a run beside the real one, on both engines. Run it on an idle machine."""

import os
import sys
import time

from fdtdgnss import estimate, run
from fdtdgnss.engines.choice import ENGINES

MODELS = (
    *("rect-patch", "gps-l1-patch", "folded-slot-cp", "circular-patch", "meander-patch"),
    *("stacked-single-feed", "filter-lp-capmode", "qha-half-wave", "choke-ring"),
)
WORST = 2.5  # times too long or too short


def ratio(model: str, engine: str) -> float:
    expected, began = estimate(model, engine=engine).seconds, time.perf_counter()
    run(model, engine=engine)
    return (time.perf_counter() - began) / expected


def main(models: list[str]) -> int:
    print(f"| real over estimated | {' | '.join(ENGINES)} |\n|---|---|---|")
    found = []
    for model in models:
        found += (both := [ratio(model, engine) for engine in ENGINES])
        print(f"| {model} | {both[0]:.2f} | {both[1]:.2f} |", flush=True)
    return 0 if min(found) >= 1 / WORST and max(found) <= WORST else 1


if __name__ == "__main__":
    os.environ["FDTDGNSS_SOLVE_CACHE"] = "off"
    sys.exit(main(sys.argv[1:] or list(MODELS)))
