"""Tables with one angle down the side and the other along the top.

MVG's SatEnv sets several side by side, and heads each layer with "name=first angle".
"""

import re
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.files import cells
from fdtdgnss.measured.patterns.blocks import number
from fdtdgnss.measured.patterns.headings import (
    ANGLES,
    VALUES,
    Heading,
    conditions,
    parse_heading,
    title_words,
)
from fdtdgnss.measured.patterns.naming import option, renamed
from fdtdgnss.measured.patterns.series import Column, degrees_per_unit
from fdtdgnss.measured.tables import Block

_AXES = (*ANGLES, "frequency")
_BETWEEN_AXES = re.compile(r"[\\/|]|\bvs\b", re.IGNORECASE)
_UNIT = re.compile(r"[(\[](?:db\w*|mm|ns)[)\]]", re.IGNORECASE)
_PARTNER = {"theta": "phi", "phi": "theta", "elevation": "azimuth", "azimuth": "elevation"}


class _Top(NamedTuple):
    """The row that holds the angles of the columns."""

    line: int | None  # in the block's `above`; None if it is the block's first row
    labels: list[str]  # the cells before the angles
    values: np.ndarray  # of one layer
    layers: tuple[str, ...] = ("",)  # what the first angle's cell says of the levels
    is_even: bool = True  # every layer has the same angles


def is_matrix(block: Block, numbers: list[np.ndarray], names: list[str] | None = None) -> bool:
    return _top(block, numbers, names) is not None


def columns_of(
    block: Block,
    numbers: list[np.ndarray],
    names: list[str] | None,
    earlier: Heading,
    notes: list[str],
) -> tuple[list[Column], list[str]]:
    """The columns, as if each had its angle in its heading; and the titles above them.

    Levels that have no name keep that of the `earlier` block.
    """
    top = _top(block, numbers, names)
    assert top is not None
    if not top.is_even:
        raise InputError("its layers have different angles. Export each to a file of its own.")
    titles, below = block.above, []
    if top.line is None:
        numbers = [values[1:] for values in numbers]
    else:
        titles = block.above[: top.line]
        below = [cell for line in block.above[top.line + 1 :] for cell in _cells(line, block)]
    count = len(top.values) * len(top.layers)
    if len(top.labels) > 1 and not _names_an_axis(top.labels[-1]):
        raise InputError(f'"{top.labels[-1]}" along the top of its matrix is not a number.')
    sides = [values for values in numbers[:-count] if not np.isnan(values).all()]

    words = [part for label in top.labels for part in _BETWEEN_AXES.split(label)]
    headings = [parse_heading(word) for word in (*below[: len(numbers) - count], *words)]
    axes = [heading for heading in headings if heading.role in _AXES]
    said = [*below[-1:], *(one.text for one in headings if one.role not in _AXES)]
    if any(top.layers):
        levels = [parse_heading(layer) for layer in top.layers]
    else:
        levels = [_level(said, titles, block, earlier)]
    if names and len(names) != len(sides) + 1 + len(levels):
        raise InputError(f"it is a matrix. {_name_them(len(sides), levels)}.")
    if not (names and all(names[: len(sides) + 1])):
        axes = _with_missing_axes(axes, sides, top.values, conditions("\n".join(titles))[0], notes)
    if len(axes) != len(sides) + 1:
        axes = [Heading("")] * (len(sides) + 1)
    named = renamed([*axes, *levels], names)
    *side_axes, across = named[: len(axes)]
    if not all(axis.role in _AXES for axis in (*side_axes, across)):
        raise InputError(f"the axes of its matrix are not clear. {_name_them(len(sides), levels)}.")

    name, factor = across.role, across.factor
    if name == "frequency":
        name, factor = ("f_mhz", factor) if factor else (name, 1.0)
    values = top.values * (factor or degrees_per_unit(top.values, notes))
    places = product(named[len(axes) :], values)
    # One chamber writes the frequency before the name of the axis.
    before = [number(cell) for cell in top.labels[:-1] if cells.is_number(cell)]
    fixed = {"frequency": before[0]} if before else {}
    columns = [Column(*pair) for pair in zip(side_axes, sides, strict=True)]
    columns += [
        Column(replace(level, fixed=fixed | level.fixed | {name: float(value)}), column)
        for (level, value), column in zip(places, numbers[-count:], strict=True)
    ]
    return columns, titles


def _name_them(sides: int, levels: list[Heading]) -> str:
    before = ["frequency"] * (sides - 1)
    headings = renamed([Heading("")] * (len(before) + 2) + levels, None)
    by_theta, by_phi = (
        option(zip(headings, [*before, *order], strict=False))
        for order in (("theta", "phi"), ("phi", "theta"))
    )
    return f"Name its rows, its columns and, if you wish, its levels: {by_theta} or {by_phi}"


def _layered(line: int, row: list[str]) -> _Top | None:
    """From a row of labels, and then "name=first angle" and the other angles for each layer."""
    words = [n for n, cell in enumerate(row) if not cells.is_number(cell)]
    starts = [n for n in words if "=" in row[n] and cells.is_number(row[n].rpartition("=")[2])]
    if not starts or words[-len(starts) :] != starts or starts[-1] == len(row) - 1:
        return None
    if not any(map(_names_an_axis, row[: starts[0]])):
        return None
    angles = np.array([number(cell.rpartition("=")[2]) for cell in row[starts[0] :]])
    first, *others = np.split(angles, np.array(starts[1:], int) - starts[0])
    layers = tuple(row[n].rpartition("=")[0] for n in starts)
    is_even = all(np.array_equal(first, other) for other in others)
    return _Top(line, row[: starts[0]], first, layers, is_even)


def theta_and_phi(first: np.ndarray, second: np.ndarray) -> tuple[str, str] | None:
    """Their names, if one lies between the poles and the other goes beyond a half turn."""
    for names, theta, phi in ((("theta", "phi"), first, second), (("phi", "theta"), second, first)):
        if np.nanmin(theta) >= 0 and np.nanmax(theta) <= 180 and 180 < np.nanmax(phi) <= 360:
            return names if np.nanmin(phi) >= 0 else None
    return None


def _names_an_axis(label: str) -> bool:
    return any(parse_heading(word).role in _AXES for word in _BETWEEN_AXES.split(label))


def _cells(line: str, block: Block) -> list[str]:
    row = cells.split(line.lstrip("#%! "), block.separator)
    while row and not row[-1]:
        row.pop()
    return row


def _top(block: Block, numbers: list[np.ndarray], names: list[str] | None) -> _Top | None:
    for line in range(len(block.above) - 1, max(len(block.above) - 3, -1), -1):
        row = _cells(block.above[line], block)
        if len(row) == len(numbers) and (layered := _layered(line, row)):
            return layered
        count = next((n for n, cell in enumerate(reversed(row)) if not cells.is_number(cell)), 0)
        labels, angles = row[: len(row) - count], row[len(row) - count :]
        words = [part for label in labels for part in _BETWEEN_AXES.split(label)]
        fits = len(row) == len(numbers) or (
            block.separator == " " and len(angles) + 1 == len(numbers)
        )
        if fits and 1 < len(angles) < len(numbers):
            roles = {parse_heading(word).role for word in words}
            values = np.array([number(cell) for cell in angles])
            if roles & set(ANGLES) or ("frequency" in roles and _are_angles(values)):
                return _Top(line, [" ".join(labels)] if block.separator == " " else labels, values)

    # With no name in the corner, the top row has passed for data.
    filled = [n for n, values in enumerate(numbers) if not np.isnan(values).all()]
    if len(filled) < 4 or len(block.rows) < 3:
        return None
    row, side = block.rows[0], numbers[filled[0]]
    if block.separator == " " and len(row) + 1 == len(numbers) == len(block.rows[1]):
        values = np.array([number(cell) for cell in row])
    elif np.isnan(side[0]) or (names and len(names) == 3):
        values = np.array([column[0] for column in numbers[filled[0] + 1 :]])
    else:
        return None
    corner = [cell for cell in row[: len(numbers) - len(values)] if not cells.is_number(cell)]
    is_axis = _are_angles(values) and _is_monotonic(side[1:]) and np.abs(side[1:]).max() <= 360
    return _Top(None, corner, values) if is_axis else None


def _is_monotonic(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def _are_angles(values: np.ndarray) -> bool:
    return _is_monotonic(values) and values.min() <= 0 and np.abs(values).max() <= 360


def _with_missing_axes(
    axes: list[Heading],
    sides: list[np.ndarray],
    across: np.ndarray,
    stated: dict[str, float],
    notes: list[str],
) -> list[Heading]:
    """`stated` is what the titles hold fixed."""
    if not axes and len(sides) == 1 and (order := theta_and_phi(sides[0], across)):
        notes.append(f"The matrix's rows are taken as {order[0]}, and its columns as {order[1]}.")
        return [parse_heading(name) for name in order]
    if not axes or len(axes) != len(sides):
        return axes
    angles = [axis.role for axis in axes if axis.role in ANGLES]
    if angles and (len(angles) == 2 or np.abs(across).max() > 360):
        return [*axes, parse_heading("frequency")]
    if angles and across.min() > 0 and np.ptp(across) < 6.3 and np.abs(sides[-1]).max() > 6.3:
        return axes  # GHz, or a numbering
    angles += [name for name in stated if name in ANGLES]
    name = _PARTNER.get(angles[0], "phi") if angles else "theta"
    notes.append(f"The numbers along the top of the matrix are taken as {name}.")
    return [*axes, parse_heading(name)]


def _says_what(title: Heading) -> bool:
    """A title's "real" or "time" may be mere words, but not beside a polarisation or a unit."""
    if title.role in ("re", "im"):
        return title.polarisation is not None
    if title.role == "other":
        return title.quantity is None and bool(_UNIT.search(title.text))
    return title.role in VALUES


def _level(said: list[str], titles: list[str], block: Block, earlier: Heading) -> Heading:
    """From the matrix's own labels, then from the last title, then from the block before."""
    words = [cell for line in titles[-1:] for cell in _cells(line, block)]
    title = " ".join(word for word in words if parse_heading(word).role != "frequency")
    own = " ".join(word for word in said if word and not cells.is_number(word))
    level = parse_heading(f"{own} {title_words(title)}".strip())
    if not _says_what(level):
        level = parse_heading(own)
    if not _says_what(level):
        return replace(earlier, role=earlier.role or "level", fixed={})
    return replace(level, polarisation=level.polarisation or earlier.polarisation, fixed={})
