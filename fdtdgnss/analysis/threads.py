"""The threads of NumPy's linear algebra."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy  # noqa: F401  (the controller sees only libraries that are loaded)
from threadpoolctl import ThreadpoolController

_controller = cache(ThreadpoolController)  # it takes a millisecond to find them


@contextmanager
def algebra_on_one_thread() -> Iterator[None]:
    """The cores belong to the engine, and a sum that threads share has other last digits."""
    with _controller().limit(limits=1):
        yield
