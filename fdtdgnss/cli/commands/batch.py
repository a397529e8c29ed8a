"""Many jobs from a study file: `batch`."""

from typing import Annotated

from typer import Argument, Exit, Option

from fdtdgnss.cli import layout, paths, streams
from fdtdgnss.cli.options import EngineOption, ForceOption, JsonOption
from fdtdgnss.cli.progress import ProgressBar
from fdtdgnss.quantities import parse_bytes


def batch(
    study: Annotated[str, Argument(metavar="STUDY.toml", help="A study file.")],
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="DIR",
            help="The folder for the results. What is there already is not solved again.",
        ),
    ] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Check the study and estimate its cost, and stop there.")
    ] = False,
    jobs: Annotated[
        int | None,
        Option(
            metavar="N", help="Run at most so many jobs at once. By default, one for each core."
        ),
    ] = None,
    memory: Annotated[
        str | None,
        Option(
            metavar="SIZE", help="For all jobs together, as in 8GB. By default 80 % of the free."
        ),
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run the jobs on a Dask cluster.")
    ] = None,
    engine: EngineOption = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Run the sweeps, cases and samples of a study file."""
    from fdtdgnss.report.views import batch as view

    budget = None if memory is None else parse_bytes("--memory", memory)
    path = paths.expanded(study)

    from fdtdgnss.studies.batch import batch as run_batch

    def tell(message: str) -> None:
        progress.clear()
        streams.tell(message)

    with ProgressBar(f"Running {path.stem}", time_left=True) as progress:
        outcome = run_batch(
            path,
            output and paths.expanded(output),
            jobs=jobs,
            memory=budget,
            scheduler=scheduler,
            dry_run=dry_run,
            force=force,
            progress=progress,
            on_plan=lambda plan: tell(view.plan(path.stem, plan)),
            on_message=tell,
        )
    if as_json:
        streams.write_json(outcome.summary())
    else:
        layout.show([view.plan(path.stem, outcome)] if dry_run else view.blocks(outcome))
    if outcome.failed or outcome.short:
        raise Exit(1)
