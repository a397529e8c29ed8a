"""Which of a file's traces is the antenna's reflection."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.headings import PHASES, SIZES, is_reflection
from fdtdgnss.measured.sweeps.reflection import is_complete, runs_of, sweep_of
from fdtdgnss.measured.sweeps.sweep import Sweep
from fdtdgnss.measured.sweeps.trace import Hints, Trace

_MOST_LISTED = 12
_SAME_MAGNITUDE = 0.01  # as far as the rounding of a VSWR or of decibels goes


def chosen_sweep(traces: list[Trace], name: str, hints: Hints) -> Sweep:
    complete = [trace for trace in traces if is_complete(trace)]
    if not complete:
        raise InputError(
            f"it holds only {_listed(trace.label for trace in traces)}, and no magnitude of S11. "
            "Export that too, or name the columns with --quantity."
        )
    notes: list[str] = []
    candidates = [run for trace in _of_parameter(complete, hints, notes) for run in runs_of(trace)]
    if hints.trace is not None:
        candidates = _named(candidates, hints.trace)
    trace, sweep = _the_only(candidates, name, hints)
    if len(candidates) > 1 or hints.trace is not None:
        notes.append(f"The trace that is read is {trace.label}.")
    if hints.coupling and sweep.s11 is not None:
        notes.append("The phase shows the coupling, so --coupling is not used.")
    return replace(sweep, notes=(*notes, *sweep.notes))


def _of_parameter(traces: list[Trace], hints: Hints, notes: list[str]) -> list[Trace]:
    held = list(dict.fromkeys(trace.parameter or "S11" for trace in traces))
    reflections = [name for name in held if is_reflection(name)]
    if hints.parameter and not any(trace.parameter for trace in traces):
        return [replace(trace, parameter=hints.parameter) for trace in traces]
    if hints.parameter and hints.parameter not in held:
        raise InputError(f"it has no {hints.parameter}. --parameter may be {_listed(held)}.")
    if not hints.parameter and not reflections:
        raise InputError(
            f"it holds {_listed(held)}, a transmission, and no S11. Export the reflection. If "
            f"this is one, measured through a coupler or a bridge, give --parameter {held[0]}."
        )
    if not hints.parameter and "S11" not in held and len(reflections) > 1:
        raise InputError(f"it has no S11. Choose from {_listed(reflections)} with --parameter.")
    wanted = hints.parameter or ("S11" if "S11" in held else reflections[0])
    if not is_reflection(wanted):
        notes.append(f"{wanted} is a transmission. It is treated as a reflection, as asked.")
    elif not hints.parameter and wanted != "S11":
        notes.append(f"The file has no S11, so {wanted} is read.")
    elif not hints.parameter and len(reflections) > 1:
        notes.append(
            f"The file holds {_listed(reflections)}. S11 is read; --parameter changes that."
        )
    return [trace for trace in traces if (trace.parameter or "S11") == wanted]


def _named(traces: list[Trace], wanted: str) -> list[Trace]:
    numbers = {str(number): [trace] for number, trace in enumerate(traces, 1)}
    named = [trace for trace in traces if wanted.casefold() in trace.label.casefold()]
    exact = [trace for trace in named if f'"{wanted.casefold()}"' in trace.label.casefold()]
    chosen = numbers.get(wanted) or exact or ([] if wanted.isdigit() else named)
    if not chosen:
        raise InputError(f'it has no trace "{wanted}". --trace may be {_numbered(traces)}.')
    return chosen


def _the_only(traces: list[Trace], name: str, hints: Hints) -> tuple[Trace, Sweep]:
    """Columns often give one measurement in several forms. The fullest of them is taken."""
    several = InputError(
        f"it holds {len(traces)} traces: {_numbered(traces)}. Choose one by its number or a part "
        "of its name, as in --trace 1."
    )
    read: list[tuple[Trace, Sweep]] = []
    for trace in traces:
        try:
            sweep = sweep_of(trace, name, hints)
        except InputError:
            if len(traces) == 1:
                raise
            raise several from None
        if read and not _agree(read[0][1], sweep):
            raise several
        read.append((trace, sweep))

    def fullness(pair: tuple[Trace, Sweep]) -> tuple[bool, bool]:
        # A phase beside R and X may be the impedance's.
        return pair[1].s11 is not None, not set(pair[0].columns) & {*PHASES, *SIZES}

    return max(read, key=fullness)


def _agree(one: Sweep, other: Sweep) -> bool:
    _, mine, theirs = np.intersect1d(one.frequency_mhz, other.frequency_mhz, return_indices=True)
    if len(mine) < 0.9 * max(len(one.values), len(other.values)):
        return False
    # A large VSWR is often capped.
    sizes = np.minimum([one.magnitude[mine], other.magnitude[theirs]], 0.9)
    return bool(np.abs(sizes[0] - sizes[1]).max() <= _SAME_MAGNITUDE)


def _numbered(traces: list[Trace]) -> str:
    return _listed(f"{number} = {trace.label}" for number, trace in enumerate(traces, 1))


def _listed(names: Iterable[str]) -> str:
    every = list(names)
    return ", ".join(every[:_MOST_LISTED]) + " and more" * (len(every) > _MOST_LISTED)
