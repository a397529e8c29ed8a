"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import contextlib
import os
import sys
import time
from typing import TYPE_CHECKING, Self

from fdtdgnss.cli import streams

if TYPE_CHECKING:
    from rich.progress import Progress

_LINE_EVERY_SECONDS = 15


class ProgressBar:
    """Call it with the share that is done. It is silent until then, so a refusal stands alone."""

    def __init__(self, label: str) -> None:
        self._label = streams.printable(label)
        self._on_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._bar: Progress | None = None
        self._next_line = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.clear()

    def __call__(self, share: float) -> None:
        if self._on_terminal:
            with contextlib.suppress(OSError):  # under nohup, the terminal may go first
                self._draw(share)
        elif time.monotonic() >= self._next_line:
            self._next_line = time.monotonic() + _LINE_EVERY_SECONDS
            streams.tell(f"{self._label}: {100 * share:.0f} %")

    def clear(self) -> None:
        """Make way for a message. The next call draws a new bar."""
        bar, self._bar = self._bar, None
        if bar:
            with contextlib.suppress(OSError):
                bar.stop()

    def _draw(self, share: float) -> None:
        if self._bar is None:
            self._bar = _new_bar()
            self._bar.add_task(self._label, total=1)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=share, refresh=True)


def _new_bar() -> "Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )
