"""Turns the signals that end a program into an exception, so that every clean-up runs."""

import signal
import sys
import threading
from typing import Any

_SIGNALS = [signal.Signals[n] for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
_RETRY_SECONDS = 0.02
_received: list[signal.Signals] = []


class Interrupted(BaseException):
    """Not a KeyboardInterrupt, which typer would catch first."""


def install() -> None:
    for number in _SIGNALS:
        under_nohup = number.name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN
        if not under_nohup:
            signal.signal(number, _interrupt)
    sys.unraisablehook = _retry_if_lost


def ignore() -> None:
    """For the moment between the end of a command and that of the process."""
    for number in _SIGNALS:
        signal.signal(number, signal.SIG_IGN)


def received() -> signal.Signals | None:
    return _received[0] if _received else None


def _interrupt(number: int, frame: object) -> None:
    # A second Ctrl-C must not cut short the clean-up after the first.
    cleaning_up = bool(_received) and sys.exception() is not None
    _received.append(signal.Signals(number))
    if not cleaning_up:
        raise Interrupted


def _retry_if_lost(unraisable: Any) -> None:
    """Python drops an exception raised inside a finaliser, and h5py runs many of those."""
    if isinstance(unraisable.exc_value, Interrupted):
        threading.Timer(_RETRY_SECONDS, signal.raise_signal, [_received[0]]).start()
    else:
        sys.__unraisablehook__(unraisable)
