"""A comparison as a figure and as a page: a row of overlays for each measured file."""

import os
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.ticker import MaxNLocator

from fdtdgnss.measured.sweeps.resonances import decibels
from fdtdgnss.plots.measurement import radiation_panels
from fdtdgnss.plots.picture import BLUE, GREEN, GREY, ORANGE, PURPLE, SERIES, picture, printable
from fdtdgnss.plots.sweeps import draw_smith_grid
from fdtdgnss.report.views import comparison as view
from fdtdgnss.result.metrics import CIRCULAR_DB, MATCHED_DB
from fdtdgnss.studies.compare import Comparison
from fdtdgnss.studies.compare.pattern_cuts import CutComparison, Pair
from fdtdgnss.studies.compare.patterns import PatternComparison
from fdtdgnss.studies.compare.radiation import RadiationComparison
from fdtdgnss.studies.compare.simulated import renormalised
from fdtdgnss.studies.compare.sweeps import SweepComparison

_ROW_INCHES = (11.5, 4.4)
_DEEPEST_DB = -45.0
_WIDTHS_SHOWN = 3.0  # of a dip, to either side
_RANGE_DB = 35.0
_AXIAL_RATIO_RANGE_DB = 20.0
_MOST_MARKED = 100  # samples; more are joined by a line
_WHOSE_VERDICT = "The sections after this one are of the simulation, not of the measured antenna."

Curve = tuple[np.ndarray, np.ndarray, dict[str, Any]]  # frequencies, S11 and a pen
Part = SweepComparison | RadiationComparison | PatternComparison


def save_comparison(comparison: Comparison, path: str | os.PathLike[str]) -> None:
    _save(comparison, _parts(comparison), path)


def write_comparison(comparison: Comparison, path: str | os.PathLike[str]) -> None:
    """The findings, and then the page of the result."""
    from fdtdgnss.report.html import Preface, write_page

    summary = comparison.summary()
    entries = view.entries(summary)
    fitted = summary["fit"] is not None
    findings = [
        f"{entry['file']}: {line}"
        for entry in entries
        for line in (*entry["causes"], *view.notes(entry))
    ]
    uncertainty_terms = [
        f"{entry['file']}: {line}" for entry in entries for line in entry["warnings"]
    ]
    tables = [table for entry in entries for table in view.tables(entry)]
    preface = Preface(
        view.heading(summary),
        verdicts=[
            *findings,
            *summary["causes"],
            *(view.fit_lines(summary) if fitted else []),
            _WHOSE_VERDICT,
        ],
        warnings=uncertainty_terms + summary["warnings"],
        tables=tables + (view.fit_tables(summary) if fitted else []),
        figures={
            f"{n}. {_name(part)} over the simulation": partial(_save, comparison, [part])
            for n, part in enumerate(_parts(comparison), 1)
        },
    )
    write_page(path, [comparison.result], preface)


def _parts(comparison: Comparison) -> list[Part]:
    return [*comparison.sweeps, *comparison.radiation, *comparison.patterns]


def _name(part: Part) -> str:
    return part.pattern.name if isinstance(part, PatternComparison) else part.sweep.name


def _save(comparison: Comparison, parts: list[Part], path: str | os.PathLike[str]) -> None:
    with picture(path, (_ROW_INCHES[0], _ROW_INCHES[1] * len(parts))) as figure:
        rows = figure.subfigures(len(parts), squeeze=False)[:, 0]
        for row, part in zip(rows, parts, strict=True):
            row.suptitle(f"{printable(comparison.result.name)} and {printable(_name(part))}")
            if isinstance(part, PatternComparison):
                _draw_pattern(part, row)
            elif isinstance(part, RadiationComparison):
                _draw_radiation(comparison, part, row)
            elif part.trace.has_phase:
                match, smith = row.subplots(1, 2, width_ratios=[1.6, 1])
                _draw_match(comparison, part, match)
                _draw_smith(comparison, part, smith)
            else:
                _draw_match(comparison, part, row.subplots())


