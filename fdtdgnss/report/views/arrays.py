"""An array's coupling and nulls, and a direction finder's curves."""

import cmath
import math
from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import ABSENT, method, mhz, number, percent, warnings, with_error

Entry = dict[str, Any]

_NULLS = ("θ", "φ", "depth (dB)", "on the finest grid", "total field", "below -30 dB (MHz)")
_CURVES = ("reading", "slope", "finest grid", "ideal", "linear (deg)", "unambiguous (deg)")
_ORIGINS = {"simulated": "the simulated patterns", "ideal": "equal, uncoupled elements"}


def array_blocks(summary: Entry) -> list[Block]:
    inputs = [str(n + 1) for n in range(len(summary["coupling_db"]))]
    rows = [
        [name, *(with_error(level, None, 1, "coupling_db") for level in row)]
        for name, row in zip(inputs, summary["coupling_db"], strict=True)
    ]
    numbers = range(1, len(inputs) + 1)
    coupling = Table(["input", *inputs], rows, numbers, title="Coupling (dB)")
    blocks: list[Block] = [_heading(summary), coupling]
    for kind, figures in summary["steering"].items():
        blocks += [_steering(kind, figures, summary), _nulls(figures["nulls"])]
    return [*blocks, warnings(summary["warnings"])]


def bearing_blocks(summary: Entry) -> list[Block]:
    rows = [
        [
            f"{curve['name']}, against {curve['angle']}",
            *(number(curve[key], 3) for key in ("slope", "slope_finest_grid", "ideal_slope")),
            *(_span(curve[f"{kind}_range_deg"], 1) for kind in ("linear", "unambiguous")),
        ]
        for curve in summary["curves"]
    ]
    error = ""
    if (worst := summary["direction_error_deg"]) is not None:
        error = f"Read as those of ideal elements, the phases err by up to {worst:.1f}° to θ = 60°."
    table = Table(_CURVES, rows, numbers=range(1, 6), prose=[0])
    return [_heading(summary), table, error, warnings(summary["warnings"])]


def _heading(summary: Entry) -> str:
    wave = f"{summary['polarisation']} at {mhz(summary['f_mhz'])}"
    return f"{summary['model']}, {method(summary)}: {wave}"


def _steering(kind: str, figures: Entry, summary: Entry) -> str:
    polar = (cmath.polar(complex(*weight)) for weight in figures["weights"])
    weights = ", ".join(f"{size:.4f} at {math.degrees(angle):z.2f}°" for size, angle in polar)
    return (
        f"Weights from {_ORIGINS[kind]}: {weights}\n"
        f"Realised gain: {number(figures['beam_gain_db'], 1)} dB in the beam, and "
        f"{number(figures['mean_sky_gain_db'], 1)} dB on average above "
        f"{summary['elevation_mask_deg']:g}°. Of that sky, {percent(figures['usable_sky'], 0)} "
        "loses less than 10 dB against element 1 alone."
    )


def _nulls(nulls: list[Entry]) -> Block:
    levels = ("depth_db", "depth_db_finest_grid", "total_field_db")
    rows = [
        [
            *(f"{null[key]:g}" for key in ("theta_deg", "phi_deg")),
            *(with_error(null[key], None, 1, "depth_db") for key in levels),
            _span(null["band_30db_mhz"], 1),
        ]
        for null in nulls
    ]
    return Table(_NULLS, rows, numbers=range(6), title="Nulls, against the beam") if rows else ""


def _span(ends: list[float] | None, decimals: int) -> str:
    return " to ".join(number(end, decimals) for end in ends) if ends else ABSENT
