"""openEMS as an `Engine`."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cache, partial

from fdtdgnss.engines.conformance import Check, checks
from fdtdgnss.engines.interface import Start
from fdtdgnss.engines.openems.launcher import launcher_for
from fdtdgnss.engines.openems.process import running
from fdtdgnss.engines.openems.runtime import (
    PYTHON_SETTING,
    Runtime,
    find_runtime,
    remember_conformance,
)
from fdtdgnss.errors import SolverError


@dataclass(frozen=True)
class OpenEms:
    runtime: Runtime
    name = "openems"

    @classmethod
    def found(cls) -> "OpenEms":
        return cls(find_runtime())

    @property
    def version(self) -> str:
        return self.runtime.version

    def check(self) -> None:
        if not self.runtime.conforms and (problem := fault_of(self.runtime)):
            raise SolverError(f"{problem} {way_out(self.runtime)}")

    @contextmanager
    def loaded(self) -> Iterator[Start]:
        with launcher_for(self.runtime) as launcher:
            yield partial(running, launcher)


@cache
def fault_of(runtime: Runtime) -> str | None:
    """A sentence on the first check that fails. Success is remembered."""
    with closing(checks(OpenEms(runtime))) as each:
        problem = complaint(runtime, each)
    if problem is None:
        remember_conformance(runtime)
    return problem


def complaint(runtime: Runtime, done: Iterable[Check]) -> str | None:
    failed = next((check for check in done if not check.passed), None)
    if failed is None:
        return None
    how = failed.failure.removesuffix(". `fdtdgnss doctor` tests it.")
    if failed.deviation is not None:
        how = f"its record is off by {failed.deviation:.2%}, and {failed.limit:.1%} is allowed"
    return (
        f"openEMS {runtime.version} ({runtime.origin}) does not work as fdtdgnss needs. "
        f'It failed the check "{failed.name}": {how}.'
    )


def way_out(runtime: Runtime) -> str:
    if runtime.private_root:
        return f"Delete {runtime.private_root}, and run `fdtdgnss setup` again."
    unset = f", and unset {PYTHON_SETTING}" if PYTHON_SETTING in runtime.origin else ""
    return f"Run `fdtdgnss setup` to get a private copy that does{unset}."
