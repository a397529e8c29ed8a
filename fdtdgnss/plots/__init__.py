"""Pictures of a model, a result or a measurement. Importing this does not import matplotlib."""

import os
from pathlib import Path

from fdtdgnss.errors import InputError

FIGURE_FORMATS = ("png", "svg", "pdf")


def check_figure_path(path: str | os.PathLike[str]) -> str:
    """The picture format that the suffix names."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in FIGURE_FORMATS:
        raise InputError(
            f"{os.fspath(path)} does not name a picture format. End it in .png, .svg or .pdf."
        )
    return suffix
