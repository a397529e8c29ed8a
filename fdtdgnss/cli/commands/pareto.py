"""The best rows of a batch's table: `pareto`. It needs no solver."""

from typing import Annotated

from typer import Argument, Option

from fdtdgnss.cli import paths
from fdtdgnss.cli.delivery import answering, write
from fdtdgnss.cli.options import FigureOption, ForceOption, JsonOption
from fdtdgnss.report.views import pareto as view


def pareto(
    table: Annotated[
        str, Argument(metavar="TABLE", help="A batch's folder, or its table: .h5, .csv or .xlsx.")
    ],
    figures: Annotated[
        list[str] | None,
        Argument(
            metavar="[FIGURE...]",
            help="To minimise: q, q_radiation, largest, area, volume, sphere, loss, axial_ratio, "
            "or any column. By default volume and q.",
        ),
    ] = None,
    maximise: Annotated[
        list[str] | None,
        Option("--maximise", "--maximize", metavar="FIGURE", help="May be repeated."),
    ] = None,
    by: Annotated[
        list[str] | None,
        Option(metavar="COLUMN", help="A front for each of its values: by default model; or none."),
    ] = None,
    frequency: Annotated[
        str | None, Option(metavar="MHZ", help="Scale all rows to this frequency or band.")
    ] = None,
    keep_missed: Annotated[
        bool, Option("--keep-missed", help="Admit rows that miss their goal or fell short.")
    ] = False,
    book: Annotated[
        str | None, Option(metavar="MODEL", help="Compare with the book's front of this model.")
    ] = None,
    output: Annotated[
        str | None, Option("-o", "--output", metavar="FILE.csv", help="Write the front's rows.")
    ] = None,
    figure: FigureOption = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Find the rows of a batch that no other beats: its Pareto front."""
    from fdtdgnss.studies.pareto import study

    paths.protect(table, force=force)
    file, picture = paths.output("-o", output, "a table", ".csv"), paths.figure_path(figure)
    found = study.pareto(
        paths.expanded(table),
        figures or study.DEFAULT_FIGURES,
        maximise=maximise or (),
        by=by or "model",
        frequency=frequency,
        keep_missed=keep_missed,
        book=book,
    )
    with answering(found.summary(), lambda _: view.blocks(found), as_json):
        write(file, found.save_table)
        write(picture, found.save_figure)
