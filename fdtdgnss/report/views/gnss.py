"""A result's GNSS figures."""

from collections.abc import Iterator, Sequence
from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.columns import Figure, side_by_side
from fdtdgnss.report.views.wording import method, mhz, with_error

Entry = dict[str, Any]

PHASE_CENTRE: tuple[Figure, ...] = (
    ("offset north (mm)", "pco_north_mm", 1),
    ("offset east (mm)", "pco_east_mm", 1),
    ("offset up (mm)", "pco_up_mm", 1),
    ("variation, rms (mm)", "pcv_rms_mm", 1),
    ("variation, range (mm)", "pcv_range_mm", 1),
)
_FIGURES: tuple[Figure, ...] = (
    *PHASE_CENTRE,
    ("group delay, zenith (ns)", "group_delay_ns", 2),
    ("its range over the sky (ns)", "gdv_sky_ns", 2),
    ("gain roll-off (dB)", "roll_off_db", 1),
    ("worst axial ratio, sky (dB)", "sky_axial_ratio_db", 1),
    ("down/up at the mask (dB)", "down_up_db", 1),
    ("multipath ratio there (dB)", "multipath_db", 1),
)
_ACROSS: tuple[Figure, ...] = (
    ("bandwidth (MHz)", "bandwidth_mhz", 2),
    ("range of group delay (ns)", "gdv_band_ns", 2),
    ("droop of the gain (dB)", "band_droop_db", 1),
    ("worst axial ratio (dB)", "band_axial_ratio_db", 1),
)
_BRIEF = ("pco_north_mm", "pco_east_mm", "pco_up_mm", "pcv_rms_mm", "group_delay_ns", "roll_off_db")
_BY_ELEVATION: tuple[Figure, ...] = (
    ("elevation (°)", "elevation_deg", 0),
    ("gain (dBic)", "gain_dbic", 1),
    ("worst AR (dB)", "worst_axial_ratio_db", 1),
    ("down/up (dB)", "down_up_db", 1),
    ("multipath (dB)", "multipath_db", 1),
)


def brief(bands: Sequence[Entry]) -> list[Block]:
    """For the summary of a run."""
    if not bands:
        return []
    figures = [figure for figure in _FIGURES if figure[1] in _BRIEF]
    lines = [frame(bands[0])] if any(band["reason"] is None for band in bands) else []
    return [*_tables("Phase centre and sky", bands, figures), "\n".join([*lines, *remarks(bands)])]


def blocks(summary: Entry) -> list[Block]:
    bands = summary["gnss"]
    has_errors = any(band["pco_up_mm_err"] is not None for band in bands)
    heading = f"{summary['model']}: {method(summary)}\n{frame(bands[0])}"
    heading += "\n± is the numerical uncertainty, at 95 %." * has_errors
    return [heading, *tables(bands), *map(by_elevation, bands), "\n".join(remarks(bands))]


def tables(bands: Sequence[Entry]) -> list[Table]:
    across = [band for band in bands if band["band_axial_ratio_db"] is not None]
    return [
        *_tables("Phase centre and sky", bands, _FIGURES),
        *_tables("Zenith, across the signal", across, _ACROSS),
    ]


def by_elevation(band: Entry) -> Table:
    table = band["by_elevation"]
    shown = [one for one in _BY_ELEVATION if any(value is not None for value in table[one[1]])]
    columns = [[with_error(y, None, n, key) for y in table[key]] for _, key, n in shown]
    return Table(
        [label for label, _, _ in shown],
        list(zip(*columns, strict=True)),
        numbers=range(len(shown)),
        title=f"{mhz(band['f_mhz'])}; gains and ratios are of the mean power over azimuth",
    )


def frame(band: Entry) -> str:
    point = "x = {:g}, y = {:g}, z = {:g} mm".format(*band["reference_point_mm"])
    return (
        f"Offsets are for {band['polarisation'].upper()}, from {point}, with north at "
        f"φ = {band['north_deg']:g}°. {fitted_to(band)}"
    )


def fitted_to(entry: Entry) -> str:
    return f"Mask {entry['elevation_mask_deg']:g}°, weighting by {entry['weighting']}."


def remarks(bands: Sequence[Entry]) -> list[str]:
    """Each is said once, with its frequencies unless it holds for all."""
    where: dict[str, list[str]] = {}
    for band in bands:
        reasons = [f"No phase centre. {band['reason']}"] if band["reason"] else []
        for line in reasons + [f"Note: {note}" for note in band["notes"]]:
            where.setdefault(line, []).append(mhz(band["f_mhz"]))
    return [line + f" ({', '.join(at)})" * (len(at) < len(bands)) for line, at in where.items()]


def _tables(title: str, bands: Sequence[Entry], figures: Sequence[Figure]) -> Iterator[Table]:
    columns = [(mhz(band["f_mhz"]), band) for band in bands]
    return (table for table in side_by_side(title, columns, figures) if table.rows)
