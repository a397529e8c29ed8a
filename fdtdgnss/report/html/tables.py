"""The numbers and the provenance. The summary's tables are those that the terminal shows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from fdtdgnss.model.model import Parameter
from fdtdgnss.report.blocks import Table
from fdtdgnss.report.html.subject import Subject
from fdtdgnss.report.views import convergence, summary, wording
from fdtdgnss.report.views.wording import ABSENT, count, mhz, number
from fdtdgnss.wording import engine_in_words, spell

Pair = tuple[str, str]  # a value, and its error bar or its range

_PROSE_KEYS = ("description", "source")


class Group(NamedTuple):
    title: str
    rows: dict[str, list[Pair]]  # by label, with a pair for each result


def own_tables(subject: Subject) -> list[Table]:
    return [block for block in summary.blocks(subject.summary) if isinstance(block, Table)]


def side_by_side(subjects: Sequence[Subject]) -> list[Group]:
    """Every figure that any result has, grouped by mode and by design frequency."""
    groups: dict[str, dict[str, dict[str, list[Pair]]]] = defaultdict(lambda: defaultdict(dict))
    for column, subject in enumerate(subjects):
        for table in own_tables(subject):
            topic = table.headings[0]
            for n in table.numbers:
                rows = groups[topic][table.headings[n]]
                for label, row in _labelled(table).items():
                    pairs = rows.setdefault(label, [(ABSENT, "")] * len(subjects))
                    pairs[column] = (row[n], "".join(row[n + 1 : n + 2]))
    return [
        Group(f"{topic}: {heading}", rows)
        for topic, columns in groups.items()
        for heading, rows in columns.items()
    ]


def differing_parameters(subjects: Sequence[Subject]) -> dict[str, list[str]]:
    keys = dict.fromkeys(key for one in subjects for key in one.values if key not in _PROSE_KEYS)
    units = {row.key: row.unit for one in subjects for row in _parameters(one) if row.unit}
    spelt = {key: [_spelt(one.values.get(key)) for one in subjects] for key in keys}
    return {
        f"{key} ({units[key]})" if key in units else key: row
        for key, row in spelt.items()
        if len(set(row)) > 1
    }


def parameters(subject: Subject) -> Table:
    rows = [
        [row.key, f"{_spelt(row.value)} {row.unit}", row.meaning]
        for row in _parameters(subject)
        if row.value is not None
    ]
    return Table(["parameter", "value", "meaning"], rows, prose=[1, 2])


def passes(subject: Subject) -> list[Table]:
    blocks = convergence.blocks(subject.result, subject.summary)
    return [block for block in blocks if isinstance(block, Table)]


def method(subject: Subject) -> str:
    result = subject.result
    kind = wording.method(subject.summary)
    span = "{:g} to {:g} MHz".format(*result.band)
    drive = "impressed source" if result.impressed else f"{result.reference_ohm:g} Ω"
    return f"{span}, {drive}, {kind}, {count(len(result.passes), 'grid')}"


def origin(subject: Subject) -> dict[str, str]:
    result, settings = subject.result, subject.result.passes[-1].settings
    distance = f"{settings.wall_distance:g} wavelengths from the antenna"
    engine = engine_in_words(result.engine, result.solver_version)
    facts = {
        "Result": subject.label,
        "Structure": str(subject.values.get("structure", "")),
        "Source of the values": str(subject.values.get("source") or "not stated"),
        "Solved by": f"fdtdgnss {result.program_version} on {engine}",
        "Open boundaries": f"{settings.walls.upper()}, {distance}" if result.radiates else "",
        "Losses exact at": mhz(settings.loss_mhz),
        "Boresight": "θ = {:g}°, φ = {:g}°".format(*result.boresight) if result.radiates else "",
    }
    return {label: text for label, text in facts.items() if text}


def grids(subject: Subject) -> Table:
    headings = ["grid", "density", "lines", "cells", "runs", "seconds"]
    rows = [
        [
            str(n),
            number(one.settings.density, 2),
            " × ".join(map(str, one.grid.shape)),
            f"{one.cells:,}",
            str(one.runs),
            number(one.seconds, 1),
        ]
        for n, one in enumerate(subject.result.passes, 1)
    ]
    return Table(headings, rows, numbers=range(len(headings)))


def _labelled(table: Table) -> dict[str, Sequence[str]]:
    """A limit that is met in several ranges has several rows of one label."""
    rows = {}
    for n, row in enumerate(table.rows):
        earlier = sum(other[0] == row[0] for other in table.rows[:n])
        rows[f"{row[0]}, range {earlier + 1}" if earlier else row[0]] = row
    return rows


def _parameters(subject: Subject) -> list[Parameter]:
    return subject.model.parameters() if subject.model else []


def _spelt(value: Any) -> str:
    return ABSENT if value is None else spell(value)
