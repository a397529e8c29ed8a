"""A receiver antenna's calibration in ANTEX 1.4 (Rothacher and Schmid 2010)."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np

from fdtdgnss.analysis.phase_centre import STEP
from fdtdgnss.errors import InputError
from fdtdgnss.formats.antex_codes import CARRIERS, codes_at
from fdtdgnss.formats.export.far_field import chosen_mhz
from fdtdgnss.model.bands import GNSS_BANDS
from fdtdgnss.result import Result
from fdtdgnss.result.gnss import Gnss
from fdtdgnss.result.reception import FITTED

_VERSION = "ANTEX VERSION / SYST"
_MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"  # strftime would follow the locale
_COARSE_MM = 0.2  # what the grid may lose before a note says so


def text(
    result: Result, frequencies: Sequence[float | str] | float | str | None, sky: dict[str, Any]
) -> tuple[str, list[str]]:
    """The file, and what to know about it. `sky` holds keywords of `Result.gnss`."""
    bands = {f: result.gnss(f, **sky) for f in _carriers(result, frequencies)}
    for f, band in bands.items():
        if band.reason:
            raise InputError(f"{result.name} has no phase centre at {f:g} MHz. {band.reason}")
    grids = {f: _on_the_grid(band) for f, band in bands.items()}
    # One grid serves all frequencies, and no value in it may be missing.
    rings = min(int(np.isfinite(grid[:, 0]).sum()) for grid in grids.values())
    codes = {code: f for code in CARRIERS for f in bands if code in codes_at(f)}
    systems, today = {code[0] for code in codes}, date.today()
    day = f"{today:%d}-{_MONTHS[3 * today.month - 3 :][:3]}-{today:%y}"
    name = re.sub(r"[^A-Z0-9.+_-]", "_", result.name.upper())
    lines = [
        _record(f"{1.4:8.1f}{'':12}{'M' if len(systems) > 1 else min(systems)}", _VERSION),
        _record("A", "PCV TYPE / REFANT"),
        _record("Simulated, not measured.", "COMMENT"),
        _record("", "END OF HEADER"),
        _record("", "START OF ANTENNA"),
        _record(f"{name:15.15} NONE", "TYPE / SERIAL NO"),
        # The format has no word for a simulation, and allows a blank.
        _record(f"{'':20}{'fdtdgnss':20}{0:6d}{'':4}{day:>10}", "METH / BY / # / DATE"),
        _record(f"  {STEP:6.1f}", "DAZI"),
        _record(f"  {0:6.1f}{STEP * (rings - 1):6.1f}{STEP:6.1f}", "ZEN1 / ZEN2 / DZEN"),
        _record(f"{len(codes):6d}", "# OF FREQUENCIES"),
        *(_record(line, "COMMENT") for line in _comments(result, name, list(bands.values()))),
    ]
    for code, f in codes.items():
        lines += _frequency(code, bands[f], grids[f][:rings])
    lines.append(_record("", "END OF ANTENNA"))
    return "\n".join(lines) + "\n", _notes(list(bands.values()), rings)


def _carriers(
    result: Result, frequencies: Sequence[float | str] | float | str | None
) -> list[float]:
    """Those asked for, or else those within the bandwidth of a design frequency."""
    if not result.radiates:
        raise InputError(f"{result.name} is inside an enclosure, so it has no far field.")
    low, high = result.band
    inside = {name: f for name, f in GNSS_BANDS.items() if low <= f <= high}
    way_out = "The simulated band holds no GNSS carrier."
    if inside:
        way_out = f"Give --frequencies some of {','.join(inside)}."
    if frequencies is not None:
        wanted = chosen_mhz(result, frequencies)
        if odd := [f for f in wanted if not codes_at(f)]:
            raise InputError(f"ANTEX has no code for {odd[0]:g} MHz. {way_out}")
        return sorted({CARRIERS[codes_at(f)[0]] for f in wanted})
    near = {
        f
        for f in inside.values()
        for one in result.design_gnss
        if abs(f - one.f_mhz) <= one.bandwidth_mhz / 2
    }
    if not near:
        raise InputError(f"No GNSS carrier lies near a design frequency. {way_out}")
    return sorted(near)


def _on_the_grid(band: Gnss) -> np.ndarray:
    every = round(STEP / band.reception.step)
    return band.pcv_mm[::every, ::every]


def _record(content: str, label: str) -> str:
    return f"{content:60.60}{label:20}"


def _comments(result: Result, name: str, bands: list[Gnss]) -> Iterator[str]:
    sky = bands[0].reception.sky
    yield f"Model {name}"
    yield re.sub(r"[^ -~]", "?", f"fdtdgnss {result.program_version}, accuracy {result.accuracy}")
    yield "Reference point x y z {:g} {:g} {:g} mm".format(*sky.reference_point)
    yield f"North at phi = {sky.north:g} deg, up is +z"
    yield f"Offsets fitted above {sky.elevation_mask:g} deg, weighting {sky.weighting}"
    yield f"Response to {bands[0].reception.hand.upper()}; variations are zero at the zenith"
    if result.half_space:
        yield "On an infinite ground plane"
    for band in bands:
        if band.errors:
            bars = " ".join(f"{np.ceil(100 * band.errors[key]) / 100:.2f}" for key in FITTED[:3])
            yield f"{band.f_mhz:.3f} MHz: N E U 95% numerical bars {bars}"


def _frequency(code: str, band: Gnss, grid: np.ndarray) -> list[str]:
    def row(head: str, values: np.ndarray) -> str:
        return f"{head:>8}" + "".join(f"{value:z8.2f}" for value in values)

    assert band.offset_mm is not None
    columns = [*grid.T, grid[:, 0]]  # 360° is 0° again
    return [
        _record(f"   {code}", "START OF FREQUENCY"),
        _record("".join(f"{mm:z10.2f}" for mm in band.offset_mm), "NORTH / EAST / UP"),
        row("NOAZI", grid.mean(axis=1)),
        *(row(f"{n * STEP:.1f}", column) for n, column in enumerate(columns)),
        _record(f"   {code}", "END OF FREQUENCY"),
    ]


def _notes(bands: list[Gnss], rings: int) -> list[str]:
    notes = [note for band in bands for note in band.cautions]
    if (last := STEP * (rings - 1)) < 90:
        notes.append(f"The file ends at {90 - last:g}° of elevation, above a null of the pattern.")
    if bands[0].reception.hand == "lhcp":
        notes.append("The file holds the response to LHCP, and GNSS signals are RHCP.")
    if (lost := max(_lost_between_nodes(band, rings) for band in bands)) > _COARSE_MM:
        notes.append(f"Between the nodes of the {STEP:g}° grid, up to {lost:.1f} mm is lost.")
    return list(dict.fromkeys(notes))


def _lost_between_nodes(band: Gnss, rings: int) -> float:
    """To a reader's linear interpolation: an eighth of the second difference."""
    every = round(STEP / band.reception.step)
    fine = band.pcv_mm[: (rings - 1) * every + 1]
    bends = np.diff(fine, 2, axis=0), np.diff(np.hstack([fine, fine[:, :2]]), 2, axis=1)
    return max(float(np.abs(bend).max()) for bend in bends) * every**2 / 8
