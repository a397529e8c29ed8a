"""`tune`, `tolerance` and `modes` as a user runs them."""

import pytest

pytestmark = pytest.mark.slow

QUICK = ("--set", "probe_radius=0", "--accuracy", "draft")


def test_tune_writes_a_model_and_says_when_it_falls_short(shell):
    done = shell("tune", "rect-patch", *QUICK, "--vary", "length=33:35", "-o", "a.toml", "--json")
    assert done.status == 1
    assert (done.json["tuned"], done.json["goal_met"]) == (False, False)
    assert done.json["at"][0]["s11_db"] > -10
    assert "length = 33.0\n" in (shell.folder / "a.toml").read_text()
    assert "without meeting its goal" in (shell.folder / "a.toml").read_text()


def test_tolerance_prints_slopes_and_a_yield(shell):
    done = shell("tolerance", "rect-patch", *QUICK, "--spread", "eps_r=1%")
    assert done.status == 0
    assert "MHz/unit" in done.out
    assert "Yield:" in done.out


def test_modes_lists_the_walls(shell):
    done = shell("modes", "rect-patch", "--accuracy", "draft")
    assert done.status == 0
    assert "EH" in done.out
    assert "HE" in done.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("tune", "rect-patch", "-o", "a.h5"), "must end in .toml"),
        (("tune", "rect-patch", "--vary", "length=30"), "[low, high]"),
        (("tolerance", "rect-patch", "--spread", "eps_r"), "The spread of eps_r"),
        (("modes", "gps-l1-patch"), "not symmetric"),
    ],
)
def test_bad_input_is_refused_before_any_solve(no_solver, arguments, cause):
    refused = no_solver(*arguments)
    assert (refused.status, no_solver.files()) == (2, [])
    assert cause in refused.err


def test_design_ranks_and_refuses_without_a_solver(no_solver):
    ranked = no_solver("design", "1570-1610", "--size", "50x50x8", "--dry-run")
    assert (ranked.status, "not simulated" in ranked.out) == (0, True)
    refused = no_solver("design", "1570-1610", "--size", "14x14x8", "--material", "10", "--json")
    assert refused.status == 2
    assert "nearest that can be had" in refused.json["error"]
    assert no_solver.files() == []
