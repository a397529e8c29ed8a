"""The errors that a user is meant to read. The command line prints them without a traceback."""


class FdtdgnssError(Exception):
    """Base of every error that carries a message for the user."""

    exit_status = 3


class InputError(FdtdgnssError, ValueError):
    """A model, an option or a file is wrong. The message names the keys at fault."""

    exit_status = 2


class SolverError(FdtdgnssError, RuntimeError):
    """The solver is missing or failed, or what it produced did not pass our checks."""

    exit_status = 3
