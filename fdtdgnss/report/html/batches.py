"""The table of a batch as the head of a page."""

from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from fdtdgnss.report.blocks import Table
from fdtdgnss.report.html.preface import Preface
from fdtdgnss.report.html.subject import MOST_RESULTS
from fdtdgnss.report.views import batch as view
from fdtdgnss.report.views.wording import count
from fdtdgnss.status import Status, goal_status
from fdtdgnss.studies.batch import BatchTable
from fdtdgnss.studies.batch.picture import plots_of, save_plot
from fdtdgnss.studies.batch.store import RESULTS

MOST_JOBS = 500
MOST_PLOTS = 8


def result_files(table: BatchTable, folder: Path) -> dict[str, Path]:
    """By job, if they are few enough to stand side by side and are all there."""
    files = {
        f"job {job:.0f}": folder / RESULTS / Path(name).name
        for job, name in zip(table["job"], table["result"].tolist(), strict=True)
        if name.endswith(".h5")
    }
    return files if len(files) <= MOST_RESULTS and all(map(Path.is_file, files.values())) else {}


def preface(table: BatchTable, with_results: bool) -> Preface:
    rows = table.rows()
    goals = [goal_status(row) for row in rows]
    tally, ended = Counter(goals), Counter(row["status"] for row in rows)
    verdicts: list[str | tuple[Status, str]] = [
        (status, f"The goal, in {tally[status]} of {count(len(rows), 'job')}.")
        for status in (Status.MET, Status.IN_DOUBT, Status.NOT_MET)
        if tally[status]
    ]
    verdicts.append(
        f"{count(len(rows), 'job')}: {ended['ok']} done, {ended['short']} short of their aim, "
        f"{ended['failed']} failed."
    )
    if not with_results:
        verdicts.append(
            "For the GNSS requirements and the curves of a job, report its result file."
        )

    plots = list(islice(plots_of(table), MOST_PLOTS + 1))
    if len(plots) > MOST_PLOTS:
        verdicts.append(f"Only the first {MOST_PLOTS} plots are shown. The folder has them all.")
    figures = {
        f"{plot.study}: the main figures against {plot.column}": partial(save_plot, table, plot)
        for plot in plots[:MOST_PLOTS]
    }
    return Preface(table.name, verdicts, _warnings(table, rows), [_jobs(table, goals)], figures)


def _warnings(table: BatchTable, rows: list[dict[str, Any]]) -> list[str]:
    problems = [row | {"job": int(row["job"])} for row in rows if row["status"] != "ok"]
    lines = f"{view.problem_lines(problems)}\n{view.common_warnings(table)}".split("\n")
    return [line.removeprefix("Warning: ") for line in lines if line]


def _jobs(table: BatchTable, goals: list[Status]) -> Table:
    """The terminal's table, with each job's goal and file."""
    jobs = view.job_table(table)
    columns = zip(jobs.rows, goals, table["result"].tolist(), strict=True)
    return replace(
        jobs,
        headings=[*jobs.headings, "goal", "file"],
        rows=[[*cells, goal, file] for cells, goal, file in islice(columns, MOST_JOBS)],
        prose=[len(jobs.headings) + 1],
        title=f"The first {MOST_JOBS} of {len(table)} jobs" if len(table) > MOST_JOBS else "",
    )
