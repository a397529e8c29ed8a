"""What each column of a block holds: by its heading, by --columns, or by its numbers alone."""

import re
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.files import cells
from fdtdgnss.measured.patterns import matrices
from fdtdgnss.measured.patterns.blocks import find_blocks, numbers_of
from fdtdgnss.measured.patterns.headings import (
    ANGLES,
    VALUES,
    Heading,
    conditions,
    parse_heading,
    title_words,
)
from fdtdgnss.measured.patterns.naming import LEFT_OUT, option, renamed
from fdtdgnss.measured.patterns.series import Column, Series, series_of
from fdtdgnss.measured.tables import Block, splittings

_FEWEST_ROWS = 3  # fewer, with no headings, are settings
_MOST_UNNAMED = 12  # columns
_FREQUENCY = {"f_mhz", "frequency"}
_TOUCHSTONE_OPTIONS = re.compile(r"\s*#\s*(?:[kmg]?hz|s\s)", re.IGNORECASE)
_TURNS = (90.0, 180.0, 360.0)


def holds_angles(text: str) -> bool:
    """Whether the longest table runs over directions, and not over frequencies."""
    block = max(find_blocks(text), key=lambda block: len(block.rows), default=None)
    if block is None:
        return False
    numbers = numbers_of(block)
    if matrices.is_matrix(block, numbers):
        return True
    headings, _ = _headings(block, numbers)
    filled = [Column(*pair) for pair in zip(headings, numbers, strict=True) if _filled(pair[1])]
    for heading, values in filled:
        if heading.role == "frequency" and len(np.unique(values)) == len(values):
            return False
    if any(heading.role in ANGLES and np.nanmax(v) > np.nanmin(v) for heading, v in filled):
        return True
    unnamed = 1 < len(filled) <= _MOST_UNNAMED and not filled[0].heading.role
    is_sweep = any(map(_TOUCHSTONE_OPTIONS.match, block.above))
    return unnamed and not is_sweep and _spans_a_turn(filled[0].values)


def series_in(
    text: str, names: list[str] | None, has_siblings: bool, notes: list[str]
) -> list[Series]:
    """`names` are those of --columns. A sheet of a workbook may have siblings."""
    blocks = find_blocks(text)
    found: list[Series] = []
    stated: dict[str, float] = {}
    headings: list[Heading] = []
    level = Heading("")
    pending: list[str] = []
    for block in blocks:
        block.above, pending = pending + block.above, []
        numbers = numbers_of(block)
        own, titles = _headings(block, numbers)
        roles = {heading.role for heading in own}
        if matrices.is_matrix(block, numbers, names):
            columns, titles = matrices.columns_of(block, numbers, names, level, notes)
            level = columns[-1].heading
        elif roles & set(ANGLES):
            headings = own
            columns = _columns(block, headings, numbers, names, notes)
        elif len(headings) == len(numbers) and "frequency" not in roles:
            columns, titles = _columns(block, headings, numbers, names, notes), block.above
        elif len(block.rows) < _FEWEST_ROWS:
            pending = block.above + [" ".join(row) for row in block.rows]
            continue
        elif found or (block is not blocks[-1] and len(block.rows) < len(blocks[-1].rows)):
            notes.append("A table with no column of angles is left out.")
            continue
        else:
            headings = own
            columns = _columns(block, headings, numbers, names, notes)

        titles = [" ".join(filter(None, cells.split(line, block.separator))) for line in titles]
        said, _ = conditions("\n".join(titles))
        if said.keys() & _FREQUENCY:
            stated = {name: stated[name] for name in stated.keys() - _FREQUENCY}
        stated |= said
        if titles and (has_siblings or len(blocks) > 1):
            columns = _under_title(columns, titles[-1])
        found += series_of(columns, stated, notes)
    return found


def _under_title(columns: list[Column], title: str) -> list[Column]:
    """Of several tables, each may be for the polarisation that stands above it."""
    part = parse_heading(title_words(conditions(title.lstrip("#%!/ "))[1])).polarisation
    return [
        Column(replace(heading, polarisation=heading.polarisation or part), values)
        for heading, values in columns
    ]


def _headings(block: Block, numbers: list[np.ndarray]) -> tuple[list[Heading], list[str]]:
    """From the last line that names an angle, with any units below it; and the other lines."""
    width = len(numbers)
    rows = [_aligned(line, block, numbers) for line in block.above]
    axes = (*ANGLES, "frequency")
    named = [n for n, row in enumerate(rows) if any(parse_heading(one).role in axes for one in row)]
    if named:
        first = named[-1]
        # A line of units names an angle too, by its "deg".
        if first and rows[first - 1] and any(map(_is_degrees, rows[first])):
            first -= 1
    else:
        first = len(rows) - bool(rows and rows[-1])
    used = [row for row in rows[first : first + 2] if row]
    texts = [" ".join(filter(None, words)) for words in zip_longest(*used, fillvalue="")]
    titles = [
        line for n, line in enumerate(block.above) if not (first <= n < first + 2 and rows[n])
    ]
    return [parse_heading(text) for text in (texts + [""] * width)[:width]], titles


