"""Writes docs/gallery.md and its pictures from results of the shipped models: see `make gallery`.

It ends with status 1 if a model has no result, or misses its goal.
"""

import sys
from pathlib import Path

from fdtdgnss import Model, Result, load_result, shipped_models
from fdtdgnss.model.size import in_words, size_of
from fdtdgnss.plots.geometry import save_thumbnail
from fdtdgnss.report.views.summary import goal_in_words
from fdtdgnss.report.views.wording import with_error
from fdtdgnss.status import goal_status

DOCS = Path(__file__).parent
HEAD = """# Gallery

The shipped models at `normal` accuracy; ± is the [numerical uncertainty](accuracy.md). A size omits
the ground. Dashed lines are hidden plates and holes, and dark ones are straps. `make gallery` runs
every model against its goal, and writes this page.
"""
AT = (
    ("mismatch", "mismatch_db", 1, "dB"),
    ("efficiency", "efficiency", 2, ""),
    ("gain", "gain_dbi", 1, "dBi"),
    ("axial ratio", "axial_ratio_db", 1, "dB"),
)
ISOLATION = ("isolation", "isolation_db", 0, "dB")
FILTER = (
    ("pass band", "pass_band_mhz", 0, "MHz"),
    ("loss", "loss_db", 1, "dB"),
    ("drop 100 MHz below", "lower_skirt_db", 0, "dB"),
    ("and above", "upper_skirt_db", 0, "dB"),
)
SOURCE_AT = (
    ("directivity", "directivity_dbi", 1, "dBi"),
    ("front-to-back", "front_to_back_db", 1, "dB"),
    ("axial ratio", "axial_ratio_db", 1, "dB"),
)
DIVIDER_AT = (
    ("S11", "s11_db", 1, "dB"),
    ("amplitude balance", "amplitude_balance_db", 1, "dB"),
    ("phase balance", "phase_balance_deg", 1, "°"),
)


def is_of(result: Result, model: Model) -> bool:
    same = ("structure", "network", "band", "frequencies", "impedance", "goal", "limits", "mirror")
    same += ("platform", "soil", "array", "lens")
    solved = result.model
    return result.accuracy == "normal" and all(
        getattr(solved, k) == getattr(model, k) for k in same
    )


def size_in_words(model: Model) -> str:
    size = size_of(model)
    if model.scene().winding:
        return f"Ø {round(size.length, 1):g} × {round(size.height, 1):g} mm"
    return in_words((size.length, size.width, size.height))


def figure(entry: dict, key: str, decimals: int, unit: str) -> str:
    return f"{with_error(entry[key], entry[f'{key}_err'], decimals, key)} {unit}".rstrip()


def section(model: Model, result: Result) -> str:
    summary = result.summary()
    is_divider = result.ports > 1 and not result.radiates
    lines = [] if result.impressed else [f"- Size: {size_in_words(model)}"]
    lines += [
        f"- Mode: {figure(m, 'f0_mhz', 1, 'MHz')}, Q0 {figure(m, 'q0', 1, '')}, "
        f"{figure(m, 'r_ohm', 1, 'Ω')}" + ", series" * (m["kind"] == "series")
        for m in summary["modes"]
        if not is_divider
    ]
    for at in summary["at"]:
        shown = [one for one in AT if at[one[1]] is not None][: 4 if model.goal == "rhcp" else 3]
        shown += [ISOLATION] * (at["isolation_db"] is not None)
        if result.impressed:
            shown = list(SOURCE_AT[: 2 if at["sense"] == "linear" else 3])
        elif is_divider:
            shown = list(DIVIDER_AT)
        figures = ", ".join(f"{label} {figure(at, *rest)}" for label, *rest in shown)
        lines.append(f"- At {at['f_mhz']:g} MHz: {figures}")
    for band in summary["filter"] if model.limits.pass_band_mhz else ():
        figures = ", ".join(f"{label} {figure(band, *rest)}" for label, *rest in FILTER)
        lines.append(f"- As a filter: {figures}")
    if model.goal:
        lines.append(f"- Goal {goal_status(summary)}: {goal_in_words(summary)}")
    views = "in space and unrolled" if model.scene().winding else "from above and from the side"
    picture = f"![{model.name} {views}](gallery/{model.name}.png)"
    parts = [f"## `{model.name}`", f"{model.description}.", picture, "\n".join(lines), model.source]
    return "\n\n".join(parts) + "\n"


def main(files: list[str]) -> int:
    results = list(map(load_result, files))
    (DOCS / "gallery").mkdir(exist_ok=True)
    sections, faults = [], []
    for model in shipped_models():
        result = next((one for one in results if is_of(one, model)), None)
        if result is None or result.summary()["goal_met"] is False:
            faults.append(f"{model.name} {'misses its goal' if result else 'has no result'}")
        if result:
            save_thumbnail(model.scene(), DOCS / "gallery" / f"{model.name}.png")
            sections.append(section(model, result))
    (DOCS / "gallery.md").write_text("\n".join([HEAD, *sections]), encoding="utf-8")
    print("\n".join(faults) or f"All {len(sections)} models meet their goals.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
