"""Gets the solver: one that is already there, or a private copy made of Debian 12's packages."""

from collections.abc import Callable

from fdtdgnss.engines.openems.runtime import (
    PYTHON_SETTING,
    Runtime,
    Unobtainable,
    machine_runtime,
    named_runtime,
    private_folder,
)
from fdtdgnss.errors import SolverError

__all__ = ["setup"]


def setup(
    mirror: str | None = None,
    report: Callable[[str], None] = lambda line: None,
    private: bool = False,
) -> Runtime:
    """A solver that was just seen to work. `report` is given a line for each step.

    `mirror` is the address of a Debian mirror; without it, apt's configuration supplies one.
    `private` makes the copy even if the machine has an openEMS that works.
    """
    # Imported here, because the command line imports this package for every run.
    from fdtdgnss.engines.openems.install import mirrors, private_copy

    chosen = None if mirror is None else mirrors.checked_address(mirror)
    found = named = named_runtime(trust_memory=False)
    if not (named or private or private_folder().exists()):
        found = machine_runtime(trust_memory=False)
    if found and not private:
        from fdtdgnss.engines.openems.engine import fault_of

        report(f"Checking openEMS {found.version}, {found.origin}")
        if not (fault := fault_of(found)):
            return found
        report(fault)
    try:
        copy = private_copy.working() or private_copy.build(chosen, report)
    except Unobtainable as error:
        if named or private_folder().exists():  # there is one, and it needs mending
            raise SolverError(str(error)) from None
        raise
    if named:
        raise SolverError(
            f"The private copy of openEMS is ready, but {PYTHON_SETTING} comes first. Unset it."
        )
    return copy
