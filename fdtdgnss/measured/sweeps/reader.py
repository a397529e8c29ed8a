"""Reading a sweep from a file of any kind, which its content decides."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.files import cells
from fdtdgnss.files.text import inner_suffix
from fdtdgnss.measured.sheets import MOST_ROWS
from fdtdgnss.measured.sweeps.choice import chosen_sweep, matching
from fdtdgnss.measured.sweeps.citi import citi_traces
from fdtdgnss.measured.sweeps.columns import traces_of
from fdtdgnss.measured.sweeps.exported import as_exported
from fdtdgnss.measured.sweeps.far_field import radiation_of
from fdtdgnss.measured.sweeps.guesses import Unclear
from fdtdgnss.measured.sweeps.headings import Role, is_reflection
from fdtdgnss.measured.sweeps.radiation import RadiationSweep
from fdtdgnss.measured.sweeps.reflection import is_complete, is_filler
from fdtdgnss.measured.sweeps.sweep import Sweep
from fdtdgnss.measured.sweeps.tables import find_tables
from fdtdgnss.measured.sweeps.trace import Hints, NoSweep, Trace, listed, parameter_name, quoted
from fdtdgnss.measured.touchstone import read_touchstone


def read_sweep(path: Path, sheets: dict[str, str], hints: Hints) -> Sweep | RadiationSweep:
    """`sheets` are texts by name. That of a text file has the name ""."""
    traces, refusals = [], []
    for name, text in sheets.items():
        sheet = f" of sheet {quoted(name)}" * bool(name)
        try:
            found = _traces(text, inner_suffix(path), hints)
        except InputError as error:
            kind = NoSweep if isinstance(error, NoSweep) else InputError
            refusals.append(kind(f"in sheet {quoted(name)}, " * bool(name) + str(error)))
            continue
        traces += [replace(trace, label=trace.label + sheet) for trace in found]
    if not traces and not refusals:
        raise NoSweep(
            "it is not a result, a pattern, or a table with a column of frequencies and one of "
            "S11, return loss, VSWR, impedance, axial ratio or gain. If it is such a table, give "
            'each column a heading, such as "Frequency (MHz)" and "S11 (dB)".'
        )
    if not traces:
        raise min(refusals, key=lambda error: isinstance(error, NoSweep))
    notes = [f"A sheet is left out: {refusal}" for refusal in refusals]
    return _chosen([replace(one, notes=one.notes + notes) for one in traces], path.name, hints)


def _chosen(traces: list[Trace], name: str, hints: Hints) -> Sweep | RadiationSweep:
    """A file with a reflection is a sweep of that, and its far field comes with it."""
    radiated = [trace for trace in traces if trace.radiated]
    complete = [trace for trace in traces if not trace.radiated and is_complete(trace)]
    if not radiated and not complete:
        error = Unclear(
            f"it holds only {listed(one.label for one in traces)}, and no magnitude of S11."
        )
        raise error.advised(traces[0].beside)
    if not radiated:
        return chosen_sweep(complete, name, hints)
    reflections = [
        one
        for one in complete
        if one.is_named and is_reflection(one.parameter or "S11") and not is_filler(one)
    ]
    by_name = hints.trace if hints.trace and not hints.trace.isdigit() else None
    is_of_radiated = bool(by_name and matching(radiated, by_name))
    if not (reflections or (hints.parameter and complete)) or (
        by_name and is_of_radiated and not matching(complete, by_name)
    ):
        return radiation_of(radiated, name, hints)
    sweep = chosen_sweep([one for one in complete if one.is_named] or complete, name, hints)
    try:
        radiation = radiation_of(
            radiated, name, replace(hints, trace=by_name if is_of_radiated else None)
        )
    except InputError:
        left_out = (
            f"{listed(one.label for one in radiated)} cannot be read beside S11 as it stands. "
            "Choose it with --trace and a part of its name."
        )
        return replace(sweep, notes=(*sweep.notes, left_out))
    own = tuple(note for note in radiation.notes if note not in sweep.notes)
    return replace(sweep, radiation=replace(radiation, notes=own))


def _traces(text: str, suffix: str, hints: Hints) -> list[Trace]:
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"it has more than {MOST_ROWS} lines, the limit. Export fewer points.")
    text, was_cut = cells.without_cut_number(cells.plain(text))
    traces = citi_traces(text) or _touchstone_traces(text, suffix)
    notes = ["The last line is incomplete, and is left out."] * was_cut
    if traces and hints.roles:
        notes.append("The format says what the columns hold, so --quantity is not used.")
    traces = traces or traces_of(
        [as_exported(table, hints) for table in find_tables(text)], hints.roles
    )
    return [replace(trace, notes=trace.notes + notes) for trace in traces]


def _touchstone_traces(text: str, suffix: str) -> list[Trace]:
    if not (file := read_touchstone(text, suffix)):
        return []
    traces = []
    for to, source in np.ndindex(file.s.shape[1:]):
        name, s = parameter_name(to + 1, source + 1), file.s[:, to, source]
        columns, ohms = {Role.RE: s.real, Role.IM: s.imag}, file.reference_ohm[:, source]
        traces.append(Trace(name, name, file.frequency, file.unit, columns, ohms, file.notes))
    return traces
