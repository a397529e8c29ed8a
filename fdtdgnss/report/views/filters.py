"""An antenna's figures as a filter."""

from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import ABSENT, method, mhz, number, warnings, with_error

Entry = dict[str, Any]

_FIGURES = (
    ("loss at the peak (dB)", "loss_db", 2),
    ("pass band (MHz)", "pass_band_mhz", 1),
    ("ripple (dB)", "ripple_db", 2),
    ("droop over the goal's band (dB)", "droop_db", 2),
    ("width at -20 dB (MHz)", "width_20db_mhz", 0),
    ("skirt (dB/GHz)", "skirt_db_per_ghz", 0),
    ("drop 100 MHz below the band (dB)", "lower_skirt_db", 1),
    ("drop 100 MHz above the band (dB)", "upper_skirt_db", 1),
)
_LADDER = (
    ("resonator (MHz)", "resonator_mhz", 1),
    ("its unloaded Q", "q_resonator", 0),
    ("its external Q", "q_external", 1),
    ("coupling k", "coupling", 4),
    ("patch (MHz)", "patch_mhz", 1),
    ("its Q0", "q_patch", 1),
    ("second patch mode (MHz)", "second_mhz", 1),
    ("its Q0", "q_second", 1),
    ("split of the two", "split", 4),
    ("misfit of S11", "misfit", 4),
)


def table(columns: dict[str, Entry]) -> Table:
    """The figures of each antenna, under its heading."""
    entries = list(columns.values())

    def cell(entry: Entry, key: str, decimals: int) -> str:
        return with_error(entry[key], entry[f"{key}_err"], decimals, key)

    def span(edges: list[float] | None) -> str:
        return f"{edges[0]:.1f} to {edges[1]:.1f}" if edges else ABSENT

    rows = [[label, *(cell(one, key, n) for one in entries)] for label, key, n in _FIGURES]
    rows.insert(2, ["its edges (MHz)", *(span(one["pass_band_edges_mhz"]) for one in entries)])
    for stops in zip(*(one["rejection"] for one in entries), strict=True):
        label = f"rejection at {mhz(stops[0]['f_mhz'])} (dB)"
        rows.append([label, *(cell(stop, "rejection_db", 1) for stop in stops)])
    hand = entries[0]["polarisation"]
    title = "Filter, by Kp" if hand == "total" else f"Filter, by Kpe for {hand.upper()}"
    known = [row for row in rows if set(row[1:]) != {ABSENT}]
    return Table([title, *columns], known, numbers=range(1, len(columns) + 1))


def blocks(summary: Entry) -> list[Block]:
    low, high = summary["band_mhz"]
    columns = {"antenna": summary["filter"]}
    if plain := summary["plain"]:
        columns[f"plain patch, {plain['accuracy']}"] = plain["filter"]
    return [
        f"{summary['model']}: {low:g} to {high:g} MHz, {method(summary)}",
        table(columns),
        _ladder(summary["ladder"]) if summary["ladder"] else "",
        warnings(summary["warnings"]),
    ]


def sweep_blocks(summary: Entry) -> list[Block]:
    notes = "\n".join(f"Note: {note}" for note in summary["notes"])
    return [summary["name"], _ladder(summary["ladder"]), notes, warnings(summary["warnings"])]


def _ladder(ladder: Entry) -> Table:
    rows = [[label, number(ladder[key], n)] for label, key, n in _LADDER if ladder[key] is not None]
    return Table(["Coupled resonators, fitted", ""], rows, numbers=[1])
