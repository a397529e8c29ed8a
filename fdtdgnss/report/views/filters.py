"""An antenna's figures as a filter."""

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import ABSENT, method, mhz, number, warnings, with_error
from fdtdgnss.result.metric import Entry
from fdtdgnss.result.metrics import FILTER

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

    def span(edges: list[float] | None) -> str:
        return f"{edges[0]:.1f} to {edges[1]:.1f}" if edges else ABSENT

    rows = [[one.heading, *map(one.text, entries)] for one in FILTER.values() if one.brief]
    rows.insert(1, ["its edges (MHz)", *(span(one["pass_band_edges_mhz"]) for one in entries)])
    for stops in zip(*(one["rejection"] for one in entries), strict=True):
        label = f"rejection at {mhz(stops[0]['f_mhz'])} (dB)"
        levels = [(stop["rejection_db"], stop["rejection_db_err"]) for stop in stops]
        rows.append([label, *(with_error(*level, 1, "rejection_db") for level in levels)])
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
