"""The example scripts, run as a user runs them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

POSTPROC = Path(__file__).parents[2] / "postproc"
WITHOUT_THE_PACKAGE = (
    "import runpy, sys; sys.modules['fdtdgnss'] = None; del sys.argv[0]; "
    "runpy.run_path(sys.argv[0], run_name='__main__')"
)


def output(script, result, folder, *options):
    result.save(folder / "result.h5")
    command = [sys.executable, *options, POSTPROC / script, folder / "result.h5"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("name", ["normal_result", "cp_result"])
def test_h5py_alone_agrees_with_the_summary(request, tmp_path, name):
    result = request.getfixturevalue(name)
    read = json.loads(output("read_with_h5py.py", result, tmp_path, "-c", WITHOUT_THE_PACKAGE))
    summary = result.summary()
    for column in ("f0_mhz", "q0"):
        assert read[column] == [mode[column] for mode in summary["modes"]] != []
    figures = ("s11_db", "gain_dbi", "rhcp_gain_dbic", "lhcp_gain_dbic", "axial_ratio_db")
    for ours, theirs in zip(summary["at"], read["at"], strict=True):
        expected = pytest.approx({figure: ours[figure] for figure in figures}, abs=1e-3)
        assert theirs["arrays"] == expected
        assert theirs["response"] == expected


def test_sky_coverage(cp_result, tmp_path):
    rows = output("sky_coverage.py", cp_result, tmp_path).splitlines()[2:]
    zenith, at = [float(cell) for cell in rows[0].split()], cp_result.summary()["at"][0]
    gain = at["rhcp_gain_dbic"]
    assert zenith == pytest.approx([90, gain, gain, at["axial_ratio_db"]], abs=0.02)
    assert float(rows[-1].split()[2]) < gain
