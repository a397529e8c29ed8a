"""A measured sweep's summary."""

from collections.abc import Iterator
from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import ABSENT, count, mhz, number, warnings, with_error

Entry = dict[str, Any]

_FIGURES = (  # label, key, decimals
    ("lowest sample (MHz)", "f_mhz", 3),
    ("S11 there (dB)", "s11_db", 2),
    ("Z there (Ω)", "z_ohm", 1),
    ("loaded resonance (MHz)", "f_loaded_mhz", 3),
    ("loaded Q", "q_loaded", 1),
    ("unloaded Q", "q0", 1),
    ("unloaded Q if overcoupled", "q0_overcoupled", 1),
    ("unloaded Q if undercoupled", "q0_undercoupled", 1),
    ("coupling factor", "coupling", 3),
    ("coupling", "regime", 0),
    ("delay, both ways (ns)", "delay_ns", 2),
    ("line loss, both ways (dB)", "line_loss_db", 2),
    ("fitted to", "method", 0),
)
_WHEELER_FIGURES = (
    ("resonance in the open (MHz)", "f_mhz", 3),
    ("under the shield (MHz)", "f_shielded_mhz", 3),
    ("unloaded Q", "q0", 1),
    ("loss Q", "q_loss", 1),
    ("radiation Q", "q_radiation", 1),
    ("efficiency", "efficiency", 3),
)
_BANDWIDTHS = {"s11_10db_mhz": "S11 ≤ -10 dB", "vswr_2_mhz": "VSWR ≤ 2", "vswr_3_mhz": "VSWR ≤ 3"}
_BANDWIDTH_HEADINGS = ["Bandwidths (MHz)", "width", "range"]
_SIDE_BY_SIDE = 3  # more would not fit 80 columns
_MOST_RANGES = 6


def blocks(summary: Entry) -> list[Block]:
    notes, problems = list(summary["notes"]), list(summary["warnings"])
    if shielded := summary.get("shielded"):
        notes += [f"{shielded['name']}: {note}" for note in shielded["notes"]]
        problems += [f"{shielded['name']}: {problem}" for problem in shielded["warnings"]]
    return [
        _heading(summary),
        *_resonances(summary["resonances"]),
        _about_q(summary["resonances"]),
        _bandwidths(summary),
        _wheeler_cap(summary["wheeler_cap"]) if shielded else "",
        "\n".join(f"Note: {note}" for note in notes),
        warnings(problems),
        *(radiation_blocks(summary["radiation"]) if summary["radiation"] else []),
    ]


def radiation_blocks(summary: Entry) -> list[Block]:
    """Of an axial ratio or a gain against frequency."""
    low, high = summary["band_mhz"]
    curves, lines, rows = summary["curves"], [], []
    has_directions = len({curve["direction"] for curve in curves}) > 1
    for curve in curves:
        is_ratio = curve["quantity"] == "axial ratio"
        towards = f", towards {curve['direction']}" * bool(curve["direction"])
        lines.append(
            f"{'Best' if is_ratio else 'Peak'} {curve['title']}: {number(curve['best_db'], 2)} "
            f"{curve['unit']} at {mhz(curve['best_mhz'])}{towards}"
        )
        label = f"{curve['title']} {'≤ 3 dB' if is_ratio else 'within 3 dB of its peak'}"
        rows += _ranges(label + towards * has_directions, curve["bands_3db_mhz"], curve["band_mhz"])
    titles = ", ".join(dict.fromkeys(curve["title"] for curve in curves))
    heading = (
        f"{summary['name']}: {titles}, {count(summary['points'], 'point')}, "
        f"{low:.8g} to {mhz(high)}"
    )
    return [
        "\n".join([heading, *lines]),
        Table(_BANDWIDTH_HEADINGS, rows, numbers=[1]),
        "\n".join(f"Note: {note}" for note in summary["notes"]),
        warnings(summary["warnings"]),
    ]


def _heading(summary: Entry) -> str:
    low, high = summary["band_mhz"]
    ohms = summary["reference_ohm"]
    kind = f"{ohms:g} Ω" if ohms else "the port's own impedance"
    lowest = f"{number(summary['s11_min_db'], 2)} dB at {mhz(summary['s11_min_mhz'])}"
    if summary["z_ohm"]:
        lowest += f", where Z is {_impedance(*summary['z_ohm'])} Ω"
    return (
        f"{summary['name']}: {summary['parameter']}, {count(summary['points'], 'point')}, "
        f"{low:.8g} to {mhz(high)}, {kind if summary['has_phase'] else 'no phase'}\n"
        f"Lowest {summary['parameter']}: {lowest}"
    )


def _impedance(resistance: float, reactance: float) -> str:
    return f"{resistance:z.1f} {'-' if reactance < 0 else '+'} j{abs(reactance):.1f}"


def _cell(entry: Entry, key: str, decimals: int) -> str:
    value = entry[key]
    if isinstance(value, list):
        return _impedance(*value)
    return value if isinstance(value, str) else with_error(value, entry.get(f"{key}_err"), decimals)


def _resonances(entries: list[Entry]) -> Iterator[Table]:
    for start in range(0, len(entries), _SIDE_BY_SIDE):
        shown = entries[start : start + _SIDE_BY_SIDE]
        rows = [
            [label, *(_cell(entry, key, decimals) for entry in shown)]
            for label, key, decimals in _FIGURES
            if any(entry[key] is not None for entry in shown)
        ]
        headings = ["Resonances", *(f"dip {start + n + 1}" for n in range(len(shown)))]
        yield Table(headings, rows, numbers=range(1, len(headings)))


def _about_q(entries: list[Entry]) -> str:
    dips: dict[str, list[str]] = {}
    for n, entry in enumerate(entries, 1):
        if reason := entry["no_q_because"]:
            dips.setdefault(reason, []).append(str(n))
    lines = [f"No Q for dip {', '.join(numbers)}: {reason}." for reason, numbers in dips.items()]
    if any(entry["method"] for entry in entries):
        lines.insert(0, "± is the uncertainty of the fit alone, without that of the calibration.")
    if any(entry["method"] and not entry["q0"] for entry in entries):
        lines.append("A magnitude does not show the coupling. If you know it, give --coupling.")
    return "\n".join(lines)


def _bandwidths(summary: Entry) -> Table:
    rows = [
        row
        for key, label in _BANDWIDTHS.items()
        for row in _ranges(label, summary["bandwidths"][key], summary["band_mhz"])
    ]
    return Table(_BANDWIDTH_HEADINGS, rows, numbers=[1])


def _ranges(label: str, ranges: list[list[float]], swept: list[float]) -> list[list[str]]:
    rows = []
    widest = sorted(sorted(ranges, key=lambda ends: ends[0] - ends[1])[:_MOST_RANGES])
    for low, high in widest:
        cut_off = low <= swept[0] or high >= swept[1]
        rows.append([label, f"{'≥ ' * cut_off}{high - low:.2f}", f"{low:.2f} to {high:.2f}"])
    if len(ranges) > len(widest):
        rows.append([label, ABSENT, f"and {len(ranges) - len(widest)} narrower"])
    return rows or [[label, "none", ""]]


def _wheeler_cap(entry: Entry) -> Table:
    rows = [[label, _cell(entry, key, decimals)] for label, key, decimals in _WHEELER_FIGURES]
    return Table(["Wheeler cap", ""], rows, numbers=[1])
