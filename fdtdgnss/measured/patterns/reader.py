"""Reading the patterns in a file of any kind, which its content decides."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns import ffd, ffe, ffs, grasp, layouts, msi, nec, tables
from fdtdgnss.measured.patterns.derive import completed
from fdtdgnss.measured.patterns.pattern import Pattern
from fdtdgnss.measured.patterns.series import Series, with_theta_and_phi
from fdtdgnss.measured.sheets import MOST_COLUMNS, sheets_of

_FORMATS = (ffs, nec, ffd, grasp, msi)  # whose layout is fixed
_START = 20_000  # characters, which show a solver's format
_SAMPLE = 300_000  # characters, which show what a table runs over
_SAME_FREQUENCY = 0.005
_SEVERAL = (
    "The file holds several patterns with no frequency to tell them apart. This is the first."
)


def looks_like_pattern(text: str) -> bool:
    """False for a sweep over frequency."""
    if any(kind.recognises(text[:_START]) for kind in (*_FORMATS, ffe)):
        return True
    try:
        return layouts.holds_angles(
            text if len(text) < _SAMPLE else text[:_SAMPLE].rpartition("\n")[0]
        )
    except InputError:
        return False


def read_patterns(
    path: str | os.PathLike[str],
    *,
    phi: float | None = None,
    columns: str | Sequence[str] | None = None,
) -> list[Pattern]:
    """One for each frequency, lowest first."""
    return [completed(pattern) for pattern in _read(Path(path), phi, columns)]


def read_pattern(
    path: str | os.PathLike[str],
    *,
    frequency: float | None = None,
    phi: float | None = None,
    columns: str | Sequence[str] | None = None,
) -> Pattern:
    """At `frequency`, in MHz, and by default at the file's lowest."""
    if frequency is not None and not 0 < frequency < math.inf:
        raise InputError(f"--frequency is {frequency:g}; it must be above zero, in MHz.")
    patterns = _read(Path(path), phi, columns)
    chosen, known = patterns[0], patterns[0].frequencies_mhz
    span = " to ".join(f"{f:.8g}" for f in sorted({*known[:1], *known[-1:]}))
    if frequency is None:
        if len(patterns) > 1:
            note = f"This is the lowest of {len(known)} frequencies, {span} MHz. See --frequency."
            chosen = replace(chosen, notes=(*chosen.notes, note))
    elif not known:
        if _SEVERAL in chosen.notes:
            raise InputError(
                f"{path} holds several patterns and does not name their frequencies, so "
                "--frequency cannot pick one. Export that frequency alone."
            )
        chosen = replace(chosen, f_mhz=frequency, frequencies_mhz=(frequency,))
    else:
        chosen = min(patterns, key=lambda pattern: abs((pattern.f_mhz or 0) - frequency))
        if abs((chosen.f_mhz or 0) / frequency - 1) > _SAME_FREQUENCY:
            raise InputError(
                f"{path} has no pattern at --frequency {frequency:g} MHz. The nearest is at "
                f"{chosen.f_mhz:.8g} MHz: give --frequency {chosen.f_mhz:.8g}."
            )
    return completed(chosen)


def _read(path: Path, phi: float | None, columns: str | Sequence[str] | None) -> list[Pattern]:
    if phi is not None and not abs(phi) <= 360:
        raise InputError(f"--phi is {phi:g}; it must be from -360 to 360 degrees.")
    names = columns.split(",") if isinstance(columns, str) else columns
    names = None if names is None else [name.strip() for name in names]
    sheets = sheets_of(path)
    text = sheets.get("", "")  # empty for a workbook
    try:
        kind = next((one for one in _FORMATS if one.recognises(text[:_START])), None)
        if kind and (names or phi is not None):
            raise InputError(
                f"its format is {kind.FORMAT}. Leave out --columns and --phi, which are for tables."
            )
        if kind:
            patterns = kind.read(text)
        elif ffe.recognises(text[:_START]):
            patterns = _tables([ffe.with_units(text)], phi, names)
            patterns = [replace(pattern, format=ffe.FORMAT) for pattern in patterns]
        else:
            patterns = _tables([text] if text else _titled(sheets), phi, names)
    except InputError as error:
        raise InputError(f"Cannot read {path}: {error}") from None
    return _by_frequency(patterns, path.name)


def _titled(sheets: dict[str, str]) -> list[str]:
    """Those with a pattern, each with its name as a title."""
    lines = (line for text in sheets.values() for line in text.split("\n"))
    if any(line.count("\t") >= MOST_COLUMNS for line in lines):
        raise InputError(f"a sheet has more than {MOST_COLUMNS} columns, the limit.")
    texts = [f"# {' '.join(name.split())}\n{text}" for name, text in sheets.items()]
    return list(filter(looks_like_pattern, texts)) or texts[:1]


def _tables(texts: list[str], phi: float | None, names: list[str] | None) -> list[Pattern]:
    notes: list[str] = []
    series: list[Series] = []
    for text in texts:
        series += layouts.series_in(text, names, len(texts) > 1, notes)
    if not series:
        raise InputError("no levels against angles were found in it.")
    by_the_user = any("elev" in name.lower() for name in names or ())
    return tables.patterns_of(with_theta_and_phi(series, phi, by_the_user, notes), notes)


def _by_frequency(patterns: list[Pattern], name: str) -> list[Pattern]:
    first: dict[float | None, Pattern] = {}
    for pattern in patterns:
        if earlier := first.get(pattern.f_mhz):
            pattern = replace(earlier, notes=(*earlier.notes, _SEVERAL))
        first[pattern.f_mhz] = pattern
    known = tuple(sorted(f for f in first if f))
    return [
        replace(first[f], name=name, frequencies_mhz=known, notes=(*dict.fromkeys(first[f].notes),))
        for f in (*known, None)
        if f in first
    ]
