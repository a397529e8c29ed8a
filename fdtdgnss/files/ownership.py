"""Which files may be replaced: the one rule for every command and every Python call.

Without force, only fdtdgnss's own unedited output is replaced, and not even that if the same
command reads it. What fell short of its goal replaces only what fell short too.
"""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from fdtdgnss.errors import InputError
from fdtdgnss.files import ledger

Name = str | os.PathLike[str]

FORCE = "--force (force=True in Python)"


class NotReplaced(InputError):
    def __init__(self, path: Name, reason: str, way_out: str = "") -> None:
        way_out = way_out or f"Choose another name, or replace it with {FORCE}."
        self.path, self.reason, self.way_out = os.fspath(path), reason, way_out
        super().__init__(f"{self.path} {reason}, so it is not replaced. {way_out}")

    def __reduce__(self) -> tuple[type, tuple[str, str, str]]:
        return type(self), (self.path, self.reason, self.way_out)


@dataclass
class Guard:
    """What is known of the command or the call that is writing."""

    force: bool = False
    fell_short: bool = False
    scratch: bool = False  # the files are temporary, and not worth remembering
    recognise: Callable[[Name], bool] | None = None  # a format that itself says who wrote it
    inputs: list[Name] = field(default_factory=list)
    outputs: list[Name] = field(default_factory=list)  # that a command has announced
    # Outputs that were refused after the solve: where each went instead, and why.
    diverted: dict[Path, tuple[Path, NotReplaced]] = field(default_factory=dict)


_GUARD: ContextVar[Guard] = ContextVar("guard")


def guard() -> Guard:
    return _GUARD.get(Guard())


@contextmanager
def guarded(
    *inputs: Name,
    force: bool = False,
    fell_short: bool = False,
    scratch: bool = False,
    recognise: Callable[[Name], bool] | None = None,
) -> Iterator[None]:
    """For all that is written inside, however deep. It adds to what an outer block has said."""
    outer = guard()
    flags = force or outer.force, fell_short or outer.fell_short, scratch or outer.scratch
    read = [*outer.inputs, *inputs]
    token = _GUARD.set(
        Guard(*flags, recognise or outer.recognise, read, outer.outputs, outer.diverted)
    )
    try:
        yield
    finally:
        _GUARD.reset(token)


def announce(path: Name) -> None:
    """Refuse an output of this command before any work is done for it."""
    for other in guard().outputs:
        if same_file(path, other):
            raise InputError(f"{other} and {path} are one file. Give each output its own.")
    check_replaceable(path)
    guard().outputs.append(path)


def check_replaceable(path: Name, new_digest: str = "") -> None:
    now, old = guard(), digest_of(path)
    if not old or old == new_digest:  # nothing would be lost
        return
    if now.fell_short and not ledger.knows(f"fell short {old}"):
        raise NotReplaced(path, "may be better than a tuning that missed its goal")
    if now.force:
        return
    if any(same_file(path, source) for source in now.inputs):
        raise NotReplaced(path, "is the file that is read")
    if ledger.knows(f"content {old}"):
        return
    if ledger.knows(f"place {os.path.realpath(path)}"):
        raise NotReplaced(path, "has changed since fdtdgnss wrote it")
    if not (now.recognise and now.recognise(path)):
        raise NotReplaced(path, "is there already, and fdtdgnss has no record of writing it")


def record(path: Name, digest: str) -> None:
    if not guard().scratch:
        short = [f"fell short {digest}"] * guard().fell_short
        ledger.remember(f"content {digest}", f"place {os.path.realpath(path)}", *short)


def digest_of(path: Name) -> str:
    """Empty if there is no file, or an empty one, which is nobody's work."""
    try:
        if not Path(path).is_file() or not Path(path).stat().st_size:
            return ""
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def same_file(one: Name, other: Name) -> bool:
    """Through links of either kind, and also if neither exists yet."""
    with suppress(OSError):
        return Path(one).samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)


def unused(path: Path) -> Path:
    """`path` if it is free, and else the first such as patch-2.h5."""
    number, free = 1, path
    while os.path.lexists(free):
        number += 1
        free = path.with_stem(f"{path.stem}-{number}")
    return free
