"""Where the shipped models are."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


@cache
def shipped_files() -> dict[str, Path]:
    """The model files by name: inside an installed package, or beside it in a checkout."""
    installed = _PACKAGE / "models"
    folder = installed if installed.is_dir() else _PACKAGE.parent / "models"
    return dict(sorted((path.stem, path) for path in folder.glob("*.toml")))
