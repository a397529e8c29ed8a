"""A phase-centre calibration, alone or beside another."""

from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.gnss import fitted_to
from fdtdgnss.report.views.wording import ABSENT, mhz, number, with_error
from fdtdgnss.result.metrics import PHASE_CENTRE

Entry = dict[str, Any]

_LISTED = {
    "north": "pco_north_mm",
    "east": "pco_east_mm",
    "up": "pco_up_mm",
    "lowest PCV": "pcv_min_mm",
    "highest PCV": "pcv_max_mm",
}


def blocks(summary: Entry) -> list[Block]:
    name = " ".join(filter(None, (summary[key] for key in ("antenna", "radome", "serial"))))
    origin = ", ".join(filter(None, (summary[key] for key in ("method", "agency", "date"))))
    kinds = {True: "absolute", False: f"relative to {summary['relative_to']}"}
    kind = kinds.get(summary["absolute"], "absolute or relative")
    step = summary["azimuth_step_deg"]
    grid = "Zenith angles {:g}° to {:g}°".format(*summary["zenith_deg"])
    grid += f" in steps of {summary['zenith_step_deg']:g}°, "
    grid += f"azimuths in steps of {step:g}°." if step else "no azimuths."
    rows = [
        [
            band["code"],
            mhz(band["f_mhz"]) if band["f_mhz"] else ABSENT,
            *(number(band[key], 2) for key in _LISTED.values()),
        ]
        for band in summary["bands"]
    ]
    return [
        "\n".join(filter(None, (f"{summary['file']}: {name}, {kind}", origin, grid))),
        Table(["code", "carrier", *_LISTED], rows, numbers=range(1, 7), title="In mm"),
        _notes(summary),
    ]


def comparison_blocks(summary: Entry) -> list[Block]:
    return ["\n".join(findings(summary)), *comparison_tables(summary), _notes(summary)]


def findings(summary: Entry) -> list[str]:
    lines = [
        f"{summary['second']} (second) less {summary['first']} (first). Both are fitted again, so "
        f"the offsets may differ from a file's own. {fitted_to(summary)}"
    ]
    if point := summary["reference_point_mm"]:
        where = "x = {:g}, y = {:g}, z = {:g} mm".format(*point)
        lines.append(
            f"The model's reference point is {where}; north is φ = {summary['north_deg']:g}°."
        )
    return lines + [
        f"{band['code']}: the total corrections differ by {band['total_rms_mm']:.2f} mm rms, over "
        f"a range of {band['total_range_mm']:.2f} mm. An offset explains all but "
        f"{band['difference']['pcv_rms_mm']:.2f} mm rms."
        for band in summary["bands"]
    ]


def comparison_tables(summary: Entry) -> list[Table]:
    def table(band: Entry) -> Table:
        rows = [
            [
                metric.heading,
                with_error(band["first"][key], band["first"][f"{key}_err"], 2),
                number(band["second"][key], 2),
                number(band["difference"][key], 2, "+" * key.startswith("pco")),
            ]
            for key, metric in PHASE_CENTRE.items()
        ]
        return Table([band["code"], "first", "second", "of the difference"], rows, range(1, 4))

    return list(map(table, summary["bands"]))


def _notes(summary: Entry) -> str:
    return "\n".join(f"Note: {note}" for note in summary["notes"])
