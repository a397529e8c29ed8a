"""Handing a result to the user: as text, as a file, as a picture and as JSON."""

from pathlib import Path
from typing import TYPE_CHECKING

from fdtdgnss.cli import layout, streams
from fdtdgnss.cli.views import convergence, summary

if TYPE_CHECKING:
    from fdtdgnss.result import Result


def deliver(result: "Result", file: Path | None, picture: Path | None, as_json: bool) -> None:
    """Text comes first, so a full disk cannot lose it. JSON comes last, to vouch for the files."""
    figures = result.summary()
    if not as_json:
        passes = [] if result.converged is None else convergence.blocks(result, figures)
        layout.show([summary.heading(figures), *passes, *summary.blocks(figures)])
    save(result, file, picture)
    if as_json:
        streams.write_json(figures)


def save(result: "Result", file: Path | None, picture: Path | None) -> None:
    if file:
        result.save(file)
        streams.tell(f"Wrote {file}")
    if picture:
        _draw(result, picture)
        streams.tell(f"Wrote {picture}")


def _draw(result: "Result", picture: Path) -> None:
    if result.converged is None:
        from fdtdgnss.report.overview import save_overview

        save_overview(result, picture)
    else:
        from fdtdgnss.report.convergence import save_convergence

        save_convergence(result, picture)
