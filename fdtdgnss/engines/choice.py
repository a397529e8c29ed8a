"""Which engine solves. It loads none, so that a command can ask before its imports."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from fdtdgnss.errors import InputError

ENGINES = ("openems", "native")

_named: ContextVar[str | None] = ContextVar("engine", default=None)


def chosen_engine() -> str:
    return _named.get() or ENGINES[0]


@contextmanager
def using(engine: str | None) -> Iterator[None]:
    """Solve on this engine within the block. None keeps the one that is chosen already."""
    if engine is not None and engine not in ENGINES:
        raise InputError(f'engine = "{engine}" is not known. Choose "openems" or "native".')
    token = _named.set(engine or _named.get())
    try:
        yield
    finally:
        _named.reset(token)
