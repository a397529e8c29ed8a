"""Jobs on this machine, side by side on its cores and within a memory budget."""

from dataclasses import dataclass

from fdtdgnss.engines import find_engine, using
from fdtdgnss.engines.machine import available_cores, memory_available
from fdtdgnss.files.scratch import remove_abandoned
from fdtdgnss.studies.batch import costs
from fdtdgnss.studies.batch.jobs import Job
from fdtdgnss.studies.batch.runner import POLL_SECONDS
from fdtdgnss.studies.batch.tasks import Answer, Task
from fdtdgnss.studies.batch.worker import Worker, wait_for_news

MEMORY_SHARE = 0.8  # of what is free, unless a budget is given


@dataclass(frozen=True)
class _Running:
    worker: Worker
    cores: int
    memory: float


class LocalRunner:
    def __init__(self, jobs: int | None, memory: float | None) -> None:
        self.cores = available_cores()
        self.memory = memory or MEMORY_SHARE * memory_available()
        self._slots = jobs or self.cores
        self._running: dict[Job, _Running] = {}
        self._idle: list[Worker] = []

    def solver_version(self, engine: str) -> str:
        with using(engine):
            return find_engine().version

    def has_room(self) -> bool:
        busy = sum(one.cores for one in self._running.values())
        return len(self._running) < self._slots and busy < max(self.cores, self._slots)

    def admits(self, job: Job) -> bool:
        return not self._running or costs.memory_of(job, 1) <= self._free_memory()

    def start(self, job: Job, task: Task, waiting: int) -> None:
        cores = self.cores_for(job, waiting)
        memory = costs.memory_of(job, cores)
        self._idle = [worker for worker in self._idle if worker.alive]
        worker = self._idle.pop() if self._idle else Worker()
        self._running[job] = _Running(worker, cores, memory)
        worker.begin(task, cores, costs.memory_for_grids(self.memory))
        # Idle workers hold memory too.
        while self._idle and self._free_memory() < len(self._idle) * costs.WORKER_BYTES:
            self._idle.pop().kill()

    def wait(self) -> list[tuple[Job, Answer]]:
        wait_for_news(POLL_SECONDS)
        answers = [(job, one.worker.poll()) for job, one in self._running.items()]
        ended = [(job, answer) for job, answer in answers if answer]
        self._idle += [self._running.pop(job).worker for job, _ in ended]
        return ended

    def shares(self) -> dict[Job, float]:
        return {job: one.worker.share for job, one in self._running.items()}

    def close(self) -> None:
        for worker in [*self._idle, *(one.worker for one in self._running.values())]:
            worker.kill()
        remove_abandoned()

    def _free_memory(self) -> float:
        return self.memory - sum(one.memory for one in self._running.values())

    def cores_for(self, job: Job, waiting: int) -> int:
        """One, unless cores would be left over: for lack of jobs, of slots or of memory."""
        free = self.cores - sum(one.cores for one in self._running.values())
        that_fit = int(self._free_memory() / costs.memory_of(job, 1))
        sharing = max(1, min(waiting, self._slots - len(self._running), that_fit))
        cores = max(1, free // sharing)
        while cores > 1 and costs.memory_of(job, cores) > self._free_memory() / sharing:
            cores //= 2
        return cores
