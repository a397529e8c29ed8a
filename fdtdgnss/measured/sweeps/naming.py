"""What the columns after a frequency hold: as the user tells, or as the file names them.

A heading that names anything unknown is never taken for a reflection. One that names nothing,
such as "dB" or "Formatted Data", may be one: the lines above it or its values must then show that.
"""

import re
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from fdtdgnss.measured.sweeps.far_field import radiated_in
from fdtdgnss.measured.sweeps.guesses import Unclear, roles_of_pair
from fdtdgnss.measured.sweeps.headings import (
    AXIAL_RATIO,
    SIZES,
    Radiated,
    Role,
    names_reflection,
    role_of,
    unknown_words,
)
from fdtdgnss.measured.sweeps.trace import NoSweep, listed, quoted

_FORMAT_SETTING = re.compile(
    r"\W*(?:(?:data|y|y.axis|trace) ?(?:unit|format)|format|graph type"
    r"|meas\w*\.?(?: mode| type)?)\b(.+)",
    re.I,
)
_OTHER_SUBJECT = re.compile(
    r"(?<![a-z])(axial.?ratio|AR|(?<!if )gain|dbic?|[rl]hcp|directivity|efficiency|group.?delay"
    r"|insertion.?loss|isolation|transmission(?! line)|noise.?figure)(?![a-z])",
    re.I,
)
_REFLECTION_SUBJECT = re.compile(r"return.?loss|reflection|\bv?swr\b", re.I)
_NAMELESS = re.compile(r"((formatted )?data|value|y|col(umn)?)? ?\d*", re.I)
_VAGUE = (Role.UNKNOWN, Role.LEVEL)


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    place: int
    role: Role
    values: np.ndarray
    parameter: str | None
    radiated: Radiated | None = None
    is_named: bool = True  # as a reflection

    @property
    def label(self) -> str:
        return quoted(self.heading) if self.heading else f"column {self.place + 1}"


def as_told(
    group: list[Column], told: tuple[Role | Radiated, ...], notes: list[str]
) -> list[Column]:
    """The columns that are of these kinds already, or else the first ones."""
    fitting = [[column for column in group if _fits(column, one)] for one in told]
    if Role.OTHER not in told and all(fitting) and not _overlap(fitting):
        pairs = [(column, one) for one, own in zip(told, fitting, strict=True) for column in own]
        pairs.sort(key=lambda pair: pair[0].place)
    elif len(told) > len(group):
        raise Unclear(
            f"--quantity names {len(told)} columns, and it has {len(group)} after the frequency."
        )
    else:
        # Columns of one kind, with names of their own, are several traces.
        kinds = {(one.role, one.radiated and one.radiated.quantity) for one in group}
        repeats = len(kinds) == 1 and len({one.heading for one in group}) > 1
        repeats = repeats and len(group) % len(told) == 0 and Role.OTHER not in told
        pairs = list(zip(group, cycle(told) if repeats else told, strict=False))
    columns = [_told(column, one) for column, one in pairs if one is not Role.OTHER]
    notes += [
        f"{column.label} is read as a reflection, as --quantity says."
        for column, one in pairs
        if column.radiated and isinstance(one, Role) and one is not Role.OTHER
    ]
    return columns


def _fits(column: Column, told: Role | Radiated) -> bool:
    if isinstance(told, Role):
        return column.role is told and not _is_unknown(column, set())
    own = column.radiated
    if own is None or (own.quantity == AXIAL_RATIO) != (told.quantity == AXIAL_RATIO):
        return False
    is_hand = own.polarisation == "circular" and told.polarisation != "total"
    return own.quantity != "directivity" and (
        is_hand or own.polarisation in (None, told.polarisation)
    )


def _overlap(fitting: list[list[Column]]) -> bool:
    return len({one.place for own in fitting for one in own}) < sum(map(len, fitting))


def _told(column: Column, told: Role | Radiated) -> Column:
    if isinstance(told, Role):
        return replace(column, role=told, radiated=None)
    # The heading still gives the direction, and the scale unless the user does.
    own = column.radiated or told
    scale = told.scale or own.scale or "db"
    radiated = replace(own, quantity=told.quantity, polarisation=told.polarisation, scale=scale)
    return replace(column, role=Role.RADIATED, radiated=radiated)


