"""The files that a command will write, checked before any work is done."""

import contextlib
import itertools
import os
from pathlib import Path

from fdtdgnss.errors import InputError
from fdtdgnss.formats.atomic import check_writable
from fdtdgnss.report import check_figure_path

_RESULT_SUFFIXES = (".h5", ".hdf5")


def expanded(text: str) -> Path:
    """A shell leaves the ~ in --output=~/a.h5."""
    return Path(os.path.expanduser(text))  # noqa: PTH111 (Path's raises for an unknown user)


def names_a_result(source: str, **for_a_model: object) -> bool:
    """If so, the options that only a model takes must be None."""
    path = expanded(source)
    suffix = path.suffix.lower()
    if suffix not in _RESULT_SUFFIXES and (suffix == ".toml" or not path.is_file()):
        return False
    for name, value in for_a_model.items():
        if value is not None:
            raise InputError(f"--{name} is for a model, which {source} is not.")
    return True


def outputs(
    source: str, result: str | None, figure: str | None, option: str = "-o"
) -> tuple[Path | None, Path | None]:
    """The result file and the picture. `source` is the model or the file that is read."""
    file, picture = apart_from(source, option, result), apart_from(source, "--figure", figure)
    if file and file.suffix.lower() not in _RESULT_SUFFIXES:
        raise InputError(f'{option} is "{result}"; a result file must end in .h5 or .hdf5.')
    if picture:
        check_figure_path(picture)
    # Last, because it makes the folders that are missing.
    for path in filter(None, (file, picture)):
        check_writable(path)
    return file, picture


def model_file(output: str) -> Path:
    path = expanded(output)
    if path.suffix.lower() != ".toml":
        raise InputError(f'-o is "{output}"; a model file must end in .toml.')
    check_writable(path)
    return path


def unused(stem: str, suffix: str) -> str:
    """For a file that the user did not name, and which must not replace another."""
    names = (f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def figure_path(source: str, figure: str | None) -> Path | None:
    return outputs(source, None, figure)[1]


def apart_from(source: str, option: str, text: str | None) -> Path | None:
    if text is None:
        return None
    path = expanded(text)
    with contextlib.suppress(OSError):
        if path.samefile(expanded(source)):
            raise InputError(f"{text} is the file that is read. Give {option} another name.")
    return path
