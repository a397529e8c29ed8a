"""A receiver antenna's calibration in ANTEX 1.4 (Rothacher and Schmid 2010) or 2.0.

Version 2.0 has the layout of the IGS's igs20_rcv.atx2.
"""

import base64
import hashlib
import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np

from fdtdgnss.analysis.phase_centre import STEP
from fdtdgnss.bands import GNSS_BANDS
from fdtdgnss.errors import InputError
from fdtdgnss.exports.far_field import chosen_mhz
from fdtdgnss.measured.antex.codes import CARRIERS, codes_at
from fdtdgnss.result import Result
from fdtdgnss.result.gnss import Gnss
from fdtdgnss.result.reception import FITTED
from fdtdgnss.wording import shorten

VERSIONS = {".atx": 1.4, ".atx2": 2.0}

_NAME_WIDTH = 15
_NAME_LETTERS = "A-Z0-9.+_/-"
_MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"  # strftime would follow the locale
_COARSE_MM = 0.2  # what the grid may lose before a note says so
_SIMULATED = "Simulated, not measured."

_Tables = dict[float, tuple[Any, np.ndarray]]  # the offset and the variation, by carrier


def text(
    result: Result,
    frequencies: Sequence[float | str] | float | str | None,
    sky: dict[str, Any],
    version: float = 1.4,
    antenna: str | None = None,
    radome: str | None = None,
) -> tuple[str, list[str]]:
    """The file, and what to know about it. `sky` holds keywords of `Result.gnss`."""
    name = type_name(result.name) if antenna is None else _given_name(antenna)
    title = f"{name:{_NAME_WIDTH}} {'NONE' if radome is None else _given_radome(radome)}"
    bands = {f: result.gnss(f, **sky) for f in _carriers(result, frequencies)}
    for f, band in bands.items():
        if band.reason:
            raise InputError(f"{result.name} has no phase centre at {f:g} MHz. {band.reason}")
    grids = {f: _on_the_grid(band) for f, band in bands.items()}
    # One grid serves all frequencies, and no value in it may be missing.
    rings = min(int(np.isfinite(grid[:, 0]).sum()) for grid in grids.values())
    grid = [
        _record(f"  {STEP:6.1f}", "DAZI"),
        _record(f"  {0:6.1f}{STEP * (rings - 1):6.1f}{STEP:6.1f}", "ZEN1 / ZEN2 / DZEN"),
    ]
    comments = [_record(line, "COMMENT") for line in _comments(result, list(bands.values()))]
    tables = {f: (band.offset_mm, grids[f][:rings]) for f, band in bands.items()}
    lines = (_version_2 if version == 2 else _version_1)(title, grid, comments, tables)
    notes = _notes(list(bands.values()), rings)
    if antenna is None and name != result.name.upper():
        notes.append(f"The antenna's type is {name}, to fit the format. --antenna sets another.")
    return "\n".join(lines) + "\n", notes


def type_name(model: str) -> str:
    """The name in capitals. One that does not fit ends in a digest, so as to stay its own."""
    name = re.sub(f"[^{_NAME_LETTERS}]", "_", model.upper())
    if name == model.upper() and 0 < len(name) <= _NAME_WIDTH:
        return name
    digest = base64.b32encode(hashlib.sha256(model.encode(errors="replace")).digest())
    return f"{name[: _NAME_WIDTH - 5]}_{digest[:4].decode()}"


def _given_name(antenna: str) -> str:
    if not re.fullmatch(f"[{_NAME_LETTERS}]{{1,{_NAME_WIDTH}}}", name := antenna.strip().upper()):
        raise InputError(
            f'--antenna is "{shorten(antenna)}". ANTEX takes up to {_NAME_WIDTH} letters, digits '
            "and . + - _ /, without blanks. --radome sets the radome."
        )
    return name


def _given_radome(radome: str) -> str:
    if not re.fullmatch("[A-Z0-9]{4}", code := radome.strip().upper()):
        raise InputError(
            f'--radome is "{shorten(radome)}". ANTEX takes 4 letters or digits, such as NONE.'
        )
    return code


