"""From the columns of tables to traces: which is a frequency, and which belong together."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.far_field import directed, is_over_angles, radiated_in
from fdtdgnss.measured.sweeps.guesses import Unclear
from fdtdgnss.measured.sweeps.headings import (
    PHASES,
    SIZES,
    Radiated,
    Role,
    is_reflection,
    parameters_in,
    role_of,
    unit_in,
    with_port_numbers,
)
from fdtdgnss.measured.sweeps.naming import Column, as_told, as_written
from fdtdgnss.measured.sweeps.tables import Table
from fdtdgnss.measured.sweeps.trace import NoSweep, Trace
from fdtdgnss.measured.tables import MHZ_PER_UNIT

_UNIT_SETTING = re.compile(
    r"(?:freq\w*|stimulus|x.?axis|\bx|\bunits?)\b[^\d\n]{0,20}?"
    r"(?<![\d.] )\b([kmg]?hz)\b(?![\s,;:=\])]*[+\d])",
    re.I,
)
_REFERENCE_SETTING = re.compile(
    r"\W*(?:z0|zo|zref|(?:(?:ref\w*\.?|system|port) )?impedance)"
    r"[\s,;:=\"]+(\d+(?:[.,]\d+)?)(?![\d.,]* ?[+-])",
    re.I,
)
# A column joins a trace that has its partner, and nothing of its own kind yet.
_PARTNERS = {
    **dict.fromkeys(PHASES, (*SIZES, Role.Z)),
    **dict.fromkeys((*SIZES, Role.Z), PHASES),
    Role.RE: (Role.IM,),
    Role.IM: (Role.RE,),
    Role.R: (Role.X,),
    Role.X: (Role.R,),
}


def traces_of(tables: list[Table], told: tuple[Role | Radiated, ...]) -> list[Trace]:
    """`told` is what the user says of the columns after each frequency."""
    traces: list[Trace] = []
    refusals: list[InputError] = []
    for number, table in enumerate(tables, 1):
        for single in _single_columns(table, told, refusals):
            if len(tables) > 1:
                single = replace(single, label=f"{single.label} in table {number}")
            _join(traces, single)
    if refusals and not traces:
        raise min(refusals, key=lambda error: isinstance(error, NoSweep))
    notes = [f"Some columns are left out: {refusal}" for refusal in refusals[:1]]
    return [replace(trace, notes=trace.notes + notes) for trace in traces]


def _join(traces: list[Trace], new: Trace) -> None:
    """Add a trace of one column, as the second column of an earlier one if it can be."""
    (role,) = new.columns
    free = [
        n
        for n, old in enumerate(traces)
        if len(old.columns) == 1
        and next(iter(old.columns)) in _PARTNERS.get(role, ())
        and (old.parameter, old.in_z_matrix) == (new.parameter, new.in_z_matrix)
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
        is_named=old.is_named or new.is_named,
    )


def _single_columns(
    table: Table, told: tuple[Role | Radiated, ...], refusals: list[InputError]
) -> Iterator[Trace]:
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
        if is_over_angles(table, frequency):
            continue
        if len(starts) == 1 and not group:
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
        beside = tuple(np.where(np.isfinite(frequency), one.values, np.nan) for one in group)
        try:
            if told:
                group = as_told(group, told, notes)
            else:
                group = as_written(group, table.above, parameter, notes)
        except InputError as error:
            refusals.append(error.advised(beside) if isinstance(error, Unclear) else error)
            continue
        named = [column.parameter for column in group if column.parameter]
        parameter = named[0] if len(set(named)) == 1 else parameter
        for column in group:
            follows = column.role in (*PHASES, Role.IM) or is_reflection(parameter or "S11")
            parameter = column.parameter or (parameter if follows or not named else None)
            yield Trace(
                column.label,
                parameter,
                frequency,
                unit,
                {column.role: column.values},
                reference,
                notes,
                column.is_named,
                bool(parameters_in(column.heading, "z")),
                column.radiated and directed(column.radiated, table),
                beside,
            )


def _columns(table: Table) -> list[Column]:
    columns, numbered = [], with_port_numbers(table.headings)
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
        if radiated := radiated_in(f"{heading} {max(table.units[place])}"):
            role = Role.RADIATED
        ports = parameters_in(numbered[place]) or parameters_in(numbered[place], "z")
        columns.append(Column(heading, place, role, values, next(iter(ports), None), radiated))
    # Headings of x and y are a plot's axes, not a reactance and an admittance.
    if [column.heading.lower() for column in columns] == ["x", "y"]:
        return [replace(column, heading="", role=Role.UNKNOWN) for column in columns]
    return columns


def _unnamed_frequency(columns: list[Column]) -> list[int]:
    """The first column that runs one way, unless it only counts the rows."""
    for n, column in enumerate(columns[:2]):
        values = column.values.real[np.isfinite(column.values)]
        steps = np.diff(values)
        if len(values) > 1 and len(columns) > 2 and values[0] in (0, 1) and np.all(steps == 1):
            continue
        is_steady = max(np.sum(steps > 0), np.sum(steps < 0)) > 0.7 * len(steps)
        return [n] if column.role is Role.UNKNOWN and is_steady and values.min() >= 0 else []
    return []


def _frequency(table: Table, column: Column) -> tuple[np.ndarray, str | None]:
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


def _reference(table: Table, group: list[Column]) -> np.ndarray | None:
    for column in group:
        if column.role is Role.REFERENCE:
            return column.values
    for line in table.above:
        if (found := _REFERENCE_SETTING.match(line)) and (
            ohms := float(found[1].replace(",", "."))
        ):
            return np.full(len(table.columns[0]), ohms)
    return None
