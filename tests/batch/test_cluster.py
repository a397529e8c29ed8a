"""A real Dask scheduler and two workers, on the loopback interface alone."""

import contextlib
import json
import socket
import subprocess

import pytest

from fdtdgnss.errors import InputError, SolverError
from fdtdgnss.result.file import read_result
from fdtdgnss.studies.batch import batch, cluster, keys

pytest.importorskip("distributed", reason="the extra `cluster` is not installed")

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def address_in(file):
    with contextlib.suppress(OSError, ValueError):
        return json.loads(file.read_text())["address"]


@pytest.mark.slow
def test_a_worker_is_killed_in_a_job(
    sweep, emptied, undisturbed, processes, study, tmp_path, monkeypatch
):
    file = tmp_path / "scheduler.json"
    options = (*LOCAL, "--scheduler-file", file)
    processes.start("distributed.cli.dask_scheduler", *options, "--port", 0, **QUIET)
    victim, survivor = (
        processes.start(
            "distributed.cli.dask_worker", *options, "--nthreads=1", "--no-nanny", **QUIET
        )
        for _ in range(2)
    )
    address, orphans = processes.until(lambda: address_in(file)), []

    def kill_once_it_solves(share):
        if not orphans and processes.solvers_of(victim):
            orphans.extend(victim.children(recursive=True))
            processes.send(victim)

    outcome = batch(sweep, emptied, scheduler=address, progress=kill_once_it_solves)
    assert orphans and processes.alive(orphans) == []
    assert (outcome.done, outcome.failed) == (6, 0)
    assert outcome.files.csv.read_bytes() == undisturbed.files.csv.read_bytes()
    assert processes.alive(survivor.children(recursive=True)) == []

    # The batch's engine reaches the workers, whose own default is openEMS.
    one = study('model = "patch.toml"\naccuracy = "draft"')
    (row,) = batch(one, tmp_path / "native", scheduler=address, engine="native").table.rows()
    assert read_result(tmp_path / "native" / row["result"]).engine == "native"

    # Another version is noticed at the start, and again with each job.
    next((emptied / "results").glob("*.json")).unlink()
    for module in (keys, cluster):
        monkeypatch.setattr(module, "program_identity", lambda: "fdtdgnss 0.0.0")
        with pytest.raises(SolverError, match=r"has fdtdgnss .*fdtdgnss 0\.0\.0"):
            batch(sweep, emptied, scheduler=address)


def test_a_memory_budget_is_not_silently_ignored(sweep, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as own:
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        with pytest.raises(InputError, match="--memory-limit"):
            batch(sweep, tmp_path, scheduler=address, memory=1e9)
