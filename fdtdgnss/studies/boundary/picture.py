"""How an antenna's figures change as the open boundaries move away."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from fdtdgnss.plots.picture import BLUE, GREEN, GREY, ORANGE, leave_empty, picture, printable
from fdtdgnss.result.metrics import CURVES

if TYPE_CHECKING:
    from fdtdgnss.studies.boundary.study import BoundaryStudy

_MOST_TICKS = 7
_NAMES = {"pml": "PML", "mur": "Mur"}


def save_boundary(study: "BoundaryStudy", path: str | os.PathLike[str]) -> None:
    """Write the figure, whole or not at all. The suffix sets the format."""
    with picture(path, (12.6, 7.4)) as figure:
        figure.suptitle(f"{printable(study.name)}: {_verdict(study)}")
        figure.supxlabel(
            "Changes are from the farthest step, for the mode that changes most. "
            "Shaded: the limits. All steps share one coarse grid.",
            size=9,
            color=GREY,
        )
        f0, q, bandwidth, efficiency, back, reflection = figure.subplots(2, 3).flat
        steps = study.steps
        _draw_change(f0, study, [step.f0_change for step in steps], study.f0_limit, "f0")
        _draw_change(q, study, [step.q_change for step in steps], study.q_limit, "Q")

        bandwidth.set_title("Bandwidth, mismatch ≤ −6 dB")
        widths = [step.bandwidth_mhz or None for step in steps]
        _draw(bandwidth, study, widths, "bandwidth (MHz)", "There is no such band.")
        efficiency.set_title(CURVES["efficiency"].title)
        _draw(efficiency, study, [step.efficiency for step in steps], CURVES["efficiency"].meaning)
        back.set_title(CURVES["front_to_back_db"].title)
        ratios = [step.front_to_back_db for step in steps]
        _draw(back, study, ratios, "ratio (dB)", "No back lobe over an infinite ground.")
        reflection.set_title("Reflection from the boundaries")
        shares = [100 * step.reflection for step in steps]
        _draw(reflection, study, shares, "share of the radiated power (%)")
        reflection.set_ylim(bottom=0)


def _verdict(study: "BoundaryStudy") -> str:
    kind = f"{_NAMES.get(study.walls, study.walls)} boundaries"
    if study.enough is None:
        return f"no distance is shown to be enough for {kind}"
    return f"{study.enough:g} wavelengths is enough for {kind}"


def _draw_change(
    axes: Axes, study: "BoundaryStudy", changes: Sequence[float | None], limit: float, name: str
) -> None:
    axes.set_title(f"Change of {name}")
    percent = [None if change is None else 100 * change for change in changes]
    _draw(axes, study, percent, "change (%)", "The feed excites no mode in the band.")
    if all(change is None for change in changes):
        return
    axes.axhspan(-100 * limit, 100 * limit, color=GREEN, alpha=0.13, lw=0)
    for step, change in zip(study.steps, changes, strict=True):
        if change is None:
            axes.text(step.distance, 0, "mode lost", color=ORANGE, rotation=90, va="center")
        elif abs(change) > limit:
            axes.plot(step.distance, 100 * change, "X", color=ORANGE, markersize=10)


def _draw(
    axes: Axes,
    study: "BoundaryStudy",
    values: Sequence[float | None],
    label: str,
    if_empty: str = "",
) -> None:
    if all(value is None for value in values):
        leave_empty(axes, if_empty)
        return
    distances = [step.distance for step in study.steps]
    axes.plot(distances, np.array(values, float), "o-", color=BLUE)
    if study.enough is not None:
        axes.axvline(study.enough, color=GREEN, lw=1.2, ls="--")
    axes.set(xscale="log", xlabel="boundary distance (wavelengths)", ylabel=label)
    axes.set_xlim(distances[0] / 1.1, distances[-1] * 1.1)
    axes.margins(y=0.1)
    ticks = _spaced(distances)
    axes.set_xticks(ticks, [f"{distance:.3g}" for distance in ticks])
    axes.xaxis.set_minor_locator(NullLocator())


def _spaced(distances: list[float]) -> list[float]:
    """Those whose labels do not collide on a logarithmic axis."""
    least_ratio = (distances[-1] / distances[0]) ** (1 / _MOST_TICKS)
    kept = distances[:1]
    for distance in distances[1:]:
        if distance >= least_ratio * kept[-1]:
            kept.append(distance)
    return kept
