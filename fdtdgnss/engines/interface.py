"""What an engine does: a `Job` goes in, and records come out while it runs.

`conformance.py` holds an engine to these words.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from threading import Event
from typing import Protocol

import numpy as np

from fdtdgnss.engines.job import Job, Monitor


class Cancelled(Exception):
    """The run was given up because another one failed, or the user interrupted."""


class Run(Protocol):
    """A run in progress. Its readers take a count of samples, so that timing cannot matter.

    The first sample is that of time 0. A run that fails or diverges raises a SolverError.
    """

    def interval(self) -> float:
        """The time between samples: whole time steps, few enough that the pulse does not alias."""

    def wait_for(self, samples: int) -> Iterator[int]:
        """Yield the number of recorded samples as it grows, until there are `samples`."""

    def current(self) -> tuple[np.ndarray, np.ndarray]:
        """Times and values of the current that the records are the answer to."""

    def voltages(self, samples: int) -> np.ndarray:
        """∫E·dl along each of the job's `probes`, as [probe, sample]."""

    def finish(self) -> None:
        """Stop stepping. The fields can be read from now on, and the next run can start."""

    def fields(self, monitor: Monitor, kind: str, samples: int) -> np.ndarray:
        """The raw Yee field "e" or "h", as [sample, component, i, j, k].

        H is half a time step later, and half a cell `outward`. Each value is the integral along its
        edge over the length that the grid's `lines` give, without their `stretch`.
        """


# Starts a job on so many threads. Once the event is set, a run that waits raises `Cancelled`.
# However the block ends, the run is over and leaves nothing behind.
Start = Callable[[Job, int, Event], AbstractContextManager[Run]]


class Engine(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def version(self) -> str: ...

    def check(self) -> None:
        """Raise a SolverError unless it is known to pass the conformance checks, or passes now."""

    def loaded(self) -> AbstractContextManager[Start]:
        """Ready for one run after another. Runs side by side each need a block of their own."""
