"""Reading a sweep from a file of any kind, which its content decides."""

from dataclasses import replace
from pathlib import Path

from fdtdgnss.errors import InputError
from fdtdgnss.measured import cells
from fdtdgnss.measured.sweeps.choice import chosen_sweep
from fdtdgnss.measured.sweeps.citi import citi_traces
from fdtdgnss.measured.sweeps.columns import traces_of
from fdtdgnss.measured.sweeps.exported import as_exported
from fdtdgnss.measured.sweeps.sweep import Sweep
from fdtdgnss.measured.sweeps.tables import MOST_ROWS, find_tables
from fdtdgnss.measured.sweeps.touchstone import touchstone_traces
from fdtdgnss.measured.sweeps.trace import Hints, Trace, quoted


class NoSweep(InputError):
    """The file holds nothing that could be one."""


def read_sweep(path: Path, sheets: dict[str, str], hints: Hints) -> Sweep:
    """`sheets` are texts by name. That of a text file has the name ""."""
    traces, refusals = [], []
    for name, text in sheets.items():
        sheet = f" of sheet {quoted(name)}" * bool(name)
        try:
            found = _traces(text, path.suffix, hints)
        except InputError as error:
            refusals.append(f"in sheet {quoted(name)}, " * bool(name) + str(error))
            continue
        traces += [replace(trace, label=trace.label + sheet) for trace in found]
    if not traces and not refusals:
        raise NoSweep(
            "it is not a result, a pattern, or a table with a column of frequencies and one of "
            "S11, return loss, VSWR or impedance. If it is such a table, give the first column a "
            'heading such as "Frequency (MHz)", and name the others with --quantity.'
        )
    if not traces:
        raise InputError(refusals[0])
    notes = [f"A sheet is left out: {refusal}" for refusal in refusals]
    return chosen_sweep([replace(one, notes=one.notes + notes) for one in traces], path.name, hints)


def _traces(text: str, suffix: str, hints: Hints) -> list[Trace]:
    if "ANTEX VERSION" in text[:200]:
        raise InputError("it is an ANTEX file of phase centres, and not a sweep or a pattern.")
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"it has more than {MOST_ROWS} lines, the limit. Export fewer points.")
    text, was_cut = cells.without_cut_number(cells.plain(text))
    traces = citi_traces(text) or touchstone_traces(text, suffix)
    notes = ["The last line is incomplete, and is left out."] * was_cut
    if traces and hints.roles:
        notes.append("The format says what the columns hold, so --quantity is not used.")
    traces = traces or traces_of(
        [as_exported(table, hints) for table in find_tables(text)], hints.roles
    )
    return [replace(trace, notes=trace.notes + notes) for trace in traces]
