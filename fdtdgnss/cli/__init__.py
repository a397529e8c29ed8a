"""The command line: parse, call, print. However a command ends, it ends here."""

import contextlib
import gc
import os
import sys
from typing import NoReturn

from fdtdgnss.cli import interrupts, streams
from fdtdgnss.errors import FdtdgnssError, SolverError

_OBJECTS_BETWEEN_COLLECTIONS = 250_000  # imports make many objects and next to no garbage


def main() -> NoReturn:
    interrupts.install()
    # The cores belong to the solver. OpenBLAS reads this once, when numpy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    streams.prepare()
    status = _run(sys.argv[1:])
    gc.freeze()  # a last collection would only delay the exit
    sys.exit(status)


def _run(arguments: list[str]) -> int:
    try:
        try:
            from fdtdgnss.cli.app import dispatch

            return dispatch(arguments)
        finally:
            interrupts.ignore()
    except (Exception, interrupts.Interrupted) as error:
        explained = _explain(error)
        if explained is None:
            raise
    message, status = explained
    streams.tell(f"fdtdgnss: {message}")
    if "--json" in arguments:
        with contextlib.suppress(FdtdgnssError):
            streams.write_json({"error": message, "status": status})
    return status


def _explain(error: BaseException) -> tuple[str, int] | None:
    """The message and the exit status; None for a bug, which keeps its traceback."""
    # A library may have turned the interruption into an error of its own.
    if received := interrupts.received():
        return f"interrupted by {received.name}", 128 + received
    if isinstance(error, FdtdgnssError):
        return str(error), error.exit_status
    if isinstance(error, MemoryError):
        advice = "Close other programs, or lower the accuracy."
        return f"the memory ran out. {advice}", SolverError.exit_status
    if isinstance(error, OSError):
        place = f" ({error.filename})" if error.filename else ""
        advice = "The solver needs room in a writable temporary folder, which TMPDIR can name."
        return f"{error.strerror or error}{place}. {advice}", SolverError.exit_status
    return None
