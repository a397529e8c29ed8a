"""The section on the phase centre and the sky."""

from typing import Any

from fdtdgnss.plots.gnss import panels
from fdtdgnss.report.html.images import panel
from fdtdgnss.report.html.subject import Subject
from fdtdgnss.report.views import gnss as view


def section(subject: Subject, alone: bool) -> dict[str, Any] | None:
    """Among other results, each has only its first sky plot of each frequency."""
    result = subject.result
    if not result.radiates:
        return None
    entries = subject.summary["gnss"]
    drawn = [result.design_gnss[result.design_mhz.index(f)] for f in subject.pattern_mhz]
    by_elevation = [view.by_elevation(band.summary()) for band in drawn]
    return {
        "frame": view.frame(entries[0]),
        "remarks": view.remarks(entries),
        "tables": view.tables(entries) if alone else [],
        "by_elevation": by_elevation if alone else [],
        "images": [panel(*one) for band in drawn for one in panels(band)[: None if alone else 1]],
    }