def _version_1(title: str, grid: list[str], comments: list[str], tables: _Tables) -> Iterator[str]:
    codes = {code: f for code in CARRIERS for f in tables if code in codes_at(f)}
    systems, today = {code[0] for code in codes}, date.today()
    system = "M" if len(systems) > 1 else min(systems)
    yield _record(f"{1.4:8.1f}{'':12}{system}", "ANTEX VERSION / SYST")
    yield _record("A", "PCV TYPE / REFANT")
    yield _record(_SIMULATED, "COMMENT")
    yield _record("", "END OF HEADER")
    yield _record("", "START OF ANTENNA")
    yield _record(title, "TYPE / SERIAL NO")
    yield _origin(f"{today:%d}-{_MONTHS[3 * today.month - 3 :][:3]}-{today:%y}")
    yield from [*grid, _record(f"{len(codes):6d}", "# OF FREQUENCIES"), *comments]
    for code, f in codes.items():
        offset, pcv = tables[f]
        yield _record(f"   {code}", "START OF FREQUENCY")
        yield _record("".join(f"{mm:z10.2f}" for mm in offset), "NORTH / EAST / UP")
        yield from [_row("NOAZI", pcv.mean(axis=1)), *_rows(pcv)]
        yield _record(f"   {code}", "END OF FREQUENCY")
    yield _record("", "END OF ANTENNA")


def _version_2(title: str, grid: list[str], comments: list[str], tables: _Tables) -> Iterator[str]:
    today = date.today()
    yield _record(f"{2.0:8.1f}", "ANTEX VERSION")
    yield _record("", "START OF HEADER")
    yield _record(_SIMULATED, "COMMENT")
    yield _record("RECEIVER", "ANTENNA TYPES")
    yield _record(f"{today:%Y%j}", "RELEASE")
    yield _record("", "END OF HEADER")
    yield _record("", "START OF ANTENNA")
    yield _record(title, "TYPE / SN")
    yield _record("", "START OF CALIB")
    yield _record(f"{'PHASE':10}{len(tables):6d}", "TYPE / # OF FREQS")
    yield from [_origin(f"{today:%Y/%m/%d}"), *grid, *comments]
    for f, ((north, east, up), pcv) in tables.items():
        yield _record("".join(f"   {code}" for code in codes_at(f)), "START OF PHASE")
        yield _record("".join(f"{mm:z10.2f}" for mm in (east, north, up)), "X / Y / Z")
        yield from _rows(pcv)
        yield _record("", "END OF PHASE")
    yield _record("", "END OF CALIB")
    yield _record("", "END OF ANTENNA")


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


def _comments(result: Result, bands: list[Gnss]) -> Iterator[str]:
    sky = bands[0].reception.sky
    yield re.sub(r"[^ -~]", "?", f"Model {result.name}")
    yield re.sub(r"[^ -~]", "?", f"fdtdgnss {result.program_version}, accuracy {result.accuracy}")
    yield "Reference point x y z {:g} {:g} {:g} mm".format(*sky.reference_point)
    yield f"North at phi = {sky.north:g} deg, up is +z"
    yield f"Offsets fitted above {sky.elevation_mask:g} deg, weighting {sky.weighting}"
    yield f"Response to {bands[0].reception.hand.upper()}; variations are zero at the zenith"
    if result.half_space:
        yield "On an infinite ground plane"
    for band in bands:
        if band.errors:
            errors = " ".join(f"{np.ceil(100 * band.errors[key]) / 100:.2f}" for key in FITTED[:3])
            yield f"{band.f_mhz:.3f} MHz: N E U 95% numerical errors {errors}"


def _origin(day: str) -> str:
    """The format has no word for a simulation, and allows a blank."""
    return _record(f"{'':20}{'fdtdgnss':20}{0:6d}{'':4}{day:>10}", "METH / BY / # / DATE")


def _row(head: str, values: np.ndarray) -> str:
    return f"{head:>8}" + "".join(f"{value:z8.2f}" for value in values)


def _rows(pcv: np.ndarray) -> list[str]:
    columns = [*pcv.T, pcv[:, 0]]  # 360° is 0° again
    return [_row(f"{n * STEP:.1f}", column) for n, column in enumerate(columns)]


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
