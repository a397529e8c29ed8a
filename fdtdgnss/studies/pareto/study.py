"""A Pareto study over the table of a batch (Bankov 2014, §3.1)."""

import math
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fdtdgnss.bands import GNSS_BANDS
from fdtdgnss.errors import InputError
from fdtdgnss.files.sheet import heading
from fdtdgnss.studies.batch.saved_table import read_saved_table
from fdtdgnss.studies.batch.table import BatchTable, only_table, read_table
from fdtdgnss.studies.pareto import chu
from fdtdgnss.studies.pareto.columns import FREQUENCY_HEADINGS, Columns
from fdtdgnss.studies.pareto.merits import SHORT_NAMES, Merit, read_merit
from fdtdgnss.studies.pareto.outcome import Group, Job, LeftOut, ParetoStudy, Point, optional
from fdtdgnss.studies.pareto.scaling import scaling_of
from fdtdgnss.theory import book_fronts, dominance
from fdtdgnss.wording import shorten, suggestion

Names = str | Sequence[str]

DEFAULT_FIGURES = ("volume", "q")
_FREQUENCIES_MHZ = (10, 100_000)
_MOST_TOLD = 5


def pareto(
    table: BatchTable | str | os.PathLike[str],
    figures: Names = DEFAULT_FIGURES,
    *,
    maximise: Names = (),
    by: Names | None = "model",
    frequency: float | str | None = None,
    keep_missed: bool = False,
    book: str | None = None,
) -> ParetoStudy:
    """The rows that no other row of their group beats in all `figures`.

    `table` is a batch's folder, its table, or that saved as CSV or a workbook. Figures are
    minimised, except those of `maximise`. Each value of the columns `by` has its own front. All
    rows are scaled to `frequency`, by default their common design frequency. `keep_missed` admits
    rows that miss their goal or fell short. `book` names the book's front to compare with.
    """
    maximised, grouping = _names(maximise), [name for name in _names(by or ()) if name != "none"]
    names = list(dict.fromkeys([*_names(figures), *maximised]))
    if len(names) < 2:
        raise InputError("A front needs at least two figures, such as volume and q.")
    wanted_mhz, book = _frequency(frequency), _book_model(book)
    loaded, source = _load(table, [*names, *grouping, *SHORT_NAMES, *FREQUENCY_HEADINGS])
    columns = Columns(loaded)
    read = [read_merit(columns, name, name in maximised) for name in names]
    if mode := _named_mode(names):
        columns = replace(columns, mode=mode)
        read = [read_merit(columns, name, name in maximised) for name in names]
    merits = [merit for merit, _, _ in read]
    jobs: list[Job] = [int(job) if job.isdecimal() else job for job in columns.texts("job")]

    reasons = columns.objections(keep_missed)
    for merit, values, _ in read:
        _object(reasons, np.isnan(values), f"it has no {merit.name}")
        if merit.kind in ("q", "q_radiation", "sphere", *book_fronts.MEASURES):
            _object(reasons, values <= 0, f"its {merit.name} is not positive")
    scaling = scaling_of(columns, merits, np.array(reasons) == "", wanted_mhz)
    _object(reasons, np.isnan(scaling.stretch), "it has no frequency")
    usable = np.flatnonzero(np.array(reasons) == "")
    left_out = [LeftOut(job, reason) for job, reason in zip(jobs, reasons, strict=True) if reason]
    if not len(usable):
        raise InputError(_nothing_left(left_out))

    scaled = [scaling.apply(*one) for one in read]
    values, errors = (np.column_stack(parts) for parts in zip(*scaled, strict=True))
    limits = chu.limits(columns, columns.of_mode("f0_mhz"))
    efficiency = columns.of_mode("efficiency")
    labels, models = columns.texts("name"), columns.words("model")

    def point(row: int, on_front: bool, certain: bool | None) -> Point:
        return Point(
            jobs[row],
            labels[row],
            row,
            dict(zip(names, values[row].tolist(), strict=True)),
            dict(zip(names, map(optional, errors[row]), strict=True)),
            on_front,
            certain,
            float(scaling.stretch[row]),
            optional(limits[row]),
            optional(efficiency[row]),
        )

    groups = []
    for name, rows in _families(columns, grouping, usable).items():
        points = map(point, rows, *_judge(merits, values[rows], errors[rows]))
        own = {models[row] for row in rows}
        model = next((one for one in book_fronts.MODELS if own == {one}), None)
        groups.append(Group(name, book or model, tuple(points)))

    below = chu.below_limit(columns, jobs)
    warnings = [*map(chu.warning, below[:_MOST_TOLD]), *scaling.warnings]
    if len(below) > _MOST_TOLD:
        warnings.insert(_MOST_TOLD, f"{len(below) - _MOST_TOLD} more are below the Chu limit.")
    warnings += _cautions(columns, merits, usable, errors)
    findings = tuple(groups), tuple(left_out), tuple(below), tuple(warnings)
    return ParetoStudy(loaded, source, tuple(merits), scaling.f_mhz, *findings)


