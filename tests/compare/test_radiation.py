"""Axial ratio and gain against frequency: a result's own, with a known shift and a known loss."""

import json

import numpy as np
import pytest

from fdtdgnss import InputError, compare
from fdtdgnss.cli.app import dispatch

SHIFT, LOSS = -9.0, 1.5


@pytest.fixture
def chamber(cp_result, tmp_path):
    """Writes the named curves, as an antenna that came out lower and lossier would give them."""

    def write(name, columns, step=1.0, noise=0.0, span=(1500, 1640), theta=0):
        f = np.arange(*span, step)
        own = f - SHIFT
        curves = {
            "ar": cp_result.axial_ratio(own, theta, 0),
            "rhcp": cp_result.gain(own, theta, 0, "rhcp", realised=True) - LOSS,
            "s11": cp_result.s11_db(own),
        }
        scatter = noise * np.random.default_rng(1).normal(size=len(f))
        rows = np.column_stack([f, *(curves[one] + scatter for one in columns.values())])
        header = ",".join(["Frequency (MHz)", *columns])
        np.savetxt(tmp_path / name, rows, delimiter=",", header=header, comments="")
        return tmp_path / name

    return write


@pytest.mark.parametrize(("step", "noise", "within"), [(0.5, 0, 0.1), (1, 0.1, 0.3), (5, 0, 1.25)])
def test_the_shift_of_the_best_axial_ratio(cp_result, chamber, step, noise, within):
    summary = compare(cp_result, chamber("ar.csv", {"AR (dB)": "ar"}, step, noise)).summary()
    assert summary["shift_of"] == "axial ratio"
    assert summary["shift_mhz"] == pytest.approx(SHIFT, abs=within)
    best = summary["radiation"][0]["curves"][0]["best_mhz"]
    assert abs(best["difference"] - SHIFT) <= best["measured_err"]
    assert "permittivity" in summary["radiation"][0]["causes"][0]


def test_the_band_and_the_gain_in_the_direction_of_the_heading(cp_result, chamber):
    names = {"AR theta=30 (dB)": "ar", "Realised RHCP gain theta=30 (dBic)": "rhcp"}
    [found] = compare(cp_result, chamber("both.csv", names, 0.25, theta=30)).radiation
    ratio, gain = found.curves
    assert ratio.best_db.difference == pytest.approx(0, abs=0.02)
    assert ratio.band_low_mhz.difference == pytest.approx(SHIFT, abs=0.05)
    assert gain.band_low_mhz.difference == pytest.approx(SHIFT, abs=0.05)
    assert gain.bandwidth_mhz.difference == pytest.approx(0, abs=0.05)
    assert gain.best_db.difference == pytest.approx(-LOSS, abs=0.02)
    assert gain.best_mhz.difference == pytest.approx(SHIFT, abs=0.2)
    assert "1.5 dB lower" in found.causes[-1]


def test_an_axial_ratio_with_no_band_says_so(cp_result, chamber):
    file = chamber("low.csv", {"AR theta=120 (dB)": "ar"}, 0.25, theta=120)
    assert "within 3 dB nowhere" in compare(cp_result, file).radiation[0].notes[-1]


def test_the_advice_for_a_gain_that_is_not_called_realised_works(cp_result, chamber):
    file = chamber("range.csv", {"AR (dB)": "ar", "Gain (dBic)": "rhcp"})
    assert "--quantity realised-rhcp" in " ".join(compare(cp_result, file).radiation[0].notes)
    [gain] = compare(cp_result, file, quantity="realised-rhcp").radiation[0].curves
    assert gain.best_db.difference == pytest.approx(-LOSS, abs=0.02)


def test_a_sweep_that_ends_before_the_optimum_gives_no_shift(cp_result, chamber):
    f = cp_result.frequency_mhz
    beyond = f[cp_result.axial_ratio(f, 0, 0).argmin()] + SHIFT + 3
    found = compare(cp_result, chamber("ar.csv", {"AR (dB)": "ar"}, span=(beyond, 1640)))
    assert found.shift_mhz is None
    assert "no clear optimum" in found.radiation[0].warnings[0]


def test_the_other_hand_is_named(cp_result, chamber):
    found = compare(cp_result, chamber("gain.csv", {"Realised LHCP gain (dBic)": "rhcp"}))
    assert found.shift_mhz is None
    assert "mirror image" in found.radiation[0].causes[0]


def test_one_file_with_s11_and_the_axial_ratio(cp_result, chamber):
    found = compare(cp_result, chamber("all.csv", {"S11 (dB)": "s11", "AR (dB)": "ar"}))
    assert found.summary()["shift_of"] == "S11"
    assert found.radiation[0].shift.difference == pytest.approx(SHIFT, abs=0.2)
    assert "the two agree" in found.causes[0]


def test_a_quantity_is_for_the_file_that_needs_it(cp_result, chamber):
    s11, ratio = chamber("s.csv", {"S11 (dB)": "s11"}), chamber("ar.csv", {"AR (dB)": "ar"})
    odd_s11, odd_ratio = chamber("a.csv", {"A": "s11"}), chamber("b.csv", {"B": "ar"})
    for files, quantity in (
        ([s11, odd_ratio], "ar"),
        ([odd_s11, ratio], "db"),
        ([s11, ratio], "db"),
        ([odd_s11, odd_ratio], ["db", "ar"]),
    ):
        found = compare(cp_result, files, quantity=quantity)
        assert len(found.sweeps) == len(found.radiation) == 1
        assert found.radiation[0].shift.difference == pytest.approx(SHIFT, abs=0.2)


def test_the_fit_says_that_it_needs_s11(cp_result, chamber):
    with pytest.raises(InputError, match="is not fitted"):
        compare(cp_result, chamber("ar.csv", {"AR (dB)": "ar"}), fit=True)


def test_the_commands(cp_result, chamber, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    cp_result.save("result.h5")
    chamber("range.csv", {"AR (dB)": "ar", "Realised RHCP gain (dBic)": "rhcp"})
    assert dispatch(["inspect", "range.csv", "--figure", "seen.svg"]) == 0
    assert "Peak realised RHCP gain" in capsys.readouterr().out
    assert dispatch(["compare", "result.h5", "range.csv", "--figure", "both.svg"]) == 0
    assert "3 dB bandwidth" in capsys.readouterr().out
    assert "axial ratio, measured" in (tmp_path / "both.svg").read_text()
    assert dispatch(["compare", "result.h5", "range.csv", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["shift_mhz"] == pytest.approx(SHIFT, abs=0.2)
