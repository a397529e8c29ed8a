"""The command, its files and its refusals."""

import json

import numpy as np
import pytest

from fdtdgnss import InputError, load_model, run
from fdtdgnss.cli.app import dispatch


@pytest.fixture
def files(draft_result, bench, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    draft_result.save("result.h5")
    measured = bench.measure(draft_result)
    bench.touchstone(bench.sweep(measured.values, measured.frequency_mhz + 20))
    theta = np.arange(-90, 91, 5)
    cut = np.column_stack([theta, draft_result.gain(1575.42, theta, 0) - 2])
    np.savetxt("cut.csv", cut, delimiter=",", header="theta,gain dBi", comments="")
    return tmp_path


@pytest.fixture
def no_solver(monkeypatch):
    monkeypatch.setenv("FDTDGNSS_OPENEMS_PYTHON", "missing-python")


def test_a_sweep_and_a_pattern_with_a_page(files, no_solver, capsys):
    (files / "cut.csv").rename("<script>.csv")
    options = ["--unit", "MHz", "--phi", "0", "--report", "page.html", "--json"]
    assert dispatch(["compare", "result.h5", "<script>.csv", "built.s1p", *options]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary["shift_mhz"] == pytest.approx(20, abs=0.2)
    assert summary["patterns"][0]["gain_db"]["difference"] == pytest.approx(-2, abs=0.01)
    page = (files / "page.html").read_text("utf-8")
    assert "20.0 MHz" in page
    assert "&lt;script&gt;.csv" in page
    assert "<script>.csv" not in page


def test_a_magnitude_is_fitted_and_too_high_to_cut(files, reference_patch, bench, capsys):
    built = bench.measure(run(load_model(reference_patch, eps_r=9.7, tan_delta=0.003), "draft"))
    table = np.column_stack([built.frequency_mhz, built.s11_db])
    np.savetxt("built.csv", table, delimiter=",", header="Frequency (MHz),S11 (dB)", comments="")
    options = ["--fit", "-o", "calibrated.toml", "--figure", "overlay.svg"]
    assert dispatch(["compare", "result.h5", "built.csv", *options]) == 0
    told = " ".join(capsys.readouterr().out.split())
    assert "2 trials on the native engine, with the answer solved on openEMS" in told
    assert "cutting would only raise it" in told
    assert "measured, less the cable" in (files / "overlay.svg").read_text("utf-8")
    calibrated = load_model("calibrated.toml")
    assert calibrated.structure.eps_r == pytest.approx(9.7, rel=0.0005)
    assert calibrated.structure.tan_delta == pytest.approx(0.003, abs=0.0002)
    assert calibrated.source.startswith("Fitted to built.csv")


def test_a_failed_fit_leaves_an_earlier_model_alone(files, bench, capsys):
    bench.touchstone(bench.sweep(bench.cabled(1)), "open.s1p")
    (files / "calibrated.toml").write_text("earlier")
    assert (
        dispatch(["compare", "result.h5", "open.s1p", "--fit", "-o", "calibrated.toml", "--force"])
        == 0
    )
    assert "was not written" in capsys.readouterr().err
    assert (files / "calibrated.toml").read_text() == "earlier"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("built.s1p result.h5", "result comes first"),
        ("result.h5 result.h5", "a measurement is needed"),
        ("result.h5 missing.s1p", "missing.s1p"),
        ("result.h5 built.s1p -o a.toml", "Add --fit"),
        ("result.h5 built.s1p --fit -o result.h5", "must end in .toml"),
        ("result.h5 built.s1p --report page.txt", "must end in .html"),
        ("result.h5 built.s1p built.s1p --fit", "one sweep"),
        ("result.h5 cut.csv --fit", "one sweep"),
        ("result.h5" + " built.s1p" * 9, "1 to 8"),
    ],
)
def test_refusals(files, no_solver, arguments, words):
    with pytest.raises(InputError, match=words):
        dispatch(["compare", *arguments.split()])


def test_a_measurement_is_not_overwritten(files):
    (files / "built.s1p").rename("built.html")
    with pytest.raises(InputError, match="is the file that is read"):
        dispatch(["compare", "result.h5", "built.html", "--report", "built.html"])