def _window(comparison: Comparison, part: SweepComparison) -> tuple[float, float]:
    """Round the dips. Without them, enough to show where else the sweep has one."""
    (low, high), f = comparison.result.band, part.trace.f
    notches = [one for dip in part.dips for one in (dip.alignment.seen, dip.alignment.dip.notch)]
    if not notches:
        return min(low, max(f[0], 0.7 * low)), max(high, min(f[-1], 1.3 * high))
    ends = [one.centre + side * _WIDTHS_SHOWN * one.width for one in notches for side in (-1, 1)]
    ends += [x + side * notches[0].width for x in comparison.result.design_mhz for side in (-1, 1)]
    return max(min(ends), min(low, f[0])), min(max(ends), max(high, f[-1]))


def _curves(comparison: Comparison, part: SweepComparison) -> list[Curve]:
    """The measurement is less its cable, where that was found."""
    result, trace, fit, trim = comparison.result, part.trace, comparison.fit, comparison.trim
    low, high = _window(comparison, part)
    values, label = trace.values, "measured"
    if _has_cable(part):
        values, label = values / part.dips[0].alignment.cable(trace.f), "measured, less the cable"
    marks = {"marker": "o", "ms": 3, "lw": 0.6} if _is_sparse(trace.f, low, high) else {"lw": 1.1}
    simulated = renormalised(result.s11(), result.reference_ohm, trace.ohm)
    curves: list[Curve] = [
        (result.frequency_mhz, simulated, {"color": BLUE, "label": "simulated"}),
        (trace.f, values, {"color": ORANGE, "label": label, **marks}),
    ]
    if fit and fit.last:
        f = np.linspace(fit.last.trace.f[0], fit.last.trace.f[-1], 801)
        s11 = fit.last.dip.s11(f, fit.last_step, trace.ohm)
        curves.append((f, s11, {"color": "black", "ls": "--", "lw": 1, "label": "fitted"}))
    if trim and trim.curve:
        s11 = renormalised(trim.curve[1], result.reference_ohm, trace.ohm)
        curves.append((trim.curve[0], s11, {"color": GREEN, "ls": "-.", "label": "after the cut"}))
    shown = [(f >= low) & (f <= high) for f, _, _ in curves]
    return [(f[k], s11[k], pen) for (f, s11, pen), k in zip(curves, shown, strict=True)]


def _has_cable(part: SweepComparison) -> bool:
    return bool(part.dips and part.dips[0].s11_min_db)


def _is_sparse(x: np.ndarray, low: float = -np.inf, high: float = np.inf) -> bool:
    return bool(np.sum((x >= low) & (x <= high)) <= _MOST_MARKED)


def _draw_match(comparison: Comparison, part: SweepComparison, axes: Axes) -> None:
    result, lowest = comparison.result, MATCHED_DB
    for f, s11, pen in _curves(comparison, part):
        level = decibels(np.abs(s11))
        axes.plot(f, level, **pen)
        lowest = level.min(initial=lowest)
    if (
        error := result.errors.get("s11_db")
    ) is not None and part.trace.ohm == result.reference_ohm:
        below, above = np.minimum([result.s11_db() - error, result.s11_db() + error], 0)
        axes.fill_between(result.frequency_mhz, below, above, color=BLUE, alpha=0.15, lw=0)
    axes.axhline(MATCHED_DB, color=GREY, lw=0.8, ls="--")
    for design in result.design_mhz:
        axes.axvline(design, color="black", lw=1, ls=":")
    axes.set(xlim=_window(comparison, part), ylim=(max(lowest - 3, _DEEPEST_DB), 1))
    axes.set(xlabel="frequency (MHz)", ylabel="S11 (dB)", title="Match")
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=4)


def _draw_smith(comparison: Comparison, part: SweepComparison, axes: Axes) -> None:
    draw_smith_grid(axes, part.trace.ohm)
    for f, s11, pen in _curves(comparison, part):
        axes.plot(s11.real, s11.imag, **pen)
        swept = [x for x in comparison.result.design_mhz if len(f) and f[0] <= x <= f[-1]]
        marked = np.interp(swept, f, s11) if swept else np.array([])
        axes.plot(marked.real, marked.imag, "o", color=pen["color"], mec="white", ms=7, zorder=5)
    axes.set_title(f"Smith chart, {part.trace.ohm:g} Ω; dots at the design frequency")


