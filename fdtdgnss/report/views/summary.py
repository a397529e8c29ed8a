"""A result's summary."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views import filters, gnss, soil
from fdtdgnss.report.views.columns import Figure, side_by_side
from fdtdgnss.report.views.wording import method, mhz, rounded, warnings
from fdtdgnss.result.summary import bandwidth_labels, has_loads
from fdtdgnss.status import Status, goal_status

Entry = dict[str, Any]

_MODE_FIGURES: tuple[Figure, ...] = (
    ("f0 (MHz)", "f0_mhz", 1),
    ("Q0", "q0", 1),
    ("radiation Q", "q_radiation", 1),
    ("loss Q", "q_loss", 0),
    ("resistance (Ω)", "r_ohm", 1),
    ("efficiency", "efficiency", 3),
)
_INPUT_FIGURES: tuple[Figure, ...] = (
    ("S11 (dB)", "s11_db", 1),
    ("VSWR", "vswr", 2),
    ("resistance (Ω)", "resistance_ohm", 1),
    ("reactance (Ω)", "reactance_ohm", 1),
)
_NETWORK_FIGURES: tuple[Figure, ...] = (
    ("mismatch, with loads (dB)", "mismatch_db", 1),
    ("share lost in loads", "load_loss", 3),
    ("share lost to other inputs", "coupling_loss", 3),
    ("share lost in the network", "network_loss", 3),
    ("isolation (dB)", "isolation_db", 1),
    ("amplitude balance (dB)", "amplitude_balance_db", 2),
    ("phase balance (°)", "phase_balance_deg", 1),
)
_RADIATION_FIGURES: tuple[Figure, ...] = (
    ("efficiency", "efficiency", 3),
    ("directivity (dBi)", "directivity_dbi", 1),
    ("gain (dBi)", "gain_dbi", 1),
    ("RHCP gain (dBic)", "rhcp_gain_dbic", 1),
    ("LHCP gain (dBic)", "lhcp_gain_dbic", 1),
    ("realised RHCP gain (dBic)", "realised_rhcp_gain_dbic", 1),
    ("front-to-back (dB)", "front_to_back_db", 1),
    ("beamwidth in x-z (°)", "xz_deg", 0),
    ("beamwidth in y-z (°)", "yz_deg", 0),
    ("axial ratio (dB)", "axial_ratio_db", 1),
    ("polarisation", "sense", 0),
)


def followed_by(more: Callable[[Entry], Iterable[Block]]) -> Callable[[Entry], list[Block]]:
    """The view of a study that ends in a result."""
    return lambda figures: [heading(figures), *blocks(figures), *more(figures)]


def heading(summary: Entry) -> str:
    low, high = summary["band_mhz"]
    drive = f"{summary['reference_ohm']:g} Ω" if _has_port(summary) else "impressed source"
    title = f"{summary['model']}: {low:g} to {high:g} MHz, {drive}, {method(summary)}"
    has_errors = any(
        at.get(f"{k}_err") is not None for at in summary["at"] for k in ("s11_db", "gain_dbi")
    )
    return title + "\n± is the numerical uncertainty, at 95 %." * has_errors


def _has_port(summary: Entry) -> bool:
    return summary["at"][0]["z_ohm"] is not None


def blocks(summary: Entry) -> list[Block]:
    modes = [(f"mode {n}", mode) for n, mode in enumerate(summary["modes"], 1)]
    frequencies = [(mhz(at["f_mhz"]), at | _unpacked(at)) for at in summary["at"]]
    figures = [*_INPUT_FIGURES, *_network_figures(summary["at"][0]), *_RADIATION_FIGURES]
    if summary["at"][0]["isolation_db"] is not None:
        figures.insert(0, ("input", "input", 0))
    return [
        *side_by_side("Resonances", modes, _MODE_FIGURES),
        *side_by_side(
            "Input and boresight" if _has_port(summary) else "Boresight", frequencies, figures
        ),
        _bandwidths(summary),
        *_filter(summary),
        *gnss.brief(summary.get("gnss", ())),
        *_soil(summary.get("soil")),
        _verdicts(summary),
        warnings(summary["warnings"]),
    ]


def _network_figures(at: Entry) -> Iterator[Figure]:
    if at["active_z_ohm"]:
        yield from _NETWORK_FIGURES
        for port in range(1, len(at["active_z_ohm"]) + 1):
            for part in ("resistance", "reactance"):
                yield f"port {port} active {part} (Ω)", f"port{port}_{part}_ohm", 1


def _unpacked(at: Entry) -> Entry:
    """Each beamwidth, resistance and reactance under a key of its own."""
    entry: Entry = dict(zip(("xz_deg", "yz_deg"), at.get("beamwidth_deg") or (), strict=False))
    for suffix in ("", "_err"):
        active = enumerate(at.get(f"active_z_ohm{suffix}") or [], 1)
        for port, z in [("", at.get(f"z_ohm{suffix}")), *((f"port{n}_", z) for n, z in active)]:
            keys = (f"{port}resistance_ohm{suffix}", f"{port}reactance_ohm{suffix}")
            entry |= dict(zip(keys, z or (), strict=False))
    return entry


def _bandwidths(summary: Entry) -> Table:
    rows = []
    for key, label in bandwidth_labels(summary).items():
        ranges = summary["bandwidths"][key]
        if not ranges and (_has_port(summary) or key == "axial_ratio_3db_mhz"):
            rows.append([label, "none", ""])
        for n, (low, high) in enumerate(ranges):
            cut_off = low <= summary["band_mhz"][0] or high >= summary["band_mhz"][1]
            width = f"{'≥ ' * cut_off}{high - low:.1f}"
            bar = summary["bandwidths_err"] and max(summary["bandwidths_err"][key][n])
            ends = f", ends {rounded(low, bar, 1)[1]}" if bar else ""
            rows.append([label, width, f"{low:.1f} to {high:.1f}{ends}"])
    title = "Bandwidths, with loads (MHz)" if has_loads(summary) else "Bandwidths (MHz)"
    return Table([title, "width", "range"], rows, numbers=[1])


def _soil(figures: Entry | None) -> list[Block]:
    if not figures:
        return []
    return ["The figures above are those in free space.", *soil.blocks(figures, figures["ground"])]


def _filter(summary: Entry) -> Iterator[Table]:
    if summary["filter"] and (summary["goal_limits"] or {}).get("pass_band_mhz"):
        yield filters.table({mhz(band["f_mhz"]): band for band in summary["filter"]})


def goal_in_words(summary: Entry) -> str:
    goal, limits = summary["goal"], summary["goal_limits"]
    wanted = f"mismatch ≤ {limits['mismatch_db']:g} dB"
    if goal != "match":
        ratio = limits["axial_ratio_db"]
        wanted = f"{goal.upper()} with an axial ratio ≤ {ratio:g} dB, and {wanted}"
    if any(widths := limits["bandwidth_mhz"]):
        wanted += f", over {' and '.join(f'{width:g}' for width in widths)} MHz"
    if width := limits["pass_band_mhz"]:
        wanted += f", and a droop ≤ {limits['ripple_db']:g} dB over {width:g} MHz"
    return wanted


def _verdicts(summary: Entry) -> str:
    lines = []
    if summary["goal"]:
        status = goal_status(summary)
        lines.append(f"Goal {status}: {goal_in_words(summary)}.")
        if status is Status.IN_DOUBT:
            lines.append("`converge` narrows the bars.")
    if "converged" in summary:
        what = "f0" if _has_port(summary) else "the pattern"
        reached = (
            f"Converged: {what} is" if summary["converged"] else f"Not converged: {what} is not"
        )
        lines.append(f"{reached} as certain as asked.")
    return "\n".join(lines)
