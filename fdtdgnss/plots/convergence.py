"""How each figure of a result moves as the cells shrink, and where it ends."""

import os
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from fdtdgnss.analysis.polarisation import LINEAR_FROM_DB
from fdtdgnss.plots.picture import GREY, SERIES, leave_empty, picture, printable
from fdtdgnss.result import Result
from fdtdgnss.result.metric import Metric, computed
from fdtdgnss.result.metrics import CURVES, MODE
from fdtdgnss.result.resonances import histories
from fdtdgnss.result.summary import describe_pass
from fdtdgnss.rounding import is_beyond_limit, typeset

_MODE_PANELS = ("f0_mhz", "q0", "r_ohm", "efficiency")
_GAINS = {"RHCP": "rhcp_gain_dbic", "LHCP": "lhcp_gain_dbic", "linear": "gain_dbi"}


@dataclass(frozen=True)
class Track:
    """One figure through the passes."""

    label: str
    points: list[tuple[float, float]]  # cell size and value, coarsest first
    value: float  # the result's own
    error: float | None  # None if that is no mesh limit


def save_convergence(result: Result, path: str | os.PathLike[str]) -> None:
    """Write the figure, whole or not at all. The suffix sets the format."""
    with picture(path, (12.6, 4.2 if result.impressed else 7.4)) as figure:
        figure.suptitle(f"{printable(result.name)}: {_verdict(result)}")
        figure.supxlabel(_footnote(result), size=9, color=GREY)
        if result.impressed:
            _draw_design_figures(result, *figure.subplots(1, 2 if result.half_space else 3))
            return
        *mode_axes, gain_axes, ratio_axes = figure.subplots(2, 3).flat
        for axes, (name, tracks) in zip(mode_axes, mode_tracks(result).items(), strict=True):
            axes.set_title(MODE[name].title)
            why = (
                "No loss can be resolved."
                if result.modes
                else "The feed excites no mode in the band."
            )
            _draw(axes, tracks, MODE[name], why)
        _draw_design_figures(result, gain_axes, ratio_axes)


def mode_tracks(result: Result) -> dict[str, list[Track]]:
    tracks: dict[str, list[Track]] = {name: [] for name in _MODE_PANELS}
    pairs = zip(histories(result), result.modes, strict=True)
    for number, (history, mode) in enumerate(pairs, start=1):
        found = [
            (1 / one.settings.density, computed(MODE, on_grid))
            for one, on_grid in zip(result.passes, history, strict=True)
            if on_grid
        ]
        for name, column in tracks.items():
            points = [(size, there.get(name)) for size, there in found]
            value = computed(MODE, mode).get(name)
            column += _track(f"mode {number}", name, points, value, mode.errors.get(name))
    return tracks


def _track(
    label: str,
    name: str,
    points: list[tuple[float, float | None]],
    value: float | None,
    error: float | None,
) -> list[Track]:
    """Without what is no figure: none at all, if the result's own value is not one."""
    if value is None or is_beyond_limit(name, value):
        return []
    known = [(size, y) for size, y in points if y is not None and not is_beyond_limit(name, y)]
    return [Track(label, known, value, error)]


def _draw_design_figures(
    result: Result, gain_axes: Axes, ratio_axes: Axes, back_axes: Axes | None = None
) -> None:
    entries = result.summary()["at"] if result.radiates else []
    passes = [describe_pass(result, one) for one in result.passes]

    def tracks(name: str) -> list[Track]:
        return [
            track
            for n, entry in enumerate(entries)
            for track in _track(
                f"{entry['f_mhz']:g} MHz",
                name,
                [(1 / one["density"], one["at"][n][name]) for one in passes],
                entry[name],
                entry[f"{name}_err"],
            )
        ]

    enclosed = "No far field inside an enclosure."
    senses = {entry["sense"] for entry in entries}
    name = _GAINS[senses.pop() if len(senses) == 1 else "linear"]
    gain_axes.set_title("Gain at boresight")
    _draw(gain_axes, tracks(name), CURVES[name], "A null." if result.radiates else enclosed)

    if back_axes:
        back_axes.set_title("Back lobe")
        _draw(back_axes, tracks("front_to_back_db"), CURVES["front_to_back_db"], "A null.")

    ratios = [
        track
        for track in tracks("axial_ratio_db")
        if min([track.value, *(value for _, value in track.points)]) < LINEAR_FROM_DB
    ]
    linear = f"Linear polarisation:\nabove {LINEAR_FROM_DB:g} dB on every grid."
    ratio_axes.set_title("Axial ratio at boresight")
    _draw(ratio_axes, ratios, CURVES["axial_ratio_db"], linear if result.radiates else enclosed)
    if ratios:
        ratio_axes.set_ylim(bottom=max(0, ratio_axes.get_ylim()[0]))


def _draw(axes: Axes, tracks: list[Track], metric: Metric[Any], if_empty: str) -> None:
    if not tracks:
        leave_empty(axes, if_empty)
        return
    for n, track in enumerate(tracks):
        colour = SERIES[n % len(SERIES)]
        sizes, values = [size for size, _ in track.points], [value for _, value in track.points]
        key = f"{track.label}: {typeset(track.value, track.error, metric.decimals, metric.name)}"
        axes.plot(sizes, values, "o-", color=colour, label=key)
        if track.error is not None:
            axes.plot([*sizes[-1:], 0], [*values[-1:], track.value], ":", color=colour, lw=1.2)
            axes.errorbar(0, track.value, track.error, fmt="D", color=colour, capsize=4)
    coarsest = max((size for track in tracks for size, _ in track.points), default=1.0)
    label = metric.meaning if metric.name == "efficiency" else metric.heading
    axes.set(xlabel="relative cell size (1 / density)", ylabel=label)
    axes.set_xlim(-0.06 * coarsest, 1.06 * coarsest)
    axes.margins(y=0.12)
    axes.legend()


def _verdict(result: Result) -> str:
    count = len(result.passes)
    grids = f"{count} grid{'s' * (count != 1)}"
    if result.converged is None:
        return f"convergence on {grids}"
    return f"{'converged' if result.converged else 'not converged'} on {grids}"


def _footnote(result: Result) -> str:
    cells = ", ".join(f"{one.cells:,}".replace(",", " ") for one in result.passes)
    if result.errors:
        return f"Diamonds: the mesh limit, with its 95 % numerical uncertainty. Cells: {cells}."
    return f"Too few grids for a mesh limit, so there are no error bars. Cells: {cells}."
