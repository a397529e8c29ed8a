"""From a trace, in whatever quantity and order it was saved, to a sweep of S11."""

from dataclasses import replace

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps import guesses
from fdtdgnss.measured.sweeps.guesses import Unclear
from fdtdgnss.measured.sweeps.headings import PHASES, SIZES, Role
from fdtdgnss.measured.sweeps.sweep import Sweep
from fdtdgnss.measured.sweeps.trace import Hints, Trace

USUAL_OHM = 50.0

_LARGEST_S11 = 100.0
_SHORTEST_RUN = 5
_FILLER_DB = -80.0  # or lower: analysers write -100, -200 and the like


def is_complete(trace: Trace) -> bool:
    """A phase or a real part alone does not give the size of a reflection."""
    roles = set(trace.columns)
    if len(roles) == 2 or roles & set(SIZES):
        return True
    return not roles & set(PHASES) and np.iscomplexobj(*trace.columns.values())


def is_filler(trace: Trace) -> bool:
    """What an analyser writes in every row for a parameter that it did not measure."""
    rows = np.isfinite(trace.frequency)
    levels = []
    for role, column in trace.columns.items():
        values = np.unique(column[rows & ~np.isnan(column)])
        if role in PHASES:
            continue
        if rows.sum() < 2 or not len(values):
            return False
        is_nothing = np.abs(values).max() <= 10 ** (_FILLER_DB / 20)
        is_mark = len(values) == 1 and (values[0] == 1 or values[0].real <= _FILLER_DB)
        levels.append(is_nothing or is_mark or (role is Role.R and list(values) == [USUAL_OHM]))
    return bool(levels) and all(levels)


def runs_of(trace: Trace) -> list[Trace]:
    """Sweeps over the same band that follow each other in the same columns, each by itself."""
    rows = np.flatnonzero(np.isfinite(trace.frequency))
    steps = np.diff(trace.frequency[rows])
    backwards = steps < 0 if np.sum(steps > 0) >= np.sum(steps < 0) else steps > 0
    if not 0 < backwards.sum() < len(rows) / _SHORTEST_RUN:
        return [trace]
    runs = np.split(rows, np.flatnonzero(backwards) + 1)
    first, second = (trace.frequency[run] for run in runs[:2])
    shared = min(first.max(), second.max()) - max(first.min(), second.min())
    if (
        min(len(first), len(second)) < _SHORTEST_RUN
        or shared < min(np.ptp(first), np.ptp(second)) / 2
    ):
        return [trace]
    return [
        replace(
            trace,
            label=f"{trace.label}, sweep {number}",
            frequency=trace.frequency[run],
            columns={role: values[run] for role, values in trace.columns.items()},
            reference_ohm=None if trace.reference_ohm is None else trace.reference_ohm[run],
        )
        for number, run in enumerate(runs, 1)
    ]


def sweep_of(trace: Trace, name: str, hints: Hints) -> Sweep:
    try:
        return _sweep(trace, name, hints)
    except Unclear as error:
        raise error.advised(trace.beside) from None


def _sweep(trace: Trace, name: str, hints: Hints) -> Sweep:
    notes, is_named = list(trace.notes), trace.is_named or bool(hints.parameter)
    rows = np.isfinite(trace.frequency)
    if not rows.any():
        raise InputError("its frequencies are not numbers.")
    # A row of totals or a footnote must not take part in a guess.
    columns = {role: np.where(rows, values, np.nan) for role, values in trace.columns.items()}
    with np.errstate(all="ignore"):
        values, is_impedance = _values(columns, is_named, notes)
        # Touchstone always has a reference, and leaves no doubt about what it holds.
        if is_named and trace.reference_ohm is None and not set(columns) & set(PHASES):
            is_impedance = is_impedance or _is_in_ohms(values, notes)
        values, reference = _referred(
            values, is_impedance, trace.reference_ohm, hints.impedance, notes
        )
    usable = rows & np.isfinite(values) & np.isfinite(reference)
    if not usable.all():
        notes.append(f"Rows without a number are left out: {np.sum(~usable)} of {len(usable)}.")
    if usable.sum() < 2:
        raise InputError("it has fewer than 2 rows with numbers in them, and a sweep needs more.")
    f, values, reference = trace.frequency[usable], values[usable], reference[usable]
    size = np.abs(values)
    if np.median(size) > 2 or size.max() > _LARGEST_S11:
        raise Unclear(f"|S11| would reach {size.max():.4g}, and an antenna's stays below 1.")
    f = guesses.in_mhz(f, trace.unit, hints.unit, notes)
    order = ascending(f, values, notes)
    if not is_named and not is_impedance:
        if not guesses.is_like_a_reflection(size[order]):
            raise Unclear(
                f"nothing in it says that {trace.label} is a reflection, and it does not dip from "
                "near 0 dB as one does."
            )
        notes.append("The file does not name S11. It is taken for that, as it dips from near 0 dB.")
    notes = list(dict.fromkeys(notes))
    return Sweep(
        name,
        f[order],
        values[order],
        reference[order],
        tuple(notes),
        trace.parameter or "S11",
        hints.coupling,
    )