def _names(given: Names) -> list[str]:
    texts = [given] if isinstance(given, str) else given
    return [heading(name)[0] for text in texts for name in text.split(",") if name.strip()]


def _named_mode(names: list[str]) -> int | None:
    return next((int(found[1]) for name in names if (found := re.match(r"mode(\d+)_", name))), None)


def _frequency(given: float | str | None) -> float | None:
    if given is None:
        return None
    text = str(given).strip().lower()
    bands = {name.lower(): f for name, f in GNSS_BANDS.items()}
    try:
        f_mhz = bands.get(text) or float(text.removesuffix("mhz"))
    except ValueError:
        f_mhz = math.nan
    low, high = _FREQUENCIES_MHZ
    if not low <= f_mhz <= high:
        raise InputError(
            f'frequency is "{shorten(str(given))}"; it must be a band such as L1, or from {low} '
            f"to {high} MHz."
        )
    return f_mhz


def _book_model(name: str | None) -> str | None:
    if name is not None and name.lower() not in book_fronts.MODELS:
        known = ", ".join(book_fronts.MODELS)
        raise InputError(f'book is "{shorten(name)}"; the book has fronts of {known}.')
    return name and name.lower()


def _load(
    table: BatchTable | str | os.PathLike[str], headings: list[str]
) -> tuple[BatchTable, Path | None]:
    if isinstance(table, BatchTable):
        return table, None
    path = only_table(Path(table)) if Path(table).is_dir() else Path(table)
    is_hdf5 = path.suffix.lower() in (".h5", ".hdf5") or not path.exists()
    return read_table(path) if is_hdf5 else read_saved_table(path, headings), path


def _object(reasons: list[str], rows: np.ndarray, reason: str) -> None:
    for row in np.flatnonzero(rows):
        reasons[row] = reasons[row] or reason


def _nothing_left(left_out: list[LeftOut]) -> str:
    told = "; ".join(f"job {one.job}: {shorten(one.reason)}" for one in left_out[:_MOST_TOLD])
    missed = any(one.reason in ("it misses its goal", "it fell short") for one in left_out)
    advice = " --keep-missed admits those that miss their goal or fell short." * missed
    return f"No row can enter a front ({told}).{advice}"


def _families(columns: Columns, by: list[str], rows: np.ndarray) -> dict[str, list[int]]:
    """Names that differ only in case or spacing are one family."""
    for name in by:
        if name not in columns.names and name != "model":
            hint = suggestion(name, columns.names)
            raise InputError(f'The table has no column "{shorten(name)}" to group by.{hint}')
    cells = {name: columns.texts(name) for name in by if name in columns.names}
    bare = ("model", "structure", "study", "name")
    families: dict[str, list[int]] = {}
    words = [columns.words(name) for name in cells]
    spellings: dict[tuple[str, ...], str] = {}
    for row in rows.tolist():
        parts = [c[row] if key in bare else f"{key} = {c[row]}" for key, c in cells.items()]
        label = ", ".join(parts) or ("unnamed" if cells else "all rows")
        label = spellings.setdefault(tuple(column[row] for column in words), label)
        families.setdefault(label, []).append(row)
    return families


def _judge(
    merits: list[Merit], values: np.ndarray, errors: np.ndarray
) -> tuple[list[bool], list[bool | None]]:
    """Which are on the front, and whether that is certain."""
    signed = values * [-1 if merit.maximised else 1 for merit in merits]
    in_doubt = dominance.in_doubt(signed, np.nan_to_num(errors)).tolist()
    otherwise = None if np.isnan(errors).any() else True
    return dominance.on_front(signed).tolist(), [False if one else otherwise for one in in_doubt]


def _cautions(
    columns: Columns, merits: list[Merit], rows: np.ndarray, errors: np.ndarray
) -> list[str]:
    def among(marked: np.ndarray) -> int:
        return int(marked[rows].sum())

    short = np.array(columns.words("status")) == "short"
    modes = np.isfinite(columns.numbered("mode", "f0_mhz")).sum(axis=1)
    by_nearest = columns.mode is None and any(merit.is_of_mode for merit in merits)
    has_q = np.isfinite(columns.of_mode("q0")) | np.isfinite(columns.numbers("q"))
    checked = np.isfinite(columns.numbers(chu.RADIUS) + columns.of_mode("q_radiation"))
    counts = {
        "miss their goal or fell short, and are compared all the same": among(
            short | (columns.numbers("goal_met") == 0)
        ),
        "lack an error bar, so their place is not certain": among(np.isnan(errors).any(axis=1)),
        "have several modes, and the one nearest to the design frequency counts": among(
            (modes > 1) & by_nearest
        ),
        "lack a sphere or a radiation Q to check against the Chu limit": among(has_q & ~checked),
    }
    return [f"{count} of {len(rows)} rows {text}." for text, count in counts.items() if count]
