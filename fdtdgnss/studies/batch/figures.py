"""From a job's summary to its cells in the table."""

from collections.abc import Iterator
from typing import Any

from fdtdgnss.result.metric import Entry
from fdtdgnss.result.metrics import FILTER, PHASE_CENTRE, SKY

_STEP_FIGURES = ("distance", "f0_change", "q_change", "reflection")


def figures_of(summary: Entry) -> Entry:
    cells: Entry = {}
    modes = summary["steps"][-1]["modes"] if "steps" in summary else summary["modes"]
    for n, mode in enumerate(modes, 1):
        cells |= {f"mode{n}_{name}": value for name, value in mode.items()}
    for n, at in enumerate(summary.get("at", ()), 1):
        cells |= {f"at{n}_{name}": value for name, value in _at(summary, at)}
    if (summary.get("goal_limits") or {}).get("pass_band_mhz"):
        main = [name for name, metric in FILTER.items() if metric.brief]
        for n, band in enumerate(summary.get("filter", ()), 1):
            cells |= {f"at{n}_{k}": v for k, v in band.items() if k.removesuffix("_err") in main}
    for n, band in enumerate(summary.get("gnss", ()), 1):
        known = [name for name in (*PHASE_CENTRE, *SKY) if band.get(name) is not None]
        cells |= {f"at{n}_{k}": v for k, v in band.items() if k.removesuffix("_err") in known}
    for n, at in enumerate((summary.get("soil") or {}).get("at", ()), 1):
        cells |= {f"at{n}_soil_{k}": v for k, v in at["overall"].items() if _applies(v)}
    if "steps" in summary:
        cells["enough"] = summary["enough"]
        for n, step in enumerate(summary["steps"], 1):
            cells |= {f"step{n}_{name}": step[name] for name in _STEP_FIGURES}
    if "passes" in summary:
        cells["passes"] = len(summary["passes"])
    for name in ("evaluations", "goal_met", "goal_certain"):
        if name in summary:
            cells[name] = summary[name]
    return cells


def _at(summary: Entry, at: Entry) -> Iterator[tuple[str, Any]]:
    for name, value in at.items():
        if name == "z_ohm" and value:
            errors = at["z_ohm_err"] or (None, None)
            for part, number, error in zip(("resistance", "reactance"), value, errors, strict=True):
                yield from [(f"{part}_ohm", number), (f"{part}_ohm_err", error)]
        elif _applies(at.get(name.removesuffix("_err"))):
            yield name, value
    for name in summary["bandwidths"] if at["z_ohm"] else ():
        width, error = _bandwidth(summary, name, at["f_mhz"])
        yield from [(f"bandwidth_{name}", width), (f"bandwidth_{name}_err", error)]


def _applies(figure: Any) -> bool:
    """A list, such as that of the arms' impedances, is left to the result file."""
    return figure is not None and not isinstance(figure, list | dict)


def _bandwidth(summary: Entry, name: str, f_mhz: float) -> tuple[float | None, float | None]:
    """The range nearest to a design frequency, of those that are not nearer to another."""

    def distance(f: float, ends: list[float]) -> float:
        return max(ends[0] - f, f - ends[1], 0)

    ranges = summary["bandwidths"][name]
    design = [at["f_mhz"] for at in summary["at"]]
    own = [r for r in ranges if distance(f_mhz, r) == min(distance(f, r) for f in design)]
    if not own:
        return 0.0, None
    low, high = nearest = min(own, key=lambda ends: distance(f_mhz, ends))
    if low <= summary["band_mhz"][0] or high >= summary["band_mhz"][1]:
        return None, None  # it goes on beyond what was simulated
    errors = summary["bandwidths_err"]
    return high - low, sum(errors[name][ranges.index(nearest)]) if errors else None
