"""The page of a comparison of phase centres."""

import os

from fdtdgnss.report.views import calibrations as view
from fdtdgnss.result import Result
from fdtdgnss.studies.compare.corrections import CorrectionComparison


def write_corrections(comparison: "CorrectionComparison", path: str | os.PathLike[str]) -> None:
    """The findings, and then the page of the result if there is one."""
    from fdtdgnss.report.html import Preface, write_page

    summary, first = comparison.summary(), comparison.first
    preface = Preface(
        f"{first.name} beside {comparison.second.name}",
        verdicts=[*view.findings(summary), *summary["notes"]],
        tables=view.comparison_tables(summary),
        figures={"The difference of the corrections": comparison.save_figure},
    )
    write_page(path, [first] if isinstance(first, Result) else [], preface)
