"""The files that a command will write, checked before any work is done."""

import os
from pathlib import Path

from fdtdgnss.errors import InputError
from fdtdgnss.files import ownership
from fdtdgnss.files.atomic import check_writable
from fdtdgnss.plots import check_figure_path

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


def protect(*sources: str | None, force: bool) -> None:
    """Every command that writes begins by naming what it reads."""
    guard = ownership.guard()
    guard.inputs += [expanded(source) for source in sources if source]
    guard.force = force


def outputs(
    result: str | None, figure: str | None, option: str = "-o"
) -> tuple[Path | None, Path | None]:
    """The result file and the picture."""
    if result is not None and Path(result).suffix.lower() not in _RESULT_SUFFIXES:
        raise InputError(f'{option} is "{result}"; a result file must end in .h5 or .hdf5.')
    if figure is not None:
        check_figure_path(expanded(figure))
    with ownership.guarded(recognise=_is_plain_result):
        file = _reserved(result)
    return file, _reserved(figure)


def _is_plain_result(path: ownership.Name) -> bool:
    from fdtdgnss.result.file.writer import is_plain_result

    return is_plain_result(path)


def figure_path(figure: str | None) -> Path | None:
    return outputs(None, figure)[1]


def output(option: str, text: str | None, kind: str, *suffixes: str) -> Path | None:
    if text is not None and Path(text).suffix.lower() not in suffixes:
        raise InputError(f'{option} is "{text}"; {kind} must end in {suffixes[0]}.')
    return _reserved(text)


def model_file(text: str | None) -> Path | None:
    return output("-o", text, "a model file", ".toml")


def _reserved(text: str | None) -> Path | None:
    """After the other checks, because it makes the folders that are missing."""
    if text is None:
        return None
    path = expanded(text)
    check_writable(path)
    ownership.announce(path)
    return path
