"""Gathering what is wrong with a study, so that all of it is told at once."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from fdtdgnss.errors import InputError

MOST_SHOWN = 40
_NUMBER = re.compile(r"(?<![\w.])-?\d[\d.,]*(e[-+]?\d+)?")


class Faults:
    def __init__(self, origin: str) -> None:
        self._origin = origin
        self._found: dict[str, list[tuple[str, str]]] = {}

    def add(self, place: str, message: str) -> None:
        """Faults that differ only in their numbers are told once, as a sweep makes thousands."""
        pattern = _NUMBER.sub("", f"{place} {message}")
        self._found.setdefault(pattern, []).append((place, message))

    @contextmanager
    def noted(self, place: str = "") -> Iterator[None]:
        """An InputError ends the block, and is kept for `raise_any`."""
        try:
            yield
        except InputError as error:
            self.add(place, str(error))

    def raise_any(self) -> None:
        lines = [_line(alike) for alike in self._found.values()]
        if len(lines) == 1:
            raise InputError(f"{self._origin}: {lines[0]}")
        if len(lines) > MOST_SHOWN:
            lines[MOST_SHOWN:] = [f"… and {len(lines) - MOST_SHOWN} more."]
        if lines:
            listed = "".join("\n  " + line.replace("\n", "\n  ") for line in lines)
            raise InputError(f"{self._origin} has {len(self._found)} problems:{listed}")


def _line(alike: list[tuple[str, str]]) -> str:
    (place, message), *others = dict.fromkeys(alike)
    more = f" (and {len(others):,} more like it)" if others else ""
    return f"{place}{more}: {message}" if place else message + more