def _is_degrees(cell: str) -> bool:
    return cell.strip("()[]. ").lower() in ("°", "deg", "degree", "degrees", "rad", "radians")


def _aligned(line: str, block: Block, numbers: list[np.ndarray]) -> list[str]:
    """A line as a heading for each column, or nothing if it cannot be that."""
    filled = [n for n, values in enumerate(numbers) if _filled(values)]
    for way, row in enumerate(splittings(line, block.separator)):
        if sum(map(bool, row)) < 2 or any(map(cells.is_number, row)):
            continue
        by_separator = way == 0 and block.separator != " " and block.separator in line
        if len(row) == len(numbers) or (by_separator and filled and row[filled[0] :][:1] != [""]):
            return row
    return []


def _filled(values: np.ndarray) -> bool:
    return not np.isnan(values).all()


def _columns(
    block: Block,
    headings: list[Heading],
    numbers: list[np.ndarray],
    names: list[str] | None,
    notes: list[str],
) -> list[Column]:
    texts = block.texts()
    used = [n for n, text in enumerate(texts) if any(text)]
    notes += [
        f'The column "{heading.text}" holds no numbers.'
        for heading, values in zip(headings, numbers, strict=True)
        if heading.role in VALUES and not _filled(values)
    ]
    headings, numbers = [headings[n] for n in used], [numbers[n] for n in used]
    if len(numbers) == 2 and np.isnan(numbers[0][0]) and texts[used[0]][0].lower() == "nan":
        angles, levels = numbers[0][1:], numbers[1][1:]
        if offset := np.nan_to_num(numbers[1][0]):
            notes.append(f"The first row has no angle. Its {offset:g} dB is taken off every level.")
            headings[1] = replace(headings[1], offset_db=-offset, scale="db")
        numbers = [angles, levels]
    headings = renamed(headings, names)
    if not any(heading.role in ANGLES for heading in headings):
        headings = _by_their_numbers(headings, numbers, notes)

    columns = []
    for heading, values, n in zip(headings, numbers, used, strict=True):
        if heading.role == "polarisation":
            values = np.array(texts[n])
        elif heading.role not in ("", "other") and _filled(values) and np.isnan(values).any():
            notes.append("Cells that hold no number are left out.")
        columns.append(Column(heading, values))
    return columns


def _by_their_numbers(
    headings: list[Heading], numbers: list[np.ndarray], notes: list[str]
) -> list[Heading]:
    """An angle and a level; or θ, φ and a level, if only one of the two goes round."""
    roles = [heading.role for heading in headings]
    if not roles[0] and len(numbers) > 1 and (len(numbers) == 2 or all(roles[1:])):
        return [replace(headings[0], role="angle"), *headings[1:]]
    on_a_grid = len(numbers) > 2 and all(len(np.unique(v)) <= len(v) / 2 for v in numbers[:2])
    order = matrices.theta_and_phi(*numbers[:2]) if on_a_grid else None
    if order and len(numbers) == 3 and not any(roles[:2]):
        notes.append(
            f"The first two columns have no names, and are taken as {' and '.join(order)}."
        )
        first, second, level = headings
        return [replace(first, role=order[0]), replace(second, role=order[1]), level]
    if len(numbers) < 2:
        raise InputError("it has one column, and a pattern needs angles and levels.")
    example = [*(order or (("theta", "phi") if on_a_grid else ("theta",))), "dB"]
    example += [LEFT_OUT] * (len(numbers) - len(example))
    raise InputError(
        f"its {len(numbers)} columns do not say which is the angle. Name them, as in "
        f"{option(zip(headings, example, strict=True))}, where - leaves one out."
    )


def _spans_a_turn(values: np.ndarray) -> bool:
    """Or a quarter or a half of one, from about zero or below. No sweep does."""
    angles = np.unique(values[np.isfinite(values)])
    if len(angles) < _FEWEST_ROWS:
        return False
    if np.abs(angles).max() < 6.3 and not np.allclose(angles, angles.round(3), rtol=0, atol=1e-9):
        angles = np.degrees(angles)
    slack = max(1.01 * float(np.median(np.diff(angles))), 5.0)
    low, high = angles[0], angles[-1]
    if low < 0:
        return bool(low >= -360.5 and 0 < high <= 360.5 and high - low > 20)
    return bool(low <= slack) and any(-0.5 <= turn - high <= slack for turn in _TURNS)
