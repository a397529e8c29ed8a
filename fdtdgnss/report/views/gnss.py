"""A result's GNSS figures."""

from collections.abc import Iterator, Sequence
from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.columns import side_by_side
from fdtdgnss.report.views.wording import method, mhz, with_error
from fdtdgnss.result.metric import Entry, Figure, Metric
from fdtdgnss.result.metrics import PHASE_CENTRE, SKY, across_signal

_BANDWIDTH = Figure("bandwidth_mhz", "bandwidth", "MHz", 2)
_BY_ELEVATION = (  # heading, key, decimals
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
    figures = [one for one in _metrics() if one.brief]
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
    of_signal = [one for one in _metrics() if one.applies is across_signal]
    return [
        *_tables("Phase centre and sky", bands, [m for m in _metrics() if m not in of_signal]),
        *_tables("Zenith, across the signal", across, [_BANDWIDTH, *of_signal]),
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


def _metrics() -> list[Metric[Any]]:
    return [*PHASE_CENTRE.values(), *SKY.values()]


def _tables(title: str, bands: Sequence[Entry], figures: Sequence[Figure]) -> Iterator[Table]:
    columns = [(mhz(band["f_mhz"]), band) for band in bands]
    return (table for table in side_by_side(title, columns, figures) if table.rows)
