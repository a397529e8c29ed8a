"""Simulated radiation Qs against the Chu limit of each antenna's own sphere."""

import numpy as np

from fdtdgnss.studies.pareto.columns import Columns
from fdtdgnss.studies.pareto.outcome import BelowChu, Job, optional
from fdtdgnss.theory.size_limits import chu_q

RADIUS = "size_chu_radius_mm"


def limits(columns: Columns, f0_mhz: np.ndarray) -> np.ndarray:
    """For a mode of each row; NaN where the table does not tell."""
    pairs = zip(columns.numbers(RADIUS), f0_mhz, strict=True)
    return np.array([chu_q(radius, f) if radius > 0 and f > 0 else np.nan for radius, f in pairs])


def below_limit(columns: Columns, jobs: list[Job]) -> list[BelowChu]:
    """Of every mode of every row, whether or not it is compared."""
    f0, q, errors = (
        columns.numbered("mode", name) for name in ("f0_mhz", "q_radiation", "q_radiation_err")
    )
    least = np.column_stack([limits(columns, one) for one in f0.T])
    return [
        BelowChu(jobs[r], r, n + 1, float(q[r, n]), optional(errors[r, n]), float(least[r, n]))
        for r, n in np.argwhere(q < least).tolist()
    ]


def warning(one: BelowChu) -> str:
    error = one.q_radiation_err
    within = error is not None and one.q_radiation + error >= one.chu_q_radiation
    return (
        f"Job {one.job}, mode {one.mode}: the radiation Q of {one.q_radiation:.3g} is below the "
        f"Chu limit of its sphere, {one.chu_q_radiation:.3g}"
        + (", but within its error bar." if within else ". Do not trust it before it is explained.")
    )
