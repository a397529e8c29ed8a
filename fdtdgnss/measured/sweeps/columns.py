"""From the columns of tables to traces: which is a frequency, and which belong together."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.guesses import roles_of_pair
from fdtdgnss.measured.sweeps.headings import (
    MHZ_PER_UNIT,
    PHASES,
    SIZES,
    Role,
    is_reflection,
    parameters_in,
    role_of,
    unit_in,
)
from fdtdgnss.measured.sweeps.tables import Table
from fdtdgnss.measured.sweeps.trace import Trace, quoted

_UNIT_SETTING = re.compile(
    r"(?:freq\w*|stimulus|x.?axis|\bx|\bunits?)\b[^\d\n]{0,20}?"
    r"(?<![\d.] )\b([kmg]?hz)\b(?![\s,;:=\])]*[+\d])",
    re.I,
)
_FORMAT_SETTING = re.compile(
    r"\W*(?:(?:data|y|y.axis|trace) ?(?:unit|format)|format|graph type"
    r"|meas\w*\.?(?: mode| type)?)\b(.+)",
    re.I,
)
_REFERENCE_SETTING = re.compile(
    r"\W*(?:z0|zo|zref|(?:(?:ref\w*\.?|system|port) )?impedance)"
    r"[\s,;:=\"]+(\d+(?:[.,]\d+)?)(?![\d.,]* ?[+-])",
    re.I,
)
_NAMELESS = re.compile(r"((formatted )?data|value|y|col(umn)?)? ?\d*", re.I)
# A column joins a trace that has its partner, and nothing of its own kind yet.
_PARTNERS = {
    **dict.fromkeys(PHASES, (*SIZES, Role.Z)),
    **dict.fromkeys((*SIZES, Role.Z), PHASES),
    Role.RE: (Role.IM,),
    Role.IM: (Role.RE,),
    Role.R: (Role.X,),
    Role.X: (Role.R,),
}


@dataclass(frozen=True, eq=False)
class _Column:
    heading: str
    place: int
    role: Role
    values: np.ndarray
    parameter: str | None


def traces_of(tables: list[Table], roles: tuple[Role, ...]) -> list[Trace]:
    """`roles` are the user's, for the columns after each frequency."""
    traces: list[Trace] = []
    for number, table in enumerate(tables, 1):
        for single in _single_columns(table, roles):
            if len(tables) > 1:
                single = replace(single, label=f"{single.label} in table {number}")
            _join(traces, single)
    return traces


def _join(traces: list[Trace], new: Trace) -> None:
    """Add a trace of one column, as the second column of an earlier one if it can be."""
    (role,) = new.columns
    free = [
        n
        for n, old in enumerate(traces)
        if len(old.columns) == 1
        and next(iter(old.columns)) in _PARTNERS.get(role, ())
        and old.parameter == new.parameter
        and np.array_equal(old.frequency, new.frequency, equal_nan=True)
    ]
    if not free:
        traces.append(new)
        return
    # A phase just after |Z| is that of the impedance.
    n = free[-1] if Role.Z in traces[free[-1]].columns else free[0]
    old = traces[n]
    traces[n] = replace(
        old,
        label=f"{old.label} with {new.label}",
        columns=old.columns | new.columns,
        notes=old.notes + new.notes,
    )


def _single_columns(table: Table, roles: tuple[Role, ...]) -> Iterator[Trace]:
    columns = _columns(table)
    starts = [n for n, column in enumerate(columns) if column.role is Role.FREQUENCY]
    starts = starts or _unnamed_frequency(columns)
    listed = next(
        (parameters_in(line) for line in table.above if re.match(r"\W*parameter\b", line, re.I)), []
    )
    mentioned = {name for line in table.above for name in parameters_in(line)}
    for k, (start, end) in enumerate(zip(starts, [*starts[1:], None], strict=False)):
        frequency, unit = _frequency(table, columns[start])
        group = columns[start + 1 : end]
        if len(starts) == 1 and all(column.role is Role.OTHER for column in group):
            group = columns[:start]
        elif len(starts) == 1:
            # A solver puts its variables first, and those stay the same over a sweep.
            known = [one for one in columns[:start] if one.role not in (Role.UNKNOWN, Role.OTHER)]
            group += [one for one in known if len(np.unique(one.values)) > len(frequency) / 4]
        reference = _reference(table, group)
        notes = list(table.notes)
        if not unit and (unit := _unit_above(table)):
            notes.append(f"The frequencies are in {unit}, as a line above the table says.")
        parameter = listed[k] if len(listed) == len(starts) else None
        if not parameter and len(mentioned) == 1 and not any(one.parameter for one in group):
            (parameter,) = mentioned
        group = _as_told(group, roles) if roles else _as_written(group, table.above, notes)
        named = [column.parameter for column in group if column.parameter]
        parameter = named[0] if len(set(named)) == 1 else parameter
        for column in group:
            follows = column.role in (*PHASES, Role.IM) or is_reflection(parameter or "S11")
            parameter = column.parameter or (parameter if follows or not named else None)
            label = _label(column)
            yield Trace(
                label, parameter, frequency, unit, {column.role: column.values}, reference, notes
            )


def _label(column: _Column) -> str:
    return quoted(column.heading) if column.heading else f"column {column.place + 1}"


