"""A run that is stopped while the solver works leaves nothing behind."""

import contextlib
import os
import pty
import signal
import subprocess
import sys
import time

import psutil
import pytest

pytestmark = pytest.mark.real_solves


@contextlib.contextmanager
def solving(shell, model, **options):
    """The command, and its children once the solver has begun to record."""
    with shell.start("run", model, "--accuracy", "fine", "-o", "a.h5", **options) as process:
        try:
            deadline = time.monotonic() + 60
            while not any(shell.temporary.glob("*/v0")):
                assert process.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.01)
            children = psutil.Process(process.pid).children(recursive=True)
            assert children
            yield process, children
        finally:
            process.kill()


def running(processes):
    alive = []
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            alive += [process] if process.status() != psutil.STATUS_ZOMBIE else []
    return alive


@pytest.mark.parametrize("sent", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_cleans_up(shell, reference_patch, sent):
    def not_under_nohup():
        signal.signal(sent, signal.SIG_DFL)

    with solving(shell, reference_patch, preexec_fn=not_under_nohup) as (process, children):
        process.send_signal(sent)
        out, err = process.communicate(timeout=30)
    assert (process.returncode, out) == (128 + sent, "")
    messages = [line for line in err.splitlines() if not line.startswith("Solving")]
    assert messages == [f"fdtdgnss: interrupted by {sent.name}"]
    assert running(children) == []
    assert shell.files() == []


def test_ctrl_c_held_down_on_a_terminal(shell, reference_patch):
    screen, terminal = pty.openpty()
    options = {"stderr": terminal, "env": {"TERM": "xterm"}}
    with solving(shell, reference_patch, **options) as (process, children):
        os.close(terminal)
        shown = b""
        while b"Solving" not in shown:
            shown += os.read(screen, 65536)
        deadline = time.monotonic() + 30
        while process.poll() is None and time.monotonic() < deadline:
            process.send_signal(signal.SIGINT)
            time.sleep(0.002)
    shown += os.read(screen, 65536)
    os.close(screen)
    hide_cursor, show_cursor = b"\x1b[?25l", b"\x1b[?25h"
    assert process.returncode == 130
    assert shown.rindex(show_cursor) > shown.rindex(hide_cursor)
    assert shown.endswith(b"fdtdgnss: interrupted by SIGINT\r\n")
    assert running(children) == []
    assert shell.files() == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ties a child to its parent")
def test_the_solver_dies_with_a_killed_parent(shell, reference_patch):
    with solving(shell, reference_patch) as (process, children):
        process.kill()
    deadline = time.monotonic() + 2
    while running(children) and time.monotonic() < deadline:
        time.sleep(0.01)
    assert running(children) == []
    assert list(shell.folder.iterdir()) == []


def test_a_signal_that_lands_in_a_finaliser_is_not_lost():
    script = """
import signal, time
from fdtdgnss.cli import interrupts

class Finalised:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

interrupts.install()
try:
    Finalised()
    for _ in range(500):
        time.sleep(0.01)
except interrupts.Interrupted:
    print("interrupted")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("interrupted\n", "")
