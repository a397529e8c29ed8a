"""An antenna's ripple and phase error over soil."""

from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import method, mhz, number, warnings, with_error

Entry = dict[str, Any]

_HEADINGS = ("θ (deg)", "lowest (dB)", "highest (dB)", "peak phase (deg)", "peak range (mm)")


def blocks(summary: Entry, ground: str) -> list[Block]:
    heading = f"{summary['model']}, {method(summary)}: {summary['height_mm']:g} mm over {ground}"
    hand = summary["polarisation"].upper()
    each = [block for at in summary["at"] for block in (_table(at, hand), _zenith(at))]
    return [heading, *each, warnings(summary["warnings"])]


def _table(at: Entry, hand: str) -> Table:
    rows = [
        [
            "{} to {}".format(*zone["theta_deg"]),
            *(number(zone[key], 2, "+") for key in ("lowest_db", "highest_db")),
            *(number(zone[key], 1) for key in ("peak_phase_deg", "peak_range_mm")),
        ]
        for zone in (*at["zones"], at["overall"])
    ]
    title = f"{hand} at {mhz(at['f_mhz'])} against free space, over all φ"
    return Table(_HEADINGS, rows, numbers=range(1, 5), title=title)


def _zenith(at: Entry) -> str:
    zenith, key = at["zenith"], "front_to_back_db"
    ratio = with_error(at[key], at[f"{key}_err"], 1, key)
    return (
        f"At the zenith: {number(zenith['amplitude_db'], 2, '+')} dB, "
        f"{number(zenith['phase_deg'], 1, '+')}°, {number(zenith['range_mm'], 1, '+')} mm\n"
        f"Front to back in free space: {ratio} dB"
    )
