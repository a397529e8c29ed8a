"""The `network` key through a model's layers: its short forms, its files, and changes to it."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from fdtdgnss.circuits.touchstone import read_block
from fdtdgnss.errors import InputError
from fdtdgnss.model.paths import with_value_at
from fdtdgnss.wording import shorten

# The lists of tables, and the key that a word in place of a table stands for.
_LISTS = {"inputs": "divider", "loads": "ohm", "chain": "", "arms": ""}
_STARTS_ANEW = {"divider", "file"}


def with_files_read(key: str, value: Any, folder: Path | None) -> Any:
    """A copy with the data in place of each path. Without a `folder`, no file may be read."""
    if isinstance(value, Mapping):
        return {inner: with_files_read(inner, item, folder) for inner, item in value.items()}
    if isinstance(value, tuple):
        return tuple(with_files_read("", item, folder) for item in value)
    if _key(key).rpartition(".")[2] != "file" or not isinstance(value, str | os.PathLike):
        return value
    text = os.fspath(value).replace("\\", "/")
    if folder is None:
        raise InputError(f'The network names the file "{shorten(text)}" in place of its data.')
    return read_block(folder / os.path.expanduser(text))  # noqa: PTH111 (as in layers.py)


def changed(network: Any, steps: Sequence[str], value: Any, key: str) -> Any:
    """After one layer's entry. A table that names no divider changes only the keys that it has."""
    if steps:
        return with_value_at(long_form(network), steps, value, key)
    if not isinstance(value, Mapping) or _starts_anew(_lowered(value)):
        return value
    for path, item in _entries(value):
        network = changed(network, path, item, ".".join([key, *path]))
    return network


def long_form(value: Any, word_key: str = "divider") -> Any:
    """A table, with each list of tables in it as a table by number. What is neither stays."""
    if isinstance(value, str) and word_key:
        return {word_key: value}
    if not isinstance(value, Mapping):
        return value
    table = _lowered(value)
    for key in _LISTS.keys() & table.keys():
        entries = table[key]
        if entries is None or entries == {}:
            entries = {}
        elif isinstance(entries, list | tuple):
            entries = dict(enumerate(entries, 1))
        elif not _is_numbered(entries):
            entries = {1: entries}
        table[key] = {str(n): long_form(entry, _LISTS[key]) for n, entry in entries.items()}
    return table


def _starts_anew(table: Mapping[str, Any]) -> bool:
    return bool(_STARTS_ANEW & table.keys()) or isinstance(table.get("inputs"), tuple)


def _entries(table: Mapping[str, Any]) -> Iterator[tuple[list[str], Any]]:
    """As dotted keys, which TOML has made into tables: `network.arms.1.series_pf = 2`."""
    for key, value in _lowered(table).items():
        if isinstance(value, Mapping) and (key.isdecimal() or _is_numbered(value)):
            yield from (([key, *path], item) for path, item in _entries(value))
        else:
            yield [key], value


def _is_numbered(value: Any) -> bool:
    return isinstance(value, Mapping) and any(str(key).isdecimal() for key in value)


def _lowered(table: Mapping[str, Any]) -> dict[str, Any]:
    lowered: dict[str, Any] = {}
    for spelling, value in table.items():
        if _key(spelling) in lowered:
            raise InputError(f"The network has {shorten(_key(spelling))} twice. Remove one.")
        lowered[_key(spelling)] = value
    return lowered


def _key(spelling: Any) -> str:
    return str(spelling).strip().lower().replace("-", "_")