def _columns(table: Table) -> list[_Column]:
    columns = []
    for place, (heading, values) in enumerate(zip(table.headings, table.columns, strict=True)):
        if np.isnan(values).all():
            continue
        role, in_cells = role_of(heading), role_of(max(table.units[place]))
        if re.fullmatch(r":\s?1", max(table.units[place])):
            role = Role.VSWR
        elif in_cells is not Role.UNKNOWN and role in (Role.UNKNOWN, Role.LEVEL, Role.PHASE):
            role = in_cells
        elif in_cells is Role.Z:
            role = {Role.RE: Role.R, Role.IM: Role.X}.get(role, role)
        parameter = next(iter(parameters_in(heading)), None)
        columns.append(_Column(heading, place, role, values, parameter))
    # Headings of x and y are a plot's axes, not a reactance and an admittance.
    if [column.heading.lower() for column in columns] == ["x", "y"]:
        return [replace(column, role=Role.UNKNOWN) for column in columns]
    return columns


def _unnamed_frequency(columns: list[_Column]) -> list[int]:
    """The first column that runs one way, unless it only counts the rows."""
    for n, column in enumerate(columns[:2]):
        values = column.values.real[np.isfinite(column.values)]
        steps = np.diff(values)
        if len(values) > 1 and len(columns) > 2 and values[0] in (0, 1) and np.all(steps == 1):
            continue
        is_steady = max(np.sum(steps > 0), np.sum(steps < 0)) > 0.7 * len(steps)
        return [n] if column.role is Role.UNKNOWN and is_steady and values.min() >= 0 else []
    return []


def _frequency(table: Table, column: _Column) -> tuple[np.ndarray, str | None]:
    unit, written = unit_in(column.heading), table.units[column.place]
    if not any(written):
        return column.values.real, unit
    factors = {text: MHZ_PER_UNIT.get(unit_in(text) or unit or "", np.nan) for text in set(written)}
    with np.errstate(over="ignore"):
        return column.values.real * np.array([factors[text] for text in written]), "MHz"


def _unit_above(table: Table) -> str | None:
    units = {
        unit_in(found[1]) for line in table.above if (found := _UNIT_SETTING.search(line[:300]))
    }
    return units.pop() if len(units) == 1 else None


def _reference(table: Table, group: list[_Column]) -> np.ndarray | None:
    for column in group:
        if column.role is Role.REFERENCE:
            return column.values
    for line in table.above:
        if (found := _REFERENCE_SETTING.match(line)) and (
            ohms := float(found[1].replace(",", "."))
        ):
            return np.full(len(table.columns[0]), ohms)
    return None


def _as_told(group: list[_Column], roles: tuple[Role, ...]) -> list[_Column]:
    """The columns that have these roles already, or else the first ones."""
    if Role.OTHER not in roles and set(roles) <= {column.role for column in group}:
        return [column for column in group if column.role in roles]
    if len(roles) > len(group):
        raise InputError(
            f"--quantity names {len(roles)} columns, and it has {len(group)} after the frequency."
        )
    # Columns of one kind, with names of their own, are several traces.
    alike = len({column.role for column in group}) == 1 and len({c.heading for c in group}) > 1
    told = zip(
        group, cycle(roles) if alike and len(group) % len(roles) == 0 else roles, strict=False
    )
    return [replace(column, role=role) for column, role in told if role is not Role.OTHER]


def _as_written(group: list[_Column], above: list[str], notes: list[str]) -> list[_Column]:
    """The columns that may be a reflection, with what the settings and the values add."""
    group = [column for column in group if column.role not in (Role.OTHER, Role.REFERENCE)]
    vague = (Role.UNKNOWN, Role.LEVEL)
    # An analyser fills the second column of a scalar format with zeros.
    group = group[:1] + [
        one for one in group[1:] if one.role not in vague or np.nan_to_num(one.values).any()
    ]
    settings = [role_of(found[1]) for line in above if (found := _FORMAT_SETTING.match(line))]
    stated = {role for role in settings if role not in vague}
    stated -= {Role.DB} if Role.RL in stated else set()
    if len(group) == 1 and group[0].role in vague and len(stated) == 1:
        role = stated.pop()
        return [] if role is Role.OTHER else [replace(group[0], role=role)]
    if len(group) == 2 and all(column.role in vague for column in group[1:]):
        first, second = group
        is_pair = second.heading == first.heading or _NAMELESS.fullmatch(second.heading)
        if is_pair and first.role in (*vague, *SIZES):
            pair = roles_of_pair(first.role, first.values, second.values, notes)
            return [replace(one, role=role) for one, role in zip(group, pair, strict=True)]
    known = [column for column in group if column.role is not Role.UNKNOWN]
    if known:
        if others := [_label(column) for column in group if column not in known]:
            notes.append(f"Columns of an unknown kind are left out: {', '.join(others[:5])}.")
        return known
    if len(group) > 2 and all(_NAMELESS.fullmatch(column.heading) for column in group):
        raise InputError(
            f"it does not say what the {len(group)} columns after the frequency hold. Name them, "
            "as in --quantity re,im or --quantity skip,skip,db,deg."
        )
    return [replace(column, role=Role.LEVEL) for column in group]