def _referred(
    values: np.ndarray,
    is_impedance: bool,
    stated: np.ndarray | None,
    wanted: float | None,
    notes: list[str],
) -> tuple[np.ndarray, np.ndarray]:
    """S11, and the impedance that it is referred to."""
    reference = np.full(len(values), wanted or USUAL_OHM) if wanted or stated is None else stated
    if stated is None and not wanted and np.iscomplexobj(values):
        notes.append(
            f"The file gives no reference impedance. {USUAL_OHM:g} Ω is taken; "
            "--impedance changes that."
        )
    if is_impedance:
        return (values - reference) / (values + reference), reference
    if stated is None or np.array_equal(stated, reference, equal_nan=True):
        return values, reference
    if not np.iscomplexobj(values):
        raise InputError(
            f"it is referred to {stated[0]:g} Ω, and without a phase that cannot be changed. "
            "Leave out --impedance."
        )
    notes.append(f"S11 is renormalised from the file's reference impedance to {wanted:g} Ω.")
    step = (reference - stated) / (reference + stated)
    return (values - step) / (1 - step * values), reference


def _values(
    columns: dict[Role, np.ndarray], is_named: bool, notes: list[str]
) -> tuple[np.ndarray, bool]:
    """And whether they are an impedance."""
    if Role.R in columns and Role.X in columns:
        return columns[Role.R] + 1j * columns[Role.X], True
    if Role.RE in columns and Role.IM in columns:
        return columns[Role.RE] + 1j * columns[Role.IM], False
    role = next(role for role in columns if role not in PHASES)
    values = columns[role]
    if np.iscomplexobj(values):
        return values, role is Role.Z
    size = values if role is Role.Z else _magnitude(role, values, is_named, notes)
    for kind in set(columns) & set(PHASES):
        phase = columns[kind].real
        if not np.nan_to_num(phase).any():
            notes.append("The phases are all zero or missing, so only the magnitude is read.")
            break
        unit = guesses.role_of_phase(phase, notes) if kind is Role.PHASE else kind
        return size * np.exp(
            1j * (np.radians(phase) if unit is Role.DEG else phase)
        ), role is Role.Z
    if role is Role.Z:
        raise InputError("it holds |Z| without a phase, which does not give S11. Export S11.")
    return size, False


def impedance_of(trace: Trace) -> np.ndarray | None:
    """None if its columns give no complex impedance."""
    try:
        values, is_impedance = _values(trace.columns, True, [])
    except InputError:
        return np.zeros(len(trace.frequency)) if is_filler(trace) else None
    return values if is_impedance else None


def _is_in_ohms(values: np.ndarray, notes: list[str]) -> bool:
    finite = values[np.isfinite(values) & np.iscomplexobj(values)]
    if not len(finite) or np.median(np.abs(finite)) < 5 or np.mean(finite.real > 0) < 0.9:
        return False
    notes.append("The values are too large for S11. They are read as an impedance in Ω.")
    return True


def _magnitude(role: Role, values: np.ndarray, is_named: bool, notes: list[str]) -> np.ndarray:
    finite = values[np.isfinite(values)]
    if not len(finite):
        return values
    if role is Role.LEVEL:
        role = guesses.role_of_size(values, notes)
    low, high = finite.min(), finite.max()
    if role is Role.VSWR:
        # Where |S11| is a little above 1, an analyser's VSWR is large and negative.
        if np.any((finite > -5) & (finite < 0.99)):
            raise Unclear(f"a VSWR is at least 1, and its values go down to {low:.4g}.")
        return np.abs(1 - 2 / (values + 1))
    if role is Role.MAG:
        if low < 0:
            raise Unclear(f"a magnitude is at least 0, and its values go down to {low:.4g}.")
        return values
    is_loss = high > -low and (role is Role.RL or (high > 1 and low > -1))
    if high > -low and not is_named:
        raise Unclear(f"it does not say what its decibels, {low:.4g} to {high:.4g}, are of.")
    if is_loss and role is Role.DB:
        notes.append(
            "The decibels are positive, so they are read as return loss: S11 is their negative."
        )
    if role is Role.RL and not is_loss:
        notes.append("The return loss is negative, so it is read as S11 in dB.")
    return 10 ** ((-values if is_loss else values) / 20)


def ascending(f: np.ndarray, values: np.ndarray, notes: list[str]) -> np.ndarray:
    """The rows to keep, in order."""
    _, order, group = np.unique(f, return_index=True, return_inverse=True)
    conflicts = np.sum(values != values[order][group])
    if conflicts > max(2, len(f) / 10) or len(order) < 2:
        raise InputError(
            f"its {len(f)} rows have only {len(order)} different frequencies. If a spreadsheet "
            "rounded them, export the sweep again with all digits."
        )
    if len(order) < len(f):
        notes.append(
            f"Rows that repeat a frequency are left out: {len(f) - len(order)} of {len(f)}."
        )
    return order
