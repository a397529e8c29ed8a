"""The plots of several results, laid over each other in their colours."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from fdtdgnss.plots.patterns import cut_planes
from fdtdgnss.plots.picture import GREY
from fdtdgnss.plots.sweeps import Sweeps, Window
from fdtdgnss.report.html.images import Image, panel
from fdtdgnss.report.html.plots import draw_banded, is_circular
from fdtdgnss.report.html.subject import MOST_PATTERNS, Subject
from fdtdgnss.report.views.wording import mhz
from fdtdgnss.result import Result
from fdtdgnss.result.metrics import CIRCULAR_DB, CURVES, MATCHED_DB
from fdtdgnss.result.requirements import has_loads

_RANGE_DB = 30
_DEEPEST_DB = -40
_ACCEPTING_DB = -1
_AXIAL_RATIO_RANGE_DB = 9  # shown above the worst of the dips
# Results often differ by less than a line's width.
_DASHES = ("-", "--", "-.", (0, (1, 1)))


class _Curve(NamedTuple):
    title: str
    label: str
    applies: Callable[[Result], bool] = lambda result: True
    limit: float | None = None


_radiates = attrgetter("radiates")
_CURVES = {
    "s11_db": _Curve("Match", CURVES["s11_db"].heading, limit=MATCHED_DB),
    "mismatch_db": _Curve("Mismatch, with loads", "returned power (dB)", has_loads, MATCHED_DB),
    "resistance_ohm": _Curve("Input resistance", "R (Ω)"),
    "axial_ratio_db": _Curve("Axial ratio at boresight", "ratio (dB)", is_circular, CIRCULAR_DB),
    "realised_rhcp_gain_dbic": _Curve("Realised RHCP gain at boresight", "gain (dBic)", _radiates),
    "efficiency": _Curve("Efficiency", CURVES["efficiency"].meaning, _radiates),
    "front_to_back_db": _Curve("Front-to-back ratio", "ratio (dB)"),
}


def sweeps(subjects: Sequence[Subject]) -> list[Image]:
    groups = {
        name: [one for one in subjects if curve.applies(one.result) and name in one.result.curves()]
        for name, curve in _CURVES.items()
    }
    with_port = groups["s11_db"]
    if groups["mismatch_db"]:
        # Only this compares an antenna that has loads with one that has none.
        groups["mismatch_db"] = with_port
    panels = [
        panel(f"{_CURVES[name].title} against frequency", partial(_draw_sweep, group, name))
        for name, group in groups.items()
        if group
    ]
    if with_port:
        panels.insert(1, panel("Smith chart", partial(_draw_smith, with_port)))
    return panels


def cuts(subjects: Sequence[Subject]) -> list[Image]:
    """At each design frequency, of the results that have it, in the planes of the first."""
    panels = []
    for f in list(dict.fromkeys(f for one in subjects for f in one.pattern_mhz))[:MOST_PATTERNS]:
        group = [one for one in subjects if f in one.pattern_mhz]
        planes = cut_planes(group[0].result)
        for part, phi in [("RHCP", planes[0]), ("RHCP", planes[1]), ("LHCP", planes[0])]:
            title = f"{part} gain, φ = {phi:g}°, {mhz(f)}"
            panels.append(panel(title, partial(_draw_cut, group, f, phi, part, title)))
    return panels


def _draw_sweep(subjects: Sequence[Subject], name: str, axes: Axes) -> None:
    curve = _CURVES[name]
    traces = [draw_banded(one.result, name, axes, **_pen(one)) for one in subjects]
    for design in {f for one in subjects for f in one.result.design_mhz}:
        axes.axvline(design, color="black", lw=1, ls=":")
    if curve.limit is not None:
        axes.axhline(curve.limit, color=GREY, lw=0.8, ls="--")
    windows = [window for one in subjects for window in _windows(one.result, name)]
    axes.set(xlim=(np.min(windows), np.max(windows)), ylim=_levels(name, traces))
    axes.set(title=curve.title, xlabel="frequency (MHz)", ylabel=curve.label)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    _key(axes, len(subjects))


def _windows(result: Result, name: str) -> list[Window]:
    """Across the whole band, two narrow resonances could not be told apart."""
    if name == "axial_ratio_db":
        return Sweeps(result).axial_ratio_windows()
    if result.impressed:
        return [result.band]
    accepting = result.frequency_mhz[result.mismatch_db() < _ACCEPTING_DB]
    if name == "efficiency" or len(accepting) < 2:
        return [result.band]
    marked = np.array([*accepting, *result.design_mhz])
    margin = np.ptp(marked) / 10
    return [
        (max(marked.min() - margin, result.band[0]), min(marked.max() + margin, result.band[1]))
    ]


def _levels(name: str, traces: list[np.ndarray]) -> tuple[float, float]:
    dips, peaks = [trace.min() for trace in traces], [trace.max() for trace in traces]
    match name:
        case "s11_db" | "mismatch_db":
            return float(np.clip(min(dips) - 5, _DEEPEST_DB, MATCHED_DB - 2)), 0
        case "axial_ratio_db":
            return 0, max(dips) + _AXIAL_RATIO_RANGE_DB
        case "realised_rhcp_gain_dbic":
            return min(peaks) - _RANGE_DB / 2, max(peaks) + 2
        case "efficiency":
            return 0, 1
    return 0, 1.2 * max(peaks)


def _draw_smith(subjects: Sequence[Subject], axes: Axes) -> None:
    """The first result brings the chart, in the first colour. The others take its reference."""
    first, *others = subjects
    Sweeps(first.result).draw_smith(axes)
    reference = first.result.reference_ohm
    for one in others:
        sweep, marked = (
            (z - reference) / (z + reference)
            for z in map(one.result.impedance, (None, one.result.design_mhz))
        )
        axes.plot(sweep.real, sweep.imag, **_pen(one))
        axes.plot(marked.real, marked.imag, "o", color=one.colour)


def _draw_cut(
    subjects: Sequence[Subject], f_mhz: float, phi: float, part: str, title: str, axes: Axes
) -> None:
    reach = 90 if all(one.result.half_space for one in subjects) else 180
    peak = -np.inf
    for one in subjects:
        theta = np.linspace(-1, 1, 361) * (90 if one.result.half_space else 180)
        axes.plot(theta, one.result.gain(f_mhz, theta, phi, part), **_pen(one))
        # One scale for all cuts, so that they can be compared.
        peak = max(peak, one.result.gain(f_mhz, theta, np.array(cut_planes(one.result))).max())
    axes.set(xlim=(-reach, reach), xticks=np.linspace(-reach, reach, 7))
    axes.set(ylim=(peak - _RANGE_DB, peak + 3), title=title, xlabel="θ (°)", ylabel="gain (dBic)")
    _key(axes, len(subjects))


def _pen(subject: Subject) -> dict[str, Any]:
    dashes = _DASHES[(ord(subject.letter) - ord("A")) % len(_DASHES)]
    return {"color": subject.colour, "ls": dashes, "label": subject.letter}


def _key(axes: Axes, count: int) -> None:
    axes.figure.legend(
        loc="outside lower center", ncols=min(count, 4), columnspacing=1.2, borderpad=0
    )