def as_written(
    group: list[Column], above: list[str], parameter: str | None, notes: list[str]
) -> list[Column]:
    """The columns that can be read. `parameter` is one that the lines above name."""
    group = [column for column in group if column.role is not Role.REFERENCE]
    # "Old S11" vouches for the word in "Old phase".
    known = {word for one in group if _is_named(one) for word in unknown_words(one.heading)}
    unknown = [one for one in group if _is_unknown(one, known) or _is_derived(one, group)]
    radiated = [one for one in group if one.radiated]
    rest = [one for one in group if one.role is not Role.OTHER and one not in unknown + radiated]
    if not any(map(_is_named, rest)):
        subject = next(filter(_OTHER_SUBJECT.search, map(str.strip, reversed(above))), None)
        is_reflection = bool(parameter or any(map(_REFLECTION_SUBJECT.search, above)))
        if radiated or (unknown and not is_reflection):
            unknown, rest = unknown + rest, []
        elif rest and subject and not is_reflection:
            return _as_titled(rest, subject, notes)
        rest = [replace(one, is_named=is_reflection and not subject) for one in rest]
    else:
        rest = [replace(one, is_named=not _is_ambiguous(one)) for one in rest]
    columns = _reflections(rest, above, unknown, notes) + radiated
    labels = listed(one.label for one in group)
    if not columns and unknown:
        raise Unclear(f"it holds {labels}, and no heading names S11, an axial ratio or a gain.")
    if not columns and group:
        raise NoSweep(
            f"it holds {labels} against frequency, and no S11, axial "
            "ratio or gain. Export one of those."
        )
    if unknown:
        labels = listed(one.label for one in unknown)
        notes.append(f"Columns of an unknown kind are left out: {labels}.")
    return columns


def _is_named(column: Column) -> bool:
    if column.role in (Role.OTHER, Role.RADIATED):
        return False
    return column.role is Role.VSWR or names_reflection(column.heading)


def _is_unknown(column: Column, known: set[str]) -> bool:
    if column.role in (Role.OTHER, Role.RADIATED) or _is_named(column):
        return False
    return bool(unknown_words(column.heading) - known)


def _is_ambiguous(column: Column) -> bool:
    """ "S11 with lid" is a reflection, and "S11 slope" is not: neither names a form."""
    return column.role in _VAGUE and bool(unknown_words(column.heading))


def _is_derived(column: Column, group: list[Column]) -> bool:
    """Ambiguous, beside a column that gives the same parameter in so many words."""
    return _is_ambiguous(column) and any(
        one.parameter == column.parameter
        and _is_named(one)
        and one.role not in _VAGUE
        and not unknown_words(one.heading)
        for one in group
    )


def _as_titled(columns: list[Column], title: str, notes: list[str]) -> list[Column]:
    """A title names a lone column that has only a unit, if it names one thing."""
    column, *others = columns
    subjects = {found.lower()[0] == "a" for found in _OTHER_SUBJECT.findall(title)}
    radiated = radiated_in(f"{title} {column.heading}")
    # A line with a number after the name is a setting, such as the gain of a horn.
    is_setting = re.search(r"\d\s*db", title, re.I)
    if others or column.role is not Role.DB or len(subjects) > 1 or is_setting or not radiated:
        raise Unclear(f"its columns name no quantity, and a line above says {quoted(title)}.")
    notes.append(f"The quantity is that of the line {quoted(title)}.")
    return [replace(column, role=Role.RADIATED, radiated=radiated)]


def _reflections(
    group: list[Column], above: list[str], unknown: list[Column], notes: list[str]
) -> list[Column]:
    """With the forms that the settings and the values add. Others join `unknown`."""
    # An analyser fills the second column of a scalar format with zeros.
    group = group[:1] + [
        one
        for one in group[1:]
        if one.role not in _VAGUE or one.parameter or np.nan_to_num(one.values).any()
    ]
    settings = [role_of(found[1]) for line in above if (found := _FORMAT_SETTING.match(line))]
    stated = {role for role in settings if role not in _VAGUE}
    stated -= {Role.DB} if Role.RL in stated else set()
    if len(group) == 1 and group[0].role in _VAGUE and len(stated) == 1:
        role = stated.pop()
        return [] if role is Role.OTHER else [replace(group[0], role=role)]
    if len(group) == 2 and group[1].role in _VAGUE:
        first, second = group
        is_pair = second.heading == first.heading or _NAMELESS.fullmatch(second.heading)
        if is_pair and first.role in (*_VAGUE, *SIZES):
            pair = roles_of_pair(first.role, first.values, second.values, notes)
            return [replace(one, role=role) for one, role in zip(group, pair, strict=True)]
    if known := [column for column in group if column.role is not Role.UNKNOWN]:
        unknown += [column for column in group if column not in known]
        return known
    if len(group) > 2 and all(_NAMELESS.fullmatch(column.heading) for column in group):
        raise Unclear(f"it does not say what the {len(group)} columns after the frequency hold.")
    return [replace(column, role=Role.LEVEL) for column in group]
