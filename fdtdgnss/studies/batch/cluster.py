"""Jobs on the workers of a Dask scheduler, one for each of their threads."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from fdtdgnss.errors import InputError, SolverError
from fdtdgnss.studies.batch import remote
from fdtdgnss.studies.batch.jobs import Job
from fdtdgnss.studies.batch.keys import program_identity
from fdtdgnss.studies.batch.runner import POLL_SECONDS
from fdtdgnss.studies.batch.tasks import Answer, Task
from fdtdgnss.wording import engine_in_words

CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 2.0
_SAME_SOFTWARE = (
    "The scheduler and every worker need the same fdtdgnss, and for jobs on openEMS the workers "
    "need one version of that."
)
_NO_WORKERS = "The scheduler has no workers. Waiting for one."


class ClusterRunner:
    def __init__(
        self, address: str, jobs: int | None, engines: list[str], tell: Callable[[str], None]
    ) -> None:
        self._address, self._most, self._tell = address, jobs, tell
        self._running: dict[Job, Any] = {}
        self._client = _connect(address)
        self.cores, self._counted = -1, 0.0
        try:
            with self._connected():
                while not self._count_threads():
                    time.sleep(_RECOUNT_SECONDS / 4)
                self._versions, self.memory = self._check_workers(engines)
        except BaseException:
            self.close()
            raise

    def solver_version(self, engine: str) -> str:
        return self._versions[engine]

    def has_room(self) -> bool:
        return len(self._running) < min(self.cores, self._most or self.cores)

    def admits(self, job: Job) -> bool:
        return True

    def start(self, job: Job, task: Task, waiting: int) -> None:
        with self._connected():
            self._running[job] = self._client.submit(remote.work, task, pure=False)

    def wait(self) -> list[tuple[Job, Answer]]:
        with self._connected():
            if time.monotonic() > self._counted + _RECOUNT_SECONDS:
                self._count_threads()
            ended = [job for job, future in self._running.items() if future.done()]
            if not ended:
                time.sleep(POLL_SECONDS / 4)
            answers = [(job, _answer(self._running[job])) for job in ended]
        for job in [job for job, answer in answers if answer]:
            del self._running[job]
        return [(job, answer) for job, answer in answers if answer]

    def shares(self) -> dict[Job, float]:
        return {}

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(Exception):  # the scheduler may be gone, and the results are safe
                self._client.cancel(list(self._running.values()))
                self._client.run(remote.dismiss_idle, on_error="ignore", callback_timeout=5)
        # It would log a traceback for a scheduler that is gone, which has been told already.
        log = logging.getLogger("distributed.client")
        log.disabled, before = True, log.disabled
        try:
            self._client.close()
        finally:
            log.disabled = before

    def _count_threads(self) -> int:
        cores = sum(self._client.nthreads().values())
        if self.cores and not cores:
            self._tell(_NO_WORKERS)
        self.cores, self._counted = cores, time.monotonic()
        return cores

    def _check_workers(self, engines: list[str]) -> tuple[dict[str, str], float]:
        """Those that join later are checked with each job."""
        found = self._client.run(remote.describe, engines, on_error="return")
        program, solvers, memories = program_identity(), {}, []
        for address, about in sorted(found.items()):
            if isinstance(about, OSError):  # it has just left
                continue
            if isinstance(about, BaseException):
                cause = str(about).rstrip(".")
                raise SolverError(
                    f"The worker at {address} cannot solve: {cause}. {_SAME_SOFTWARE}"
                )
            if about[0] != program:
                raise SolverError(
                    f"The worker at {address} has {about[0]}, and this is {program}. "
                    + _SAME_SOFTWARE
                )
            versions = about[1]
            solvers[" and ".join(engine_in_words(*one) for one in versions.items())] = address
            memories.append(about[2])
        if len(solvers) != 1:
            listed = ", ".join(f"{solver} at {address}" for solver, address in solvers.items())
            raise SolverError(f"The workers have {listed or 'no engine'}. {_SAME_SOFTWARE}")
        return versions, max(memories)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            if self._client.status != "running":
                raise ConnectionError
            yield
        except SolverError:
            raise
        except Exception as error:  # Dask passes on whatever went wrong at the other end
            if isinstance(error, OSError) or self._client.status != "running":
                raise SolverError(
                    f"The scheduler at {self._address} is gone. The finished jobs are kept, and "
                    "the same command goes on from here."
                ) from None
            raise SolverError(
                f"The scheduler at {self._address} could not run the jobs: "
                f"{type(error).__name__}: {str(error).rstrip('.')}. {_SAME_SOFTWARE}"
            ) from None


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install 'fdtdgnss[cluster]'"
        ) from None
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(
            f'--scheduler is "{address}"; it must be an address such as tcp://node1:8786 ({error}).'
        ) from None
    except (OSError, RuntimeError):
        raise SolverError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints."
        ) from None


def _answer(future: Any) -> Answer | None:
    """None if the answer was lost with its worker: Dask then runs the job again."""
    from distributed import KilledWorker

    try:
        return future.result(timeout=_RECOUNT_SECONDS)
    except TimeoutError:
        return None
    except KilledWorker:
        return Answer("failed", "Several workers died under it, perhaps for lack of memory.")
