"""A process that does one task after another, and that can be killed when one of them hangs."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection, Pipe

import psutil

from fdtdgnss.engines import find_engine
from fdtdgnss.engines.machine import die_with_parent, restrict
from fdtdgnss.errors import FdtdgnssError
from fdtdgnss.files.scratch import remove_abandoned
from fdtdgnss.model import model_from_toml
from fdtdgnss.studies.batch.keys import program_identity, structure_digest
from fdtdgnss.studies.batch.tasks import Answer, Task, perform

# Not `multiprocessing`, which would run the user's script again, or inherit the batch's locks.
_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from fdtdgnss.studies.batch.worker import serve; serve(*map(int, sys.argv[2:]))"
)
_START_SECONDS = 300.0
_READY = "ready"


class Worker:
    """The parent's end. The process lives no longer than the thread that made it."""

    def __init__(self) -> None:
        self.connection, other_end = Pipe()
        search_path = json.dumps([os.fspath(folder) for folder in sys.path])
        with other_end:
            arguments = [search_path, str(other_end.fileno()), str(os.getpid())]
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, *arguments],
                pass_fds=[other_end.fileno()],
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                start_new_session=True,  # Ctrl-C reaches the parent alone, which cleans up
            )
        self.share = 0.0
        self._ready = False
        self._order: tuple[Task, int, float]
        self._deadline = time.monotonic() + _START_SECONDS

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def begin(self, task: Task, cores: int, memory: float) -> None:
        self._order, self.share = (task, cores, memory), 0.0
        if self._ready:
            self._send()

    def poll(self) -> Answer | None:
        """The answer to the task, once there is one. It does not wait."""
        try:
            while self.connection.poll():
                message = self.connection.recv()
                if isinstance(message, Answer):
                    return message
                if message == _READY:
                    self._ready = True
                    self._send()
                else:
                    self.share = max(self.share, message)
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(1)
            self.kill()
            return Answer("failed", _cause_of_death(self._process.returncode))
        if time.monotonic() < self._deadline:
            return None
        self.kill()
        if not self._ready:
            return Answer("failed", f"Its worker did not start within {_START_SECONDS:g} s.")
        return Answer("failed", f"It was stopped at its timeout of {self._order[0].timeout:g} s.")

    def kill(self) -> None:
        """With its solvers and their folders."""
        solvers = []
        if self.alive:
            self._process.send_signal(signal.SIGSTOP)  # so that it starts no more of them
            with suppress(psutil.Error):
                solvers = psutil.Process(self._process.pid).children(recursive=True)
        for solver in solvers:
            with suppress(psutil.Error):
                solver.kill()
        self._process.kill()
        self._process.wait()
        self.connection.close()
        _wait_for_end(solvers)
        remove_abandoned()

    def _send(self) -> None:
        self._deadline = time.monotonic() + self._order[0].timeout
        with suppress(OSError):  # `poll` finds that it has ended
            self.connection.send(self._order)


def _wait_for_end(processes: list[psutil.Process], seconds: float = 5.0) -> None:
    """psutil's own wait also waits for a zombie, which in a container may stay for good."""
    deadline = time.monotonic() + seconds
    for process in processes:
        with suppress(psutil.Error):
            while process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                time.sleep(0.005)


def _cause_of_death(status: int) -> str:
    if status == -signal.SIGKILL:
        return "Its worker was killed, perhaps for lack of memory."
    how = signal.strsignal(-status) if status < 0 else f"status {status}"
    return f"Its worker ended unexpectedly ({how})."


def serve(descriptor: int, parent: int) -> None:
    """The child's end. Where it is not tied to its parent, it ends when the connection does."""
    die_with_parent(parent)
    program = program_identity()
    with Connection(descriptor) as connection, suppress(EOFError, OSError):
        connection.send(_READY)
        while True:
            task, cores, memory = connection.recv()
            restrict(cores, memory)
            unfit = _difference(task, program)
            connection.send(Answer("unfit", unfit) if unfit else perform(task, connection.send))


def _difference(task: Task, program: str) -> str:
    """Why a result from this process would not be the one that the task's key stands for."""
    if program != task.program:
        return f"it has {program}, and the batch has {task.program}"
    module, digest = task.structure
    try:
        solver = find_engine().version
        import_module(module)
        structure = model_from_toml(task.model_toml, task.name).structure
    except (FdtdgnssError, ImportError) as error:
        return str(error).rstrip(".")
    if solver != task.solver_version:
        return f"it has openEMS {solver}, and the batch has {task.solver_version}"
    if structure_digest(type(structure)) != digest:
        return f"its module {module} differs from that of the batch"
    return ""
