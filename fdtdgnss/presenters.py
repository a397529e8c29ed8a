"""How a result asks to be drawn, without knowing the layers that draw it.

The package's root names a function for each job, as a plotting backend is named. It is imported
when it is first used, so reading a result loads no plotting library.
"""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

PRESENTERS: dict[str, str] = {}


def presenter(job: str) -> Callable[..., Any]:
    found: Callable[..., Any] = resolve_name(PRESENTERS[job])
    return found
