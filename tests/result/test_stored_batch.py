"""A batch folder and its model file, as version 0.1.0 left them. Every release must open them."""

import csv
import shutil
from pathlib import Path

import pytest

from fdtdgnss import load_model, load_result, load_table, run_batch, save_report

VERSION_1 = Path(__file__).parents[1] / "data" / "released" / "batch-version-1"


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(VERSION_1, tmp_path / "stored")


def test_the_table_holds_all_that_its_csv_does(stored):
    with (stored / "out" / "sweep.csv").open(encoding="utf-8-sig", newline="") as file:
        written = list(csv.DictReader(file))
    assert len(written) == 2
    for then, now in zip(written, load_table(stored / "out").rows(), strict=True):
        for column, cell in then.items():
            is_text = isinstance(now[column], str)
            assert now[column] == (cell if is_text else float(cell) if cell else None), column


def test_the_results_open_with_their_models(stored):
    for row in load_table(stored / "out").rows():
        result = load_result(stored / "out" / row["result"])
        assert result.modes[0].f0_mhz == row["mode1_f0_mhz"]
        assert result.s11_db(row["at1_f_mhz"]) == pytest.approx(row["at1_s11_db"])
        from_file = load_model(stored / "patch.toml", height=row["height"])
        assert from_file.structure.eps_r == result.model.structure.eps_r == 9.8
        assert result.model.scene().bounds()[2, 1] == row["height"]


def test_it_makes_a_report(stored):
    save_report(stored / "out", stored / "page.html")
    page = (stored / "page.html").read_text(encoding="utf-8")
    assert all(f"{f0:.2f}" in page for f0 in load_table(stored / "out")["mode1_f0_mhz"])


@pytest.mark.slow
def test_running_it_again_loses_no_result(stored):
    before = {file: file.read_bytes() for file in (stored / "out" / "results").iterdir()}
    outcome = run_batch(stored / "sweep.toml", stored / "out")
    assert (outcome.done + outcome.cached, outcome.files.csv.name) == (2, "sweep.csv")
    assert {file: file.read_bytes() for file in before} == before
