"""Gets the solver: one that is already there, or a private copy made of Debian 12's packages."""

from collections.abc import Callable

from fdtdgnss.solver.runtime import Runtime, machine_runtime, named_runtime, private_folder

__all__ = ["setup"]


def setup(mirror: str | None = None, report: Callable[[str], None] = lambda line: None) -> Runtime:
    """A solver that was just seen to work. `report` is given a line for each step.

    `mirror` is the address of a Debian mirror; without it, apt's configuration supplies one.
    """
    # Imported here, because the command line imports this package for every run.
    from fdtdgnss.solver.install import mirrors, private_copy

    chosen = None if mirror is None else mirrors.checked_address(mirror)
    runtime = named_runtime(trust_memory=False) or private_copy.working()
    if runtime is None and not private_folder().exists():
        runtime = machine_runtime(trust_memory=False)
    return runtime or private_copy.build(chosen, report)
