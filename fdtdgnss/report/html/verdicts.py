"""The goal and the GNSS requirements in words, with a column for each result."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from fdtdgnss.report.html.subject import Subject
from fdtdgnss.report.views.summary import goal_in_words
from fdtdgnss.report.views.wording import mhz, with_error
from fdtdgnss.result import requirements
from fdtdgnss.result.metrics import CURVES
from fdtdgnss.result.requirements import REQUIREMENTS, Assessment, Check
from fdtdgnss.status import Status, goal_status

# By the name of the goal's limit.
_GOAL_LABELS = {name: metric.label for name, metric in CURVES.items()} | {"ripple_db": "droop"}
_UNITS = {name: wanted.unit for name, wanted in REQUIREMENTS.items()} | {"hemisphere": "dBi"}
_RULES = {
    name: (
        wanted.title,
        f"{wanted.figure} {'≤' if wanted.is_ceiling else '≥'} {wanted.limit:.2g} {wanted.unit}",
    )
    for name, wanted in REQUIREMENTS.items()
} | {
    "gps_and_glonass": (
        "GPS and GLONASS",
        "the first four, from {:g} to {:g} MHz".format(*requirements.GPS_AND_GLONASS_MHZ),
    ),
    "hemisphere": ("Hemispherical pattern", "the ideal directivity is 3 dBi"),
}


class Finding(NamedTuple):
    status: Status
    text: str
    note: str


class Row(NamedTuple):
    title: str
    rule: str
    findings: list[Finding | None]  # None for a result that has not this design frequency


class Checklist(NamedTuple):
    frequency: str
    bands: list[str]
    rows: list[Row]


def goal(subject: Subject) -> Finding:
    summary = subject.summary
    status = goal_status(summary)
    if status is Status.NOT_APPLICABLE:
        return Finding(status, "The model states no goal.", "")
    found = [
        f"{_GOAL_LABELS[one.name]} {with_error(one.value, one.value_err, 1, one.name)} dB"
        for one in requirements.goal_checks(subject.result)
    ]
    if summary["goal"] != "match":
        found += dict.fromkeys(at["sense"] or "no far field" for at in summary["at"])
    note = f"Found: {', '.join(found)}."
    if not subject.result.errors:
        note += " There are no error bars, so finer grids may change any verdict here."
    if status is Status.IN_DOUBT:
        note += " A limit lies within the error bars. A convergence study narrows them."
    return Finding(status, f"Goal: {goal_in_words(summary)}.", note)


def cautions(subject: Subject) -> list[str]:
    """All that limits the trust in a result: its warnings, and a study that fell short."""
    result = subject.result
    lines = list(result.warnings)
    if result.converged is False:
        what = "the pattern" if result.impressed else "f0"
        lines.insert(0, f"Not converged: {what} is not as certain as was asked.")
    return lines


def checklists(subjects: Sequence[Subject]) -> list[Checklist]:
    """One for each design frequency that any result has."""
    assessed = [{a.f_mhz: a for a in requirements.assess(one.result)} for one in subjects]
    frequencies = dict.fromkeys(f for one in assessed for f in one)
    return [_checklist(f, [one.get(f) for one in assessed]) for f in frequencies]


def as_data(subject: Subject) -> dict[str, Any]:
    """The same verdicts, ready for JSON."""
    return {
        "model": subject.result.name,
        "goal_status": goal_status(subject.summary),
        "requirements": [
            {"f_mhz": one.f_mhz, "band_mhz": list(one.band_mhz), **asdict(check)}
            for one in requirements.assess(subject.result)
            for check in one.checks
        ],
        "warnings": cautions(subject),
    }


def _checklist(f_mhz: float, columns: list[Assessment | None]) -> Checklist:
    found = [
        {check.name: _finding(check) for check in one.checks} if one else {} for one in columns
    ]
    return Checklist(
        mhz(f_mhz),
        [f"worst over {one.band_mhz[1] - one.band_mhz[0]:g} MHz" if one else "" for one in columns],
        [
            Row(title, rule, [one.get(name) for one in found])
            for name, (title, rule) in _RULES.items()
        ],
    )


def _finding(check: Check) -> Finding:
    if check.value is None:
        return Finding(check.status, "", check.note)
    unit = _UNITS[check.name]
    decimals, key = (1, f"{check.name}_db") if unit else (2, check.name)
    text = f"{with_error(check.value, check.value_err, decimals, key)} {unit}"
    return Finding(check.status, text, check.note)
