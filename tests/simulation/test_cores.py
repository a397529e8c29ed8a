"""How the runs get their processes and threads, none of which may change an answer."""

from contextlib import ExitStack
from threading import Event

import numpy as np
import psutil
import pytest

from fdtdgnss import load_model
from fdtdgnss.engines import find_engine, loading_ahead
from fdtdgnss.engines.machine import available_cores
from fdtdgnss.engines.openems.runtime import PYTHON_SETTING
from fdtdgnss.simulation.family import base_settings
from fdtdgnss.simulation.pace import PACES, Work
from fdtdgnss.simulation.plan import Plan


def children():
    return {child.pid for child in psutil.Process().children()}


@pytest.mark.parametrize(
    ("cells", "cores", "side_by_side", "threads"),
    [
        (900_000, 2, 2, 1),
        (900_000, 2, 1, 2),
        (900_000, 1, 1, 1),
        (900_000, 7, 3, 2),
        (900_000, 64, 3, 4),
        (150_000, 8, 1, 1),
    ],
)
def test_only_spare_cores_give_threads_and_only_to_a_large_run(cells, cores, side_by_side, threads):
    assert PACES["openems"].threads(cells, cores, side_by_side) == threads


@pytest.mark.parametrize(
    ("engine", "costs", "room", "side_by_side"),
    [
        ("native", [1, 1, 1, 1], 9, 2),
        ("native", [1, 1, 1, 1], 0, 1),
        ("native", [1, 3, 7, 30], 9, 1),
        ("openems", [1, 3, 7, 30], 9, 2),
    ],
)
def test_runs_take_turns_if_threads_shorten_the_longest_enough(engine, costs, room, side_by_side):
    runs = [Work(400_000, 1e9 * cost) for cost in costs]
    assert PACES[engine].schedule(runs, 2, room)[0] == side_by_side


def test_a_run_is_the_same_with_two_threads(reference_patch):
    model = load_model(reference_patch)
    one = next(iter(Plan.of(model.scene(), base_settings(model), True, False).jobs))
    records = []
    with find_engine().loaded() as start:
        for threads in (1, 2):
            with start(one, threads, Event()) as solver:
                list(solver.wait_for(20))
                records.append(solver.voltages(20).tolist())
    assert np.any(records[0])
    assert records[0] == records[1]


def test_a_solver_loaded_ahead_is_used_and_none_is_left():
    before = children()
    with loading_ahead():
        ahead = children() - before
        with find_engine().loaded():
            assert ahead and children() - before == ahead
    assert children() <= before
    with find_engine().loaded():
        assert len(children() - before - ahead) == 1


def test_solvers_loaded_ahead_in_turn_are_all_used():
    before = children()
    with loading_ahead(), loading_ahead(), ExitStack() as launchers:
        ahead = children() - before
        assert len(ahead) == min(2, available_cores())
        for _ in ahead:
            launchers.enter_context(find_engine().loaded())
        assert children() - before == ahead
    assert children() <= before


def test_a_missing_solver_is_left_for_the_solve_to_report(monkeypatch):
    monkeypatch.setenv(PYTHON_SETTING, "no-such-python")
    before = children()
    with loading_ahead():
        assert children() <= before
