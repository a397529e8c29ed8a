"""Where the solver's private copy and the cache of solves are kept."""

import os
from pathlib import Path

CACHE_SETTING = "FDTDGNSS_CACHE"


def cache_folder() -> Path:
    if named := os.environ.get(CACHE_SETTING):
        return Path(named).expanduser().absolute()
    from platformdirs import user_cache_path

    return user_cache_path("fdtdgnss", appauthor=False).absolute()
