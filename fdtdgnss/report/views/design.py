"""What `design` estimated, and what it found."""

from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import number, trials
from fdtdgnss.status import goal_status
from fdtdgnss.wording import spell

Entry = dict[str, Any]


def ranking(entries: list[Entry]) -> Table:
    rows = [
        [
            one["family"],
            str(one["probes"]),
            f"{one['eps_r']:g}",
            " × ".join(f"{side:g}" for side in one["size_mm"]),
            number(one["q0"], 0),
            number(one["bandwidth_mhz"], 1),
            number(one["loss_db"], 2),
            "yes" if one["meets"] else "no",
        ]
        for one in entries
    ]
    headings = ["family", "probes", "ε", "size, mm", "Q0", "band, MHz", "loss, dB", "meets"]
    return Table(headings, rows, [1, 2, 4, 5, 6], title="Closed-form estimates, not simulated")


def attempt_line(entry: Entry) -> str:
    return f"Tuning {entry['family']} on ε = {entry['eps_r']:g}"


def blocks(summary: Entry) -> list[Block]:
    values = summary["values"]
    keys = ("length", "width", "diameter", "height", "eps_r", "feed_offset", "ground", "network")
    rows = [[key, spell(values[key])] for key in keys if key in values]
    lines = [
        f"{one['family']} on ε = {one['eps_r']:g}, {trials(one['evaluations'], summary | one)}: "
        + (one["obstacle"] or f"The goal is {goal_status(summary)}.")
        for one in summary["attempts"]
    ]
    if not summary["designed"]:
        lines.append("No design meets the request. The one above came nearest.")
    return [Table(["Design", ""], rows, prose=[1]), "\n".join(lines)]
