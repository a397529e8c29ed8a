"""Reading a sweep from a file of any kind, which its content decides."""

from dataclasses import replace
from pathlib import Path

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps import cells
from fdtdgnss.measured.sweeps.choice import chosen_sweep
from fdtdgnss.measured.sweeps.citi import citi_traces
from fdtdgnss.measured.sweeps.columns import traces_of
from fdtdgnss.measured.sweeps.sweep import Sweep
from fdtdgnss.measured.sweeps.tables import find_tables
from fdtdgnss.measured.sweeps.touchstone import touchstone_traces
from fdtdgnss.measured.sweeps.trace import Hints, Trace, quoted
from fdtdgnss.measured.sweeps.workbook import sheets_of


def read_sweep(path: Path, text: str | None, hints: Hints) -> Sweep:
    """`text` is the file's, or None for a workbook."""
    try:
        traces = (
            _workbook_traces(path, hints) if text is None else _traces(text, path.suffix, hints)
        )
        if not traces:
            raise InputError(
                "it is no result, no pattern, and no table with a column of frequencies and one "
                "of S11, return loss, VSWR or impedance. If it is such a table, give the first "
                'column a heading such as "Frequency (MHz)", and name the others with --quantity.'
            )
        return chosen_sweep(traces, path.name, hints)
    except InputError as error:
        raise InputError(f"Cannot read {path}: {error}") from None


def _traces(text: str, suffix: str, hints: Hints) -> list[Trace]:
    text, was_cut = cells.without_cut_number(cells.plain(text))
    traces = citi_traces(text) or touchstone_traces(text, suffix)
    notes = ["The last line is incomplete, and is left out."] * was_cut
    if traces and hints.roles:
        notes.append("The format says what the columns hold, so --quantity is not used.")
    traces = traces or traces_of(find_tables(text), hints.roles)
    return [replace(trace, notes=trace.notes + notes) for trace in traces]


def _workbook_traces(path: Path, hints: Hints) -> list[Trace]:
    traces, refusals = [], []
    sheets = sheets_of(path)
    for name, text in sheets.items():
        try:
            found = _traces(text, "", hints)
        except InputError as error:
            refusals.append(f"in sheet {quoted(name)}, {error}")
            continue
        traces += [
            replace(trace, label=f"{trace.label} of sheet {quoted(name)}") for trace in found
        ]
    if refusals and not traces:
        raise InputError(refusals[0])
    notes = [f"A sheet is left out: {refusal}" for refusal in refusals]
    return [replace(trace, notes=trace.notes + notes) for trace in traces]
