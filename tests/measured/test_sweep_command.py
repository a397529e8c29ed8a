"""`inspect` on measurements."""

import json

import numpy as np
import pytest

from fdtdgnss.cli.app import dispatch
from fdtdgnss.errors import InputError


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    f = np.linspace(1500, 1650, 301)
    for name, q0, ohms in (("open.s1p", 80, 40), ("cap.s1p", 320, 160)):
        z = ohms / (1 + 1j * q0 * (f / 1575 - 1575 / f))
        s = (z - 50) / (z + 50)
        np.savetxt(name, np.c_[f, s.real, s.imag], header="MHz S RI R 50")
    np.savetxt("cut.csv", [[t, -abs(t) / 9] for t in range(-90, 91, 10)], header="theta gain")


def test_the_json_keeps_the_contract(capsys):
    assert dispatch(["inspect", "open.s1p", "--shielded", "cap.s1p", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["points"], answer["s11_min_mhz"]) == (301, 1575)
    assert answer["s11_min_db"] == pytest.approx(20 * np.log10(1 / 9))
    assert answer["resonances"][0]["q0"] == pytest.approx(80)
    assert answer["wheeler_cap"]["efficiency"] == pytest.approx(0.75)


def test_the_text_and_the_figure(capsys, tmp_path):
    dispatch(["inspect", "open.s1p", "--shielded", "cap.s1p", "--figure", "both.svg"])
    text = capsys.readouterr().out
    assert "-19.08 dB at 1575 MHz" in text
    assert "undercoupled" in text
    assert "0.750" in text
    assert "1575, Q0 320" in (tmp_path / "both.svg").read_text()


def test_a_pattern_is_shown_but_not_shielded(capsys):
    dispatch(["inspect", "cut.csv"])
    assert "19 directions" in capsys.readouterr().out
    with pytest.raises(InputError, match="pattern"):
        dispatch(["inspect", "open.s1p", "--shielded", "cut.csv"])


@pytest.mark.parametrize("option", ["unit", "quantity", "parameter", "trace", "coupling"])
def test_a_wrong_option_is_named(option):
    with pytest.raises(InputError, match=f"--{option}"):
        dispatch(["inspect", "open.s1p", f"--{option}", "nonsense"])
