"""The values that `[sweep]` and `[random]` give to keys. They are counted before any is made."""

import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.quantities import as_number
from fdtdgnss.studies.batch.options import lowered, read_whole_number
from fdtdgnss.wording import shorten, spell

_RANGE_WORDS = {"from", "to", "points", "step"}
_SPREAD_WORDS = {"from", "to", "mean", "sigma"}
_LARGEST = 1e100  # arithmetic on these cannot overflow
_STEP_SLACK = 1e-9  # of a step, so that rounding does not drop the last value


@dataclass(frozen=True)
class Range:
    start: np.ndarray
    step: np.ndarray
    count: int

    def __iter__(self) -> Iterator[Any]:
        # Rounded, so that 29.7 in a range is the same job as 29.7 in a list.
        return (_rounded(self.start + n * self.step, 12) for n in range(self.count))


@dataclass(frozen=True)
class Spread:
    """Uniform within `width` of the centre, or normal with that standard deviation."""

    normal: bool
    centre: np.ndarray | None  # None for the model's own value
    width: np.ndarray
    relative: bool = False  # the width is a fraction of the centre

    def draw(self, key: str, nominal: Any, seed: int, sample: int) -> Any:
        """The same on any machine, whatever else the study holds."""
        centre = self.centre
        if centre is None:
            try:
                centre = _numbers(key, nominal)
            except InputError:
                raise InputError(f"{key} needs a mean: the model gives it no number.") from None
        _check_same_length(key, centre, self.width)
        centre, width = np.broadcast_arrays(centre, self.width)
        source = random.Random(f"{seed} {key} {sample}")
        shares = [source.random() or 0.5 for _ in range(centre.size)]
        offsets = [NormalDist().inv_cdf(p) if self.normal else 2 * p - 1 for p in shares]
        scale = width * np.abs(centre) if self.relative else width
        return _rounded(centre + scale * np.reshape(offsets, centre.shape), 8)


def sweep_entries(table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    return _entries(table, _RANGE_WORDS)


def random_entries(table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    return _entries(table, _SPREAD_WORDS)


def read_axis(key: str, given: Any) -> tuple[Any, ...] | Range:
    if isinstance(given, tuple) and given:
        return given
    if not isinstance(given, Mapping):
        raise InputError(
            f"{key} = {shorten(spell(given))} must be a list of values, or a range such as "
            "{ from = 2, to = 3, points = 5 }. A fixed value belongs in [set]."
        )
    if set(given) not in ({"from", "to", "points"}, {"from", "to", "step"}):
        raise InputError(
            f"{key} = {shorten(spell(given))} must have from, to, and either points or step."
        )
    start, stop = _ends(key, given)
    if "points" in given:
        count = read_whole_number(
            f"{key}.points", given["points"], 2 if np.any(start != stop) else 1
        )
        return Range(start, (stop - start) / max(1, min(count, 2**53) - 1), count)
    step, span = _numbers(f"{key}.step", given["step"]), stop - start
    longest = float(np.abs(span).max())
    if step.ndim or not step:
        raise InputError(f"{key}.step = {spell(given['step'])} must be one number, and not 0.")
    steps = min(longest / abs(float(step)), 1e18)
    return Range(start, span / (steps or 1), math.floor(steps + _STEP_SLACK) + 1)


def read_spread(key: str, given: Any) -> Spread:
    words = set(given) if isinstance(given, Mapping) else set()
    if words == {"from", "to"}:
        low, high = _ends(key, given)
        return Spread(False, (low + high) / 2, np.abs(high - low) / 2)
    if words not in ({"sigma"}, {"mean", "sigma"}):
        raise InputError(
            f"{key} = {shorten(spell(given))} must be uniform, as in {{ from = 2, to = 3 }}, or "
            'normal, as in { sigma = 0.1 }, { sigma = "1%" } or { mean = 2, sigma = 0.1 }.'
        )
    sigma = given["sigma"]
    relative = isinstance(sigma, str) and sigma.strip().endswith("%")
    width = _numbers(f"{key}.sigma", sigma.strip()[:-1] if relative else sigma)
    if (width < 0).any():
        raise InputError(f"{key}.sigma = {spell(sigma)} must not be negative.")
    mean = _numbers(f"{key}.mean", given["mean"]) if "mean" in given else None
    return Spread(True, mean, width / 100 if relative else width, relative)


def _entries(table: Mapping[str, Any], words: set[str]) -> Iterator[tuple[str, Any]]:
    """TOML reads `ground.diameter = …` as a table within a table. Here it is one key again."""
    for key, given in table.items():
        inner = lowered(given) if isinstance(given, Mapping) else {}
        if words.isdisjoint(inner) and any(isinstance(v, tuple | Mapping) for v in inner.values()):
            yield from ((f"{key}.{name}", item) for name, item in _entries(inner, words))
        else:
            yield key, inner or given


def _ends(key: str, given: Mapping[str, Any]) -> tuple[np.ndarray, np.ndarray]:
    start, stop = (_numbers(f"{key}.{end}", given[end]) for end in ("from", "to"))
    _check_same_length(key, start, stop)
    return start, stop


def _check_same_length(key: str, one: np.ndarray, other: np.ndarray) -> None:
    if one.ndim and other.ndim and one.shape != other.shape:
        raise InputError(f"{key} has lists of {one.size} and of {other.size} numbers. Match them.")


def _numbers(key: str, value: Any) -> np.ndarray:
    forms = "a number or a list of numbers"
    try:
        if isinstance(value, list | tuple) and value:
            numbers = np.array([as_number(item, forms) for item in value])
        else:
            numbers = np.array(as_number(value, forms))
        if np.abs(numbers).max() > _LARGEST:
            raise ValueError("is too large")
    except ValueError as error:
        raise InputError(f"{key} = {shorten(spell(value))} {error}.") from None
    return numbers


def _rounded(values: np.ndarray, digits: int) -> Any:
    """A number or a tuple. The fixed places catch what should have been zero."""
    numbers = [float(f"{round(value, 13):z.{digits}g}") for value in np.ravel(values).tolist()]
    return tuple(numbers) if np.ndim(values) else numbers[0]
