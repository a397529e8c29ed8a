"""A draft of every shipped model on both engines, or of those that are named.

It prints the largest difference of each kind. openEMS's solves stay in the cache, so a run that was
interrupted soon catches up.
"""

import sys
import tomllib
from pathlib import Path

from fdtdgnss import run
from fdtdgnss.engines import using
from fdtdgnss.simulation import cache
from fdtdgnss.simulation.agreement import LIMITS, differences

CATALOGUE = Path(__file__).resolve().parent.parent / "runs" / "catalogue.toml"


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def agrees(model: str) -> bool:
    with using("openems"):
        of_record = run(model, "draft")
    with using("native"), cache.bypassed():
        found = differences(of_record, run(model, "draft"))
    sizes = [[one.size for one in found if one.kind == kind] for kind in LIMITS]
    apart = [one.figure for one in found if one.share > 1]
    row(model, *(f"{max(each):.1e}" if each else "" for each in sizes), "; ".join(apart) or "pass")
    return not apart


def main(models: list[str]) -> int:
    row("", "f0, %", "Q0, %", "S", "gain, dB", "")
    row(*["---"] * 6)
    row("limit", *LIMITS.values(), "")
    verdicts = [agrees(model) for model in models or tomllib.loads(CATALOGUE.read_text())["models"]]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
