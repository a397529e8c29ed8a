"""The rows of a table of cases that are no cases: units, totals and prose."""

import math
import re
import statistics
from collections.abc import Callable, Sequence

from fdtdgnss.errors import InputError
from fdtdgnss.files.cells import plain
from fdtdgnss.wording import shorten

Numbers = dict[str, float]  # of one row, by key

_UNIT = re.compile(
    r"[numμck]?m|mils?|in|inch(es)?|[kmg]?hz|deg(rees?)?|°|rad|k?(ohms?|ω)|[pnuμ][fh]|db[ic]*|%|s/m"
)
_NO_UNIT = re.compile(r"[-–—]*|1|none|n/?a|unitless|dimensionless")
_TOTAL = re.compile(
    r"((grand|sub|column)[ -]?)?(totals?|sum)( (of|all|for)\b.*)?|σ|summe|gesamt(ergebnis)?|somme"
    r"|suma|totale|totaal|итого?|всего|сумма|合计|总计|合計"
)
_AVERAGE = re.compile(r"averages?|avg|mittelwert|durchschnitt|moyenne|promedio|среднее|平均值?")
# These are also good names for the corners of a tolerance.
_STATISTICS: dict[str, Callable[[Sequence[float]], float]] = {
    "mean": statistics.fmean,
    "median": statistics.median,
    "min(imum)?": min,
    "max(imum)?": max,
    "count": len,
    r"st(d|andard)?\.? ?(dev(iation)?)?|sd|sigma": statistics.stdev,
}
_MOST_SUMMARIES = 200  # each is checked against all the rows above it
_WORDS_OF_PROSE = 4


def units_in(cells: dict[str, str]) -> dict[str, str] | None:
    """By key, if these cells of a row hold units and nothing else."""
    texts = {key: plain(cell).strip("([])") for key, cell in cells.items()}
    units = {key: text for key, text in texts.items() if not _NO_UNIT.fullmatch(text.lower())}
    return (
        units if units and all(_UNIT.fullmatch(unit.lower()) for unit in units.values()) else None
    )


def check_not_prose(name: str, set_apart: bool) -> None:
    """A name with no values is the model as it stands, unless it reads like a footer."""
    if set_apart or len(name.split()) >= _WORDS_OF_PROSE or name.endswith((".", ":")):
        raise InputError(
            f'"{shorten(name)}" has no values, and may be a remark. Put # in front of it, or give '
            "it a value if it is a case."
        )


def summary_word(cell: str) -> str:
    """The label of a row such as "Total:", in lower case, and else nothing."""
    word = plain(cell[:100]).lower().strip("#*:. ")
    known = _TOTAL.fullmatch(word) or _AVERAGE.fullmatch(word) or _statistic(word)
    return word if known else ""


class Summaries:
    """Follows the rows, to tell those that a spreadsheet has worked out from the ones above."""

    def __init__(self) -> None:
        self._cases: list[Numbers] = []
        self._group = 0  # the first case after the latest summary
        self._all_named = True
        self._checked = 0

    def is_one(self, word: str, name: str, numbers: Numbers, is_last: bool) -> bool:
        """`word` is the row's `summary_word`. A row that may be either is refused."""
        if self._decide(word, name, numbers, is_last):
            self._group = len(self._cases)
            return True
        self._cases.append(numbers)
        self._all_named &= bool(name)
        return False

    def _decide(self, word: str, name: str, numbers: Numbers, is_last: bool) -> bool:
        below_another = self._group == len(self._cases) > 0
        if _TOTAL.fullmatch(word):
            if not numbers or word != plain(name).lower() or self._gives(sum, numbers, fewest=1):
                return True
            suspicion = f'"{shorten(word)}" reads like a total, but is not that of the rows above'
        elif _AVERAGE.fullmatch(word):
            if below_another or self._gives(statistics.fmean, numbers):
                return True
            suspicion = "It reads like an average" * (is_last and len(self._cases) > 1)
        elif statistic := _statistic(word):
            agrees = self._gives(statistic, numbers)
            if agrees and below_another:
                return True
            suspicion = f"It holds the {word} of the rows above" * agrees
        else:
            suspicion = self._unlabelled(name, numbers) if is_last else ""
        if suspicion:
            raise InputError(
                f"{suspicion}. Delete the row; or if it is a case, rename it and make it the first."
            )
        return False

    def _unlabelled(self, name: str, numbers: Numbers) -> str:
        stands_out = self._all_named and not name
        # Steps such as 1, 2, 3 add up by chance.
        in_steps = len(self._cases) == 2 and all(
            math.isclose(3 * self._cases[0].get(key, 0), value) for key, value in numbers.items()
        )
        several = sum(map(bool, numbers.values())) > 1 and not in_steps
        if (stands_out or several) and self._gives(sum, numbers):
            return "It holds the sum of the rows above"
        if stands_out and self._gives(statistics.fmean, numbers):
            return "It holds the average of the rows above"
        return ""

    def _gives(
        self, statistic: Callable[[Sequence[float]], float], numbers: Numbers, fewest: int = 2
    ) -> bool:
        """Of all cases so far or of the latest group, to the digits that are written."""
        self._checked += 1
        if self._checked > _MOST_SUMMARIES:
            return False

        def agrees(rows: list[Numbers], key: str, value: float) -> bool:
            column = [row[key] for row in rows if key in row]
            decimals = len(repr(value).removesuffix(".0").partition(".")[2])
            rounding = min(0.51 * 10.0**-decimals, 0.01 * abs(value))
            slack = rounding if statistic not in (min, max) else 0
            return len(column) >= fewest and math.isclose(statistic(column), value, abs_tol=slack)

        return bool(numbers) and any(
            all(agrees(rows, *pair) for pair in numbers.items())
            for rows in (self._cases, self._cases[self._group :])
        )


def _statistic(word: str) -> Callable[[Sequence[float]], float] | None:
    return next((one for name, one in _STATISTICS.items() if re.fullmatch(name, word)), None)
