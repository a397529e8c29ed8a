"""What `tune` and `tolerance` found."""

from typing import TYPE_CHECKING, Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.summary import goal_in_words
from fdtdgnss.report.views.wording import (
    count,
    method,
    number,
    percent,
    trials,
    warnings,
    with_error,
)
from fdtdgnss.status import Status, goal_status
from fdtdgnss.wording import engine_in_words, spell

if TYPE_CHECKING:
    from fdtdgnss.studies.tuning.outcome import Trial

Entry = dict[str, Any]

_LADDER = (
    ("resonator", "resonator_mhz", 1),
    ("patch", "patch_mhz", 1),
    ("second mode", "second_mhz", 1),
    ("k", "coupling", 4),
    ("Qc", "q_external", 1),
    ("split", "split", 4),
)


def trial_line(trial: "Trial") -> str:
    values = ", ".join(f"{key} = {spell(value)}" for key, value in trial.values.items())
    modes = " and ".join(f"{f:.1f}" for f in trial.f0_mhz)
    figures = [f"{modes} MHz" if modes else "no mode", f"mismatch {trial.mismatch_db:.1f} dB"]
    if trial.axial_ratio_db is not None:
        figures.append(f"axial ratio {trial.axial_ratio_db:.1f} dB")
    if trial.ladder and trial.target:
        figures[0] = ", ".join(
            f"{label} {trial.ladder[key]:.{n}f} for {trial.target[key]:.{n}f}"
            for label, key, n in _LADDER
            if trial.ladder[key] is not None
        )
    return f"{trial.accuracy} on {trial.engine}: {values} → {', '.join(figures)}"


def blocks(summary: Entry) -> list[Block]:
    rows = [
        [key, spell(summary["values_before"][key]), spell(value)]
        for key, value in summary["values"].items()
    ]
    spent = trials(summary["evaluations"], summary)
    return [
        Table(["Changed", "from", "to"], rows, numbers=[1, 2]) if rows else "Nothing was changed.",
        f"Tuned in {spent}."
        if summary["tuned"]
        else f"Not tuned in {spent}. {summary['obstacle']}",
    ]


def tolerance_blocks(summary: Entry) -> list[Block]:
    solves = count(summary["evaluations"], "trial")
    modes = [f"{mode['f0_mhz']:.1f} MHz" for mode in summary["modes"]]
    spread = summary["sensitivities"][0]["spread"] is not None
    rows = []
    for entry in summary["sensitivities"]:
        slopes = zip(entry["mhz_per_unit"], entry["mhz_per_unit_err"], strict=True)
        rows.append([
            entry["key"],
            f"{entry['value']:g}",
            f"MHz/{entry['unit'] or 'unit'}",
            *(with_error(slope, error, 1) for slope, error in slopes),
            *([f"{entry['spread']:.3g}", percent(entry["yield_alone"], 0)] if spread else []),
        ])  # fmt: skip
    headings = ["Sensitivity", "value", "", *modes, *(["spread", "yield alone"] if spread else [])]
    return [
        f"{summary['model']}: {method(summary)}",
        f"The sensitivities are from {solves} on {engine_in_words(summary['trial_engine'])}.",
        Table(headings, rows, numbers=[1, *range(3, len(headings))]),
        _yield(summary) if spread else "--spread KEY=SPREAD also gives the yield.",
        warnings(summary["warnings"]),
    ]


def _yield(summary: Entry) -> str:
    kind = "standard deviations" if summary["distribution"] == "normal" else "uniform half-widths"
    deviations = " and ".join(number(mhz, 1) for mhz in summary["f0_deviation_mhz"])
    lines = [f"With these {kind}, f0 has a standard deviation of {deviations or '-'} MHz."]
    if summary["yield"] is None:
        return f"{lines[0]} The model has no goal, so there is no yield."
    lines.append(f"Yield: {percent(summary['yield'], 0)} meet {goal_in_words(summary)}.")
    if summary["yield_range"]:
        low, high = (percent(share, 0) for share in summary["yield_range"])
        lines.append(f"Within the error bar of f0, that is {low} to {high}.")
    status = goal_status(summary)
    if status is Status.NOT_MET:
        lines.append("The nominal antenna misses its goal: `tune` it first.")
    elif status is Status.IN_DOUBT:
        lines.append(f"The nominal antenna's goal is {status}.")
    return "\n".join(lines)
