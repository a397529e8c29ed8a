"""The scripts in postproc/ that need no solver. The fit's is run with the tests of the fit."""

import csv

import pytest


def specimens(bench, *frequencies):
    sweeps = [bench.sweep(bench.cabled(bench.resonators((f, 90, 70)))) for f in frequencies]
    return [bench.touchstone(sweep, f"{n}.s1p") for n, sweep in enumerate(sweeps)]


def test_production_spread(script, bench, draft_result, best_match):
    dead = bench.touchstone(bench.sweep(bench.cabled(1)), "dead.s1p")
    lines = script("production_spread.py", "result.h5", *specimens(bench, 1556, 1560, 1564), dead)
    assert lines[-2].split() == ["dead.s1p", "no", "resonance"]
    words = lines[-1].split()
    assert float(words[1]) == pytest.approx(1560 - best_match(draft_result), abs=0.3)
    assert float(words[-2]) == pytest.approx(4, abs=0.1)


def test_measured_q(script, bench):
    rows = list(csv.DictReader(script("measured_q.py", *specimens(bench, 1550, 1600))))
    assert [float(row["f_mhz"]) for row in rows] == pytest.approx([1550, 1600], abs=1)
    assert [float(row["q0"]) for row in rows] == pytest.approx([90, 90], rel=0.02)
