"""A page to read: `report`. It needs no solver."""

from typing import Annotated

from typer import Argument, Option

from fdtdgnss.cli import paths, streams
from fdtdgnss.cli.options import ForceOption, JsonOption


def report(
    sources: Annotated[
        list[str],
        Argument(metavar="RESULT...", help="One or more result files, or the folder of a batch."),
    ],
    output: Annotated[
        str, Option("-o", "--output", metavar="FILE.html", help="The page to write.")
    ],
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Write a self-contained HTML page: verdict, numbers, plots, 3-D view and provenance."""
    from fdtdgnss.report import html

    paths.protect(*sources, force=force)
    page = paths.expanded(output)
    verdicts = html.report([paths.expanded(source) for source in sources], page)
    streams.tell(f"Wrote {page}")
    if as_json:
        streams.write_json(verdicts)
