"""Reading a table inside a model, with messages that give each key in full."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NoReturn

from fdtdgnss.errors import InputError
from fdtdgnss.quantities import as_number, within
from fdtdgnss.wording import shorten, spell, suggestion


class Table:
    def __init__(self, path: str, values: Any, known: Collection[str]) -> None:
        if not isinstance(values, Mapping):
            raise InputError(
                f"{path} = {shorten(spell(values))} must be a table with keys from "
                f"{', '.join(known)}."
            )
        self.path = path
        self.values = {key: value for key, value in values.items() if value is not None}
        for key in self.values:
            if key not in known:
                advice = suggestion(key, known) or f" The keys are {', '.join(known)}."
                raise InputError(f'Unknown key "{path}.{shorten(key)}".{advice}')

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def read(self, key: str, reader: Callable[[Any], Any], default: Any = None) -> Any:
        """`reader` raises ValueError with the rest of a sentence that begins "key = value"."""
        if key not in self:
            return default
        try:
            return reader(self.values[key])
        except ValueError as error:
            self.refuse(key, str(error))

    def number(self, key: str, low: float, high: float, unit: str, default: Any = None) -> Any:
        return self.read(key, lambda value: bounded(value, low, high, unit), default)

    def tables(self, key: str, known: Collection[str], most: int) -> list["Table"]:
        """The entries of a list that is held as a table by number."""
        entries = self.values.get(key, {})
        if len(entries) > most:
            raise InputError(f"{self.path}.{key} has {len(entries)} entries: {most} is the limit.")
        numbers = [str(n) for n in range(1, len(entries) + 1)]
        for stray in entries.keys() - numbers:
            raise InputError(
                f"{self.path}.{key}.{shorten(stray)} is not there: the entries of {key} go by "
                f"their number, from 1 and without a gap, as in {self.path}.{key}.1."
            )
        return [Table(f"{self.path}.{key}.{n}", entries[n], known) for n in numbers]

    def refuse(self, key: str, fault: str) -> NoReturn:
        sentence = f"{self.path}.{key} = {shorten(spell(self.values[key]))} {fault}"
        raise InputError(sentence if sentence.endswith((".", "?")) else sentence + ".") from None


def bounded(value: Any, low: float, high: float, unit: str) -> float:
    return within(as_number(value, "a plain number" + (unit and f", in {unit}")), low, high, unit)
