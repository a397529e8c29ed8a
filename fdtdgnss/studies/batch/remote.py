"""What runs inside a Dask worker. The job itself runs in a child, so that it can be killed."""

import threading
from contextlib import suppress
from typing import Any

from fdtdgnss.engines import find_engine, using
from fdtdgnss.engines.machine import memory_available
from fdtdgnss.studies.batch import costs
from fdtdgnss.studies.batch.keys import program_identity
from fdtdgnss.studies.batch.runner import POLL_SECONDS
from fdtdgnss.studies.batch.tasks import Answer, Task
from fdtdgnss.studies.batch.worker import Worker, wait_for_news

_idle: dict[int, Worker] = {}  # by thread, since a child ends with the thread that made it


def describe(engines: list[str], dask_worker: Any) -> tuple[str, dict[str, str], float]:
    """The program, the version of each engine, and the memory that a job can have."""
    versions = {}
    for engine in engines:
        with using(engine):
            versions[engine] = find_engine().version
    return program_identity(), versions, _memory_for_a_job(dask_worker)


def work(task: Task) -> Answer:
    from distributed import get_worker

    host, thread = get_worker(), threading.get_ident()
    key = host.get_current_task()
    worker = _idle.pop(thread, None)
    worker = worker if worker and worker.alive else Worker()
    worker.begin(task, 1, costs.memory_for_grids(_memory_for_a_job(host)))
    while not (answer := worker.poll()):
        # Dask cannot stop a thread: it only marks the task of a batch that has gone.
        state = host.state.tasks.get(key)
        if state is None or state.state == "cancelled" or host.status.name.startswith("clos"):
            worker.kill()
            return Answer("failed", "It was cancelled.")
        wait_for_news(POLL_SECONDS)
    _idle[thread] = worker
    if answer.status == "unfit":
        return Answer("unfit", f"{answer.reason} (at {host.address})")
    return answer


def dismiss_idle() -> None:
    with suppress(KeyError):
        while True:
            _idle.popitem()[1].kill()


def _memory_for_a_job(host: Any) -> float:
    return (host.memory_manager.memory_limit or memory_available()) / host.state.nthreads
