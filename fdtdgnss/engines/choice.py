"""Which engine solves. It loads none, so that a command can ask before its imports.

The one that a call or a command names comes first, then the user's default, then openEMS.
"""

import os
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, wraps
from pathlib import Path
from typing import Any, NamedTuple, ParamSpec, TypeVar

from fdtdgnss.errors import InputError
from fdtdgnss.files.atomic import atomic_write, check_writable

ENGINES = ("openems", "native")
CONFIG_SETTING = "FDTDGNSS_CONFIG"

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")

# A new thread does not inherit it.
_named: ContextVar[str | None] = ContextVar("engine", default=None)


class Default(NamedTuple):
    engine: str = ENGINES[0]
    chosen_by: str | None = None  # "user"; "setup", for lack of openEMS; None if nothing is stored


def chosen_engine() -> str:
    return named_engine() or default().engine


def named_engine() -> str | None:
    return _named.get()


@contextmanager
def using(engine: str | None) -> Iterator[None]:
    """Solve on this engine within the block. None keeps the one that is chosen already."""
    if engine is not None and engine not in ENGINES:
        raise InputError(f'engine = "{engine}" is not known. Choose "openems" or "native".')
    token = _named.set(str(engine) if engine else _named.get())
    try:
        yield
    finally:
        _named.reset(token)


def obeys_engine(function: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """The function is `using` its keyword argument `engine`, and need not pass it on."""

    @wraps(function)
    def on_that_engine(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Answer:
        engine: Any = keywords.get("engine")
        with using(engine):
            return function(*arguments, **keywords)

    return on_that_engine


def settings_file() -> Path:
    from platformdirs import user_config_path

    folder = os.environ.get(CONFIG_SETTING) or user_config_path("fdtdgnss", appauthor=False)
    return Path(folder).expanduser().absolute() / "settings.toml"


def default() -> Default:
    try:
        return _read(settings_file())
    except RuntimeError:  # a user with no home has stored nothing
        return Default()


def store_default(new: Default) -> None:
    file = settings_file()
    if new.chosen_by is None:
        file.unlink(missing_ok=True)
    else:
        text = f'engine = "{new.engine}"\n'
        text += 'chosen_by = "setup"  # until it finds an openEMS\n' * (new.chosen_by == "setup")
        check_writable(file)
        with atomic_write(file, checked=True) as stream:
            stream.write(text.encode())
    _read.cache_clear()


@cache
def _read(file: Path) -> Default:
    """Once, so that a `setup` in another window cannot change the engine during a study."""
    try:
        stored = tomllib.loads(file.read_text(encoding="utf-8-sig"))
    except (FileNotFoundError, NotADirectoryError):
        return Default()
    except (OSError, ValueError) as error:
        fault = f"cannot be read ({getattr(error, 'strerror', None) or error})"
    else:
        if not stored:
            return Default()
        if (engine := stored.get("engine")) in ENGINES:
            # Set-up selects only the native engine, so any other was put there by hand.
            by_setup = (engine, stored.get("chosen_by")) == ("native", "setup")
            return Default(engine, "setup" if by_setup else "user")
        fault = 'has no line engine = "openems" or engine = "native"'
    raise InputError(
        f"{file} {fault}. `fdtdgnss setup --engine openems` or `--engine native` writes it anew."
    )
