"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import contextlib
import os
import sys
import time
from typing import TYPE_CHECKING, Self

from fdtdgnss.cli import streams
from fdtdgnss.report.views.wording import duration

if TYPE_CHECKING:
    from rich.progress import Progress

    from fdtdgnss.model import Model
    from fdtdgnss.result import Result

_LINE_EVERY_SECONDS = 15
_ESTIMATE_AFTER_SECONDS = 3


class ProgressBar:
    """Call it with the share that is done. It is silent until then, so a refusal stands alone."""

    def __init__(self, label: str, time_left: bool = False) -> None:
        self._label = streams.printable(label)
        self._time_left = time_left
        self._first_call: tuple[float, float] | None = None  # its time and its share
        self._on_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._bar: Progress | None = None
        self._next_line = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.clear()

    def __call__(self, share: float) -> None:
        left = self._left(share) if self._time_left else ""
        if self._on_terminal:
            with contextlib.suppress(OSError):  # under nohup, the terminal may go first
                self._draw(share, left)
        elif time.monotonic() >= self._next_line:
            self._next_line = time.monotonic() + _LINE_EVERY_SECONDS
            streams.tell(f"{self._label}: {100 * share:.0f} %{left and f', {left}'}")

    def clear(self) -> None:
        """Make way for a message. The next call draws a new bar."""
        bar, self._bar = self._bar, None
        if bar:
            with contextlib.suppress(OSError):
                bar.stop()

    def _left(self, share: float) -> str:
        """From the pace so far."""
        now = time.monotonic()
        began, first_share = self._first_call = self._first_call or (now, share)
        if now - began < _ESTIMATE_AFTER_SECONDS or share <= first_share:
            return ""
        return f"about {duration((now - began) * (1 - share) / (share - first_share))} left"

    def _draw(self, share: float, left: str) -> None:
        if self._bar is None:
            self._bar = _new_bar(elapsed=not self._time_left)
            self._bar.add_task(self._label, total=1, left=left)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=share, left=left, refresh=True)


def _new_bar(elapsed: bool) -> "Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn() if elapsed else progress.TextColumn("{task.fields[left]}"),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )


def solved(model: "Model", accuracy: str | None, symmetry: bool = True) -> "Result":
    from fdtdgnss.engines import loading_ahead

    with loading_ahead(), ProgressBar(f"Solving {model.name}") as progress:
        from fdtdgnss.simulation.simulate import run

        return run(model, str(accuracy or "normal"), symmetry=symmetry, progress=progress)
