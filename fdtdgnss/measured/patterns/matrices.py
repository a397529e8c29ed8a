"""Tables with one angle down the side and the other along the top."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured import cells
from fdtdgnss.measured.patterns.blocks import Block, number
from fdtdgnss.measured.patterns.headings import ANGLES, Heading, parse_heading, title_words
from fdtdgnss.measured.patterns.series import Column, degrees_per_unit

_AXES = (*ANGLES, "frequency")
_BETWEEN_AXES = re.compile(r"[\\/|]|\bvs\b", re.IGNORECASE)
_PARTNER = {"theta": "phi", "phi": "theta", "elevation": "azimuth", "azimuth": "elevation"}
_NAME_THEM = 'Name its rows, its columns and its levels, as in --columns "theta,phi,rhcp dBic"'


class _Top(NamedTuple):
    """The row that holds the angles of the columns."""

    line: int | None  # in the block's `above`; None if it is the block's first row
    labels: list[str]  # the cells before the angles
    values: np.ndarray
    unit: str  # what the first angle's cell says of the levels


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
    titles, below = block.above, []
    if top.line is None:
        numbers = [values[1:] for values in numbers]
    else:
        titles = block.above[: top.line]
        below = [cell for line in block.above[top.line + 1 :] for cell in _cells(line, block)]
    count = len(top.values)
    if len(top.labels) > 1 and not _names_an_axis(top.labels[-1]):
        raise InputError(f'"{top.labels[-1]}" along the top of its matrix is not a number.')
    sides = [values for values in numbers[:-count] if not np.isnan(values).all()]

    words = [part for label in top.labels for part in _BETWEEN_AXES.split(label)]
    headings = [parse_heading(word) for word in (*below[: len(numbers) - count], *words)]
    axes = [heading for heading in headings if heading.role in _AXES]
    if names:
        if len(names) != len(sides) + 2:
            raise InputError(f"it is a matrix. {_NAME_THEM}.")
        *axes, level = map(parse_heading, names)
        level = replace(level, role=level.role or "level")
    else:
        axes = _with_missing_axes(axes, sides, top.values, notes)
        said = [top.unit, *below[-1:], *(one.text for one in headings if one.role not in _AXES)]
        level = _level(said, titles, block, earlier)
    if len(axes) != len(sides) + 1 or not all(axis.role in _AXES for axis in axes):
        raise InputError(f"the axes of its matrix are not clear. {_NAME_THEM}.")

    *side_axes, across = axes
    name, factor = across.role, across.factor
    if name == "frequency":
        name, factor = ("f_mhz", factor) if factor else (name, 1.0)
    values = top.values * (factor or degrees_per_unit(top.values, notes))
    # One chamber writes the frequency before the name of the axis.
    before = [number(cell) for cell in top.labels[:-1] if cells.is_number(cell)]
    fixed = {"frequency": before[0]} if before else {}
    columns = [Column(*pair) for pair in zip(side_axes, sides, strict=True)]
    columns += [
        Column(replace(level, fixed=fixed | level.fixed | {name: float(value)}), levels)
        for value, levels in zip(values, numbers[-count:], strict=True)
    ]
    return columns, titles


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
        count = next((n for n, cell in enumerate(reversed(row)) if not cells.is_number(cell)), 0)
        labels, angles, unit = row[: len(row) - count], row[len(row) - count :], ""
        if count and labels and cells.is_number(first := labels[-1].rpartition("=")[2]):
            unit, angles = labels.pop().rpartition("=")[0], [first, *angles]
        words = [part for label in labels for part in _BETWEEN_AXES.split(label)]
        fits = len(row) == len(numbers) or (
            block.separator == " " and len(angles) + 1 == len(numbers)
        )
        if fits and 1 < len(angles) < len(numbers):
            roles = {parse_heading(word).role for word in words}
            values = np.array([number(cell) for cell in angles])
            if roles & set(ANGLES) or ("frequency" in roles and _are_angles(values)):
                return _Top(
                    line, [" ".join(labels)] if block.separator == " " else labels, values, unit
                )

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
    return _Top(None, corner, values, "") if is_axis else None


def _is_monotonic(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def _are_angles(values: np.ndarray) -> bool:
    return _is_monotonic(values) and values.min() <= 0 and np.abs(values).max() <= 360


def _with_missing_axes(
    axes: list[Heading], sides: list[np.ndarray], across: np.ndarray, notes: list[str]
) -> list[Heading]:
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
    name = _PARTNER.get(angles[0], "phi") if angles else "theta"
    notes.append(f"The numbers along the top of the matrix are taken as {name}.")
    return [*axes, parse_heading(name)]


def _level(said: list[str], titles: list[str], block: Block, earlier: Heading) -> Heading:
    """From the matrix's own labels, then from the last title, then from the block before."""
    words = [cell for line in titles[-1:] for cell in _cells(line, block)]
    title = " ".join(word for word in words if parse_heading(word).role != "frequency")
    own = " ".join(word for word in said if word and not cells.is_number(word))
    level = parse_heading(f"{own} {title_words(title)}".strip())
    if level.role not in ("level", "axial ratio", "phase"):
        level = parse_heading(own)
    if level.role not in ("level", "axial ratio", "phase"):
        return replace(earlier, role=earlier.role or "level", fixed={})
    return replace(level, polarisation=level.polarisation or earlier.polarisation, fixed={})
