"""Our own stepping loop as an `Engine`."""

from contextlib import AbstractContextManager, nullcontext

from fdtdgnss.engines.interface import Start
from fdtdgnss.engines.native.library import library
from fdtdgnss.engines.native.run import running
from fdtdgnss.version import NUMERICS


class Native:
    name = "native"
    version = str(NUMERICS)  # its answers change only with those

    def check(self) -> None:
        """It is built from the source that passed the checks, so it only has to load."""
        library()

    def loaded(self) -> AbstractContextManager[Start]:
        return nullcontext(running)
