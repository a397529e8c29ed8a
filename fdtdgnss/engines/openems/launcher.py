"""The process that has loaded openEMS, and forks one run after another.

Loading takes as long as a small run. A fork also leaves nothing of one run to the next.
"""

import contextlib
import json
import os
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from fdtdgnss.engines.machine import available_cores
from fdtdgnss.engines.openems.runtime import Runtime, find_runtime
from fdtdgnss.errors import SolverError

_WORKER = Path(__file__).with_name("worker.py")
_ALONE = {"OPENBLAS_NUM_THREADS": "1", "PYTHONSAFEPATH": "1"}
# openEMS allocates every row of every array by itself, and misses the address cache on small pages.
_HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864"}

_spare: list["Launcher"] = []


class Launcher:
    def __init__(self, runtime: Runtime, output: IO[bytes]) -> None:
        self.runtime, self._output = runtime, output
        self._process = self._started()

    def launch(self, folder: Path) -> None:
        """Run the `job.json` in that folder, which also gets the run's `log`."""
        if self._process.returncode is not None:
            self.stop()
            self._process = self._started()
        assert self._process.stdin
        with contextlib.suppress(BrokenPipeError):  # `status` tells of it
            self._process.stdin.write(json.dumps(str(folder)).encode() + b"\n")

    def status(self, folder: Path) -> int | None:
        """The exit status of the run in that folder, or None while it goes on."""
        gone = self._process.poll()
        try:
            return int((folder / "status").read_text())
        except (FileNotFoundError, ValueError):
            return gone

    def printed(self) -> str:
        """By the process itself, as when openEMS could not be loaded."""
        self._output.seek(0)
        return self._output.read().decode(errors="replace")

    def stop(self) -> None:
        """A run that goes on is killed."""
        with self._process:
            self._process.terminate()
            self._process.send_signal(signal.SIGCONT)  # a suspended one would never end

    def _started(self) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [*self.runtime.command, str(_WORKER), str(os.getpid())],
            bufsize=0,
            env=_HUGE_PAGES | self.runtime.environment() | _ALONE,
            stdin=subprocess.PIPE,
            stdout=self._output,
            stderr=self._output,
            start_new_session=True,  # Ctrl-C reaches the parent alone, which cleans up
        )


def launcher_for(runtime: Runtime) -> contextlib.AbstractContextManager[Launcher]:
    """It loads in the background, so the block begins at once."""
    if _spare and _spare[0].runtime == runtime:
        return contextlib.nullcontext(_spare.pop(0))
    return _new_launcher(runtime)


@contextlib.contextmanager
def _new_launcher(runtime: Runtime) -> Iterator[Launcher]:
    with tempfile.TemporaryFile() as output:
        launcher = Launcher(runtime, output)
        try:
            yield launcher
        finally:
            launcher.stop()


@contextlib.contextmanager
def loading_ahead() -> Iterator[None]:
    """One launcher for the block's first solve, while its imports leave a core idle.

    Two at once would take the imports' own core, so a second has an inner block.
    """
    with contextlib.ExitStack() as launchers:
        launchers.callback(_spare.clear)
        # The solve will report it, and a fault of the input comes first.
        with contextlib.suppress(SolverError, OSError):
            if len(_spare) < available_cores():
                runtime = _spare[-1].runtime if _spare else find_runtime()
                _spare.append(launchers.enter_context(_new_launcher(runtime)))
        yield
