"""Kills, damage, a full disk, hanging jobs and company: the table is the same in the end."""

import contextlib
import errno
import json
import os
import random
import signal
import subprocess
import sys
import time

import psutil
import pytest

from fdtdgnss.errors import InputError
from fdtdgnss.files.scratch import remove_abandoned, scratch_folder
from fdtdgnss.studies.batch import batch, costs, read_table
from fdtdgnss.studies.batch.local import LocalRunner

pytestmark = pytest.mark.slow

DRAFT = 'model = "patch.toml"\naccuracy = "draft"\n'


def records(folder):
    """Writing a file anew changes its stamp."""
    return {file.name: file.stat().st_mtime_ns for file in (folder / "results").glob("*.json")}


def same_table(folder, undisturbed):
    files = undisturbed.files.csv, undisturbed.files.hdf5
    return all((folder / file.name).read_bytes() == file.read_bytes() for file in files)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ties a child to its parent")
def test_killed_at_random_moments(sweep, emptied, undisturbed, processes):
    chance, kept = random.Random(4), {}
    for saved in (0, 1, 3):
        process = processes.batch(sweep, "-o", emptied, "--jobs", 2)
        processes.until(lambda: len(records(emptied)) >= saved and processes.solvers_of(process))  # noqa: B023
        time.sleep(chance.uniform(0, 0.6))
        family = process.children(recursive=True)
        processes.send(process)
        process.wait()
        processes.until(lambda: not processes.alive(family))  # noqa: B023
        assert kept.items() <= records(emptied).items()
        kept = records(emptied)

    last = processes.batch(sweep, "-o", emptied)
    counts = json.loads(last.communicate()[0])
    assert (last.returncode, counts["cached"], counts["done"]) == (0, len(kept), 6 - len(kept))
    assert kept.items() <= records(emptied).items()
    assert same_table(emptied, undisturbed)
    assert list(processes.temporary.iterdir()) == list(emptied.rglob("*.part")) == []


def test_ctrl_c_leaves_nothing_running(sweep, emptied, processes):
    process = processes.batch(sweep, "-o", emptied)
    processes.until(lambda: processes.solvers_of(process))
    family = process.children(recursive=True)
    processes.send(process, signal.SIGINT)
    err = process.communicate()[1]
    assert (process.returncode, err.splitlines()[-1]) == (130, "fdtdgnss: interrupted by SIGINT")
    assert processes.alive(family) == list(processes.temporary.iterdir()) == []


def test_two_batches_share_the_repair_of_a_folder(sweep, finished, undisturbed, processes, study):
    cut, flipped, edited = (finished / name for name in undisturbed.table["result"][:3].tolist())
    cut.write_bytes(cut.read_bytes()[:-1])
    data = bytearray(flipped.read_bytes())
    data[len(data) // 2] ^= 1
    flipped.write_bytes(data)
    record = edited.with_suffix(".json")
    record.write_text(record.read_text().replace('"f0_mhz": 15', '"f0_mhz": 16'))

    other = study(DRAFT + "set.length = 29.5\nsweep.feed_offset = [2]", "other.toml")
    both = [processes.batch(file, "-o", finished) for file in (sweep, other, sweep)]
    outputs = [process.communicate() for process in both]
    assert [process.returncode for process in both] == [0, 0, 0]
    assert sum(json.loads(out)["done"] for out, _ in outputs) == 3
    assert any("Damaged results" in err for _, err in outputs)
    assert same_table(finished, undisturbed)
    assert read_table(finished / "other.h5")["at1_s11_db"] == undisturbed.table["at1_s11_db"][0]


def test_a_hanging_and_a_crashing_job_fail_alone(study, finished, processes):
    file = study(
        DRAFT + "[[study]]\ntimeout = 1\nset.length = 31\n[[study]]\nset.length = 32\n"
        "[[study]]\nset = { length = 29.5, feed_offset = 2, impedance = 75 }\n"
    )
    process = processes.batch(file, "-o", finished, "--jobs", 1)
    (first,), hanging = processes.until(lambda: processes.workers_of(process)), []

    def hang_until_stopped():
        with contextlib.suppress(psutil.NoSuchProcess):
            for solver in processes.solvers_of(first):
                hanging.append(solver)
                processes.send(solver, signal.SIGSTOP)
        return not processes.alive([first, *hanging])

    processes.until(hang_until_stopped)
    (second,) = processes.until(lambda: set(processes.workers_of(process)) - {first})
    processes.until(lambda: processes.solvers_of(second))
    processes.send(second)

    counts = json.loads(process.communicate()[0])
    assert (process.returncode, counts["done"], counts["failed"]) == (1, 1, 2)
    reasons = read_table(finished / "study.h5")["reason"].tolist()
    assert "timeout of 1 s" in reasons[0] and "was killed" in reasons[1] and not reasons[2]
    assert [problem["reason"] for problem in counts["problems"]] == reasons[:2]
    assert list(processes.temporary.iterdir()) == []
    assert batch(file, finished, dry_run=True).cached == 1


def test_a_full_disk_loses_nothing(study, finished, monkeypatch):
    def fill_up(planned):
        monkeypatch.setattr(os, "fsync", no_space)

    def no_space(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    file = study(DRAFT + "set = { length = 29.5, feed_offset = 2, impedance = 75 }")
    before, children = sorted(finished.glob("results/*")), psutil.Process().children()
    with pytest.raises(InputError, match=r"No space left.*finished jobs are kept"):
        batch(file, finished, on_plan=fill_up)
    assert sorted(finished.glob("results/*")) == before
    assert psutil.Process().children() == children
    monkeypatch.undo()
    assert batch(file, finished).done == 1


def test_jobs_wait_for_memory(study, finished, jobs_of):
    text = DRAFT + "set = { length = 29.5, feed_offset = 2 }\nsweep.impedance = [60, 60.0, 70]"
    one_job, workers = costs.memory_of(jobs_of(text)[0], 1), set()
    others = set(psutil.Process().children())
    outcome = batch(
        study(text),
        finished,
        jobs=2,
        memory=1.5 * one_job,
        progress=lambda share: workers.update(set(psutil.Process().children()) - others),
    )
    assert (outcome.done, outcome.cached, len(workers)) == (2, 1, 1)


def test_only_a_tests_own_processes_are_signalled(processes, tmp_path):
    other = type(processes)(tmp_path / "other")
    waiting = other.start("json.tool", stdin=subprocess.PIPE)
    processes.send(waiting)
    assert (waiting.communicate("1")[0], waiting.returncode) == ("1\n", 0)

    own = processes.start("json.tool", stdin=subprocess.PIPE)
    processes.send(own)
    assert own.wait(60) == -signal.SIGKILL


def test_cores_that_are_left_over_go_to_the_last_jobs(jobs_of):
    (job,) = jobs_of(DRAFT)
    runner = LocalRunner(jobs=8, memory=64e9)
    runner.cores = 8
    assert [runner.cores_for(job, waiting) for waiting in (100, 8, 4, 1)] == [1, 1, 2, 8]


def test_only_abandoned_scratch_folders_are_removed(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    for name in ("fdtdgnss-scratch-dead", "fdtdgnss-scratch-of-the-user"):
        (tmp_path / name).mkdir()
    (tmp_path / "fdtdgnss-scratch-dead.lock").touch()
    with scratch_folder() as in_use:
        remove_abandoned()
        assert in_use.is_dir()
    assert [path.name for path in tmp_path.iterdir()] == ["fdtdgnss-scratch-of-the-user"]
