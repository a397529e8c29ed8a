"""Which of a file's traces is the antenna's reflection."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.headings import PHASES, SIZES, Role, is_reflection
from fdtdgnss.measured.sweeps.impedances import terminated
from fdtdgnss.measured.sweeps.reflection import is_filler, runs_of, sweep_of
from fdtdgnss.measured.sweeps.sweep import Sweep
from fdtdgnss.measured.sweeps.trace import Hints, Trace, listed

_SAME_MAGNITUDE = 0.01  # as far as the rounding of a VSWR or of decibels goes


def chosen_sweep(traces: list[Trace], name: str, hints: Hints) -> Sweep:
    """Each of `traces` is complete."""
    notes: list[str] = []
    measured = _measured(terminated(traces, hints.impedance), hints, notes)
    candidates = [run for one in _of_parameter(measured, hints, notes) for run in runs_of(one)]
    if hints.trace is not None and not hints.parameter and not matching(candidates, hints.trace):
        # It may be another port's.
        others = [one for one in measured if one.parameter != candidates[0].parameter]
        candidates += [one for one in others if is_reflection(one.parameter or "S11")]
        notes.clear()
    among, candidates = candidates, named(candidates, hints, notes)
    trace, sweep = _the_only(candidates, among, name, hints)
    if len(candidates) > 1 or hints.trace is not None:
        notes.append(f"The trace that is read is {trace.label}.")
    if hints.coupling and sweep.s11 is not None:
        notes.append("The phase shows the coupling, so --coupling is not used.")
    return replace(sweep, notes=(*notes, *sweep.notes))


def _measured(traces: list[Trace], hints: Hints, notes: list[str]) -> list[Trace]:
    measured = [trace for trace in traces if not is_filler(trace)]
    fillers = [trace for trace in traces if trace not in measured]
    if not measured:
        raise InputError(
            f"every row of {listed(trace.label for trace in fillers)} has the same number, as an "
            "analyser writes for what it did not measure. Measure S11, and export it again."
        )
    held = {trace.parameter for trace in measured}
    wanted = hints.parameter or "S11"
    if any(trace.parameter == wanted for trace in fillers) and wanted not in held:
        unmeasured = f"{wanted} has the same number in every row, so it was not measured."
        if hints.parameter:
            raise InputError(f"its {unmeasured} {_give(filter(None, held))}")
        notes.append(unmeasured)
    return measured


def _give(parameters: Iterable[str]) -> str:
    """Reflections first."""
    ranked = sorted(parameters, key=lambda name: (not is_reflection(name), name))
    return f"Give {listed((f'--parameter {name}' for name in ranked), ' or ')}."


def _of_parameter(traces: list[Trace], hints: Hints, notes: list[str]) -> list[Trace]:
    held = list(dict.fromkeys(trace.parameter or "S11" for trace in traces))
    reflections = [name for name in held if is_reflection(name)]
    if hints.parameter and not any(trace.parameter for trace in traces):
        return [replace(trace, parameter=hints.parameter) for trace in traces]
    if hints.parameter and hints.parameter not in held:
        raise InputError(f"it has no {hints.parameter}. {_give(held)}")
    if not hints.parameter and not reflections:
        raise InputError(
            f"it holds {listed(held)}, a transmission, and no S11. Export the reflection. If "
            f"this is one, measured through a coupler or a bridge, give --parameter {held[0]}."
        )
    if not (hints.parameter or hints.trace) and "S11" not in held and len(reflections) > 1:
        raise InputError(f"it has no S11. {_give(reflections)}")
    wanted = hints.parameter or ("S11" if "S11" in held else reflections[0])
    if not is_reflection(wanted):
        notes.append(f"{wanted} is a transmission. It is treated as a reflection, as asked.")
    elif not hints.parameter and wanted != "S11":
        notes.append(f"The file has no S11, so {wanted} is read.")
    elif not hints.parameter and len(reflections) > 1:
        notes.append(
            f"The file holds {listed(reflections)}. S11 is read; --parameter changes that."
        )
    return [trace for trace in traces if (trace.parameter or "S11") == wanted]


def matching(traces: list[Trace], wanted: str) -> list[Trace]:
    """By number, or by a part of the name."""
    numbers = {str(number): [trace] for number, trace in enumerate(traces, 1)}
    alike = [trace for trace in traces if wanted.casefold() in trace.label.casefold()]
    exact = [trace for trace in alike if f'"{wanted.casefold()}"' in trace.label.casefold()]
    return numbers.get(wanted) or exact or ([] if wanted.isdigit() else alike)


def named(traces: list[Trace], hints: Hints, notes: list[str]) -> list[Trace]:
    """Those that --trace chooses, or all."""
    if hints.trace is None:
        return traces
    if chosen := matching(traces, hints.trace):
        return chosen
    if len(traces) == 1 and Role.OTHER in hints.roles:
        notes.append("--quantity leaves one trace, so --trace is not used.")
        return traces
    raise InputError(f'it has no trace "{hints.trace}". {_choose(traces)}')


def several(traces: list[Trace], among: list[Trace]) -> InputError:
    return InputError(f"it holds {len(traces)} traces. {_choose(traces, among)}")


def _choose(traces: list[Trace], among: list[Trace] | None = None) -> str:
    """The numbers count `among`, which are all that --trace chooses from."""
    options = (f"--trace {(among or traces).index(one) + 1} for {one.label}" for one in traces)
    return f"Give {listed(options, ' or ')}. A part of its name will also do."


def _the_only(
    traces: list[Trace], among: list[Trace], name: str, hints: Hints
) -> tuple[Trace, Sweep]:
    """Columns often give one measurement in several forms. The fullest of them is taken."""
    read: list[tuple[Trace, Sweep]] = []
    for trace in traces:
        try:
            sweep = sweep_of(trace, name, hints)
        except InputError:
            if len(traces) == 1:
                raise
            raise several(traces, among) from None
        if read and not _agree(read[0][1], sweep):
            raise several(traces, among)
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