def _draw_radiation(comparison: Comparison, part: RadiationComparison, row: SubFigure) -> None:
    pairs = {one.measured: one.simulated for one in part.curves}
    best = [one.best_mhz.simulated for one in part.curves if one.best_mhz]
    ends = [*best, *(f for one in pairs for f in one.frequency_mhz[[0, -1]])]
    margin, (low, high) = 0.1 * np.ptp(ends), comparison.result.band
    window = max(min(ends) - margin, 0.7 * low), min(max(ends) + margin, 1.3 * high)
    panels = radiation_panels(row, [*pairs, *pairs.values()], window)
    has_directions = len({one.direction for one in pairs}) > 1
    for (seen, own), axes, colour in zip(pairs.items(), panels, cycle(SERIES), strict=False):
        name = f"{seen.title}, {own.direction}" if has_directions else seen.title
        ours, theirs = (BLUE, ORANGE) if panels.count(axes) == 2 else (colour, colour)
        axes.plot(own.frequency_mhz, own.db, color=ours, lw=1.1, label=f"{name}, simulated")
        marks = "o" if _is_sparse(seen.frequency_mhz) else "--"
        axes.plot(seen.frequency_mhz, seen.db, marks, color=theirs, ms=3, label=f"{name}, measured")
    for axes in dict.fromkeys(panels):
        for design in comparison.result.design_mhz:
            axes.axvline(design, color="black", lw=1, ls=":")
        axes.set_xlim(window)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2)


def _draw_pattern(part: PatternComparison, row: SubFigure) -> None:
    pattern = part.pattern
    with_levels = part.cuts if pattern.levels else ()
    has_ratio = pattern.axial_ratio_db is not None
    panels = row.subplots(1, len(with_levels) + has_ratio, squeeze=False)[0]
    names = [name for name in ("rhcp", "lhcp") if name in pattern.levels]
    names = names or [name for name in pattern.levels if name != "total"][:2]
    names += ["total"] * ("total" in pattern.levels and len(names) < 2)
    top = (
        max(np.nanmax(cut.levels[name], initial=-100) for cut in part.cuts for name in names)
        if names
        else 0
    )
    for cut, axes in zip(with_levels, panels, strict=False):
        for name, colour in zip(names, SERIES, strict=False):
            label = name.upper() if name.endswith("hcp") else name
            _draw_pair(cut, cut.levels[name], label, colour, axes)
        what = f"{pattern.quantity} (dBi)" if pattern.absolute else "level below the peak (dB)"
        axes.set(ylim=(top - _RANGE_DB, top + 2), ylabel=what)
        axes.set_title(f"{cut.place}, {part.f_mhz:g} MHz")
    if has_ratio:
        _draw_axial_ratio(part, panels[-1])
    for axes in panels:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2)


def _draw_axial_ratio(part: PatternComparison, axes: Axes) -> None:
    best = 0.0
    for cut, colour in zip(part.cuts, (GREEN, PURPLE), strict=False):
        assert cut.axial_ratio_db is not None
        _draw_pair(cut, cut.axial_ratio_db, cut.place, colour, axes)
        best = max(best, np.nanmin(cut.axial_ratio_db[1], initial=100))
    axes.axhline(CIRCULAR_DB, color=GREY, lw=0.8, ls="--")
    axes.set(ylim=(0, best + _AXIAL_RATIO_RANGE_DB), ylabel="axial ratio (dB)", title="Axial ratio")


def _draw_pair(cut: CutComparison, pair: Pair, label: str, colour: str, axes: Axes) -> None:
    angle, known = cut.cut.angle, ~np.isnan(pair[1])
    axes.plot(angle, pair[0], color=colour, lw=1.1, label=f"{label}, simulated")
    marks = "o" if _is_sparse(angle[known]) else "--"
    axes.plot(angle[known], pair[1][known], marks, color=colour, ms=2.5, label=f"{label}, measured")
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 1.5, 3, 6, 9, 10]))
    axes.margins(x=0)
    axes.set_xlabel("φ (°)" if cut.cut.phi is None else "θ (°)")
