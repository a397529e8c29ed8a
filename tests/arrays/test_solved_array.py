"""Two real patches side by side."""

import json
import subprocess
import sys

import numpy as np
import pytest

from fdtdgnss import array_study, load_model, load_result, run
from fdtdgnss.analysis import sphere
from fdtdgnss.simulation.driven import driven_at_once

pytestmark = pytest.mark.slow

NULL = (40.0, 0.0)


@pytest.fixture(scope="module")
def pair():
    array = [[-35, 0], [35, 0, 180]]
    return run(load_model("cp-quad-feed", feeds=1, network="direct", array=array), "draft")


def test_the_pair_is_reciprocal_and_the_first_input_loses_what_the_second_gets(pair):
    s = array_study(pair).coupling
    assert s[0, 1] == pytest.approx(s[1, 0], rel=1e-6)
    at = pair.summary()["at"][0]
    assert at["isolation_db"] == pytest.approx(-20 * np.log10(abs(s[1, 0])))
    assert at["mismatch_db"] == pytest.approx(20 * np.log10(abs(s[0, 0])))
    assert at["coupling_loss"] == pytest.approx(abs(s[1, 0]) ** 2)


def test_the_null_holds_when_both_ports_are_driven_at_once_without_symmetry(pair):
    study = array_study(pair, nulls=[NULL], beam=(30, 180), polarisation="vertical")
    f = np.array(pair.design_mhz)
    currents = study.channels.currents(f)[0] @ study.weights["simulated"]
    solved = driven_at_once(pair.model, currents)
    pattern = np.tensordot(solved.terms(f)[0], solved.pattern[:, 0], 1)[0]
    null, beam = sphere.resample(pattern, np.array([40.0, -30]), np.zeros(1))[:, 0]
    assert abs(null / beam) < 0.01
    expected = study.embedded(-30, 0)[0, 0, :, 0] @ study.weights["simulated"]
    assert beam == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["array", "--null", "40,0"], "equal, uncoupled"), (["bearing"], "phase of element 2")],
)
def test_the_commands_read_a_saved_array(pair, tmp_path, arguments, words):
    file, picture = tmp_path / "pair.h5", tmp_path / "pair.png"
    pair.save(file)
    assert load_result(file).feed == pair.feed
    command = [sys.executable, "-m", "fdtdgnss", arguments[0], file, *arguments[1:]]
    assert words in subprocess.check_output([*command, "--figure", picture], text=True)
    assert picture.stat().st_size > 10_000
    assert json.loads(subprocess.check_output([*command, "--json"]))["f_mhz"] == 1575.42
