"""What `report` takes, refuses and returns. An enclosure has the fewest plots, so it is quick."""

import json
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from fdtdgnss import InputError, load_result
from fdtdgnss.cli.app import dispatch
from fdtdgnss.report.html import report
from fdtdgnss.studies.batch.table import TEXT, BatchTable, hdf5_image

SAVED = Path(__file__).parents[1] / "data" / "released" / "version-1.h5"


def text_of(page):
    parser, pieces = HTMLParser(), []
    parser.handle_data = pieces.append
    parser.feed(page.read_text("utf-8"))
    return " ".join(" ".join(pieces).split())


@pytest.fixture
def enclosed():
    """With no goal and no modes either, and of a structure that is not installed."""
    result = load_result(SAVED)
    response = replace(result.response, pattern=None)
    model = 'structure = "my-cavity"\n'
    return replace(result, response=response, modes=(), errors={}, goal=None, model_toml=model)


def write_batch(folder, **columns):
    count = len(columns["status"])
    blank = dict.fromkeys(("name", "reason", "warnings", "result"), [""] * count)
    labels = {"job": range(1, count + 1), "study": ["s"] * count, "model": ["m"] * count}
    arrays = {
        name: np.array(cells, TEXT if isinstance(cells[0], str) else float)
        for name, cells in (blank | labels | columns).items()
    }
    table = BatchTable("<b>sweep", arrays, dict.fromkeys(arrays, "1"), ("length",))
    (folder / "study.h5").write_bytes(hdf5_image(table))


def test_the_command(enclosed, tmp_path, capsys):
    enclosed.save(tmp_path / "box.h5")
    page = tmp_path / "new folder" / "box.HTML"
    assert dispatch(["report", str(tmp_path / "box.h5"), "-o", str(page), "--json"]) == 0

    document = json.loads(capsys.readouterr().out)
    [verdicts] = document["results"]
    assert document["page"] == str(page) and verdicts["goal_status"] == "does not apply"
    assert [one["name"] for one in verdicts["requirements"] if one["status"] == "met"] == ["vswr"]
    text = text_of(page)
    for expected in ("states no goal", "no far field", "cannot build", "box.h5", "my-cavity"):
        assert expected in text
    assert str(tmp_path) not in text


def test_a_batch(enclosed, tmp_path):
    (tmp_path / "results").mkdir()
    enclosed.save(tmp_path / "results" / "one.h5")
    write_batch(
        tmp_path,
        length=[29, 30, 31],
        status=["ok", "ok", "failed"],
        mode1_f0_mhz=[1601.234, 1550, np.nan],
        mode1_f0_mhz_err=[0.61, 0.7, np.nan],
        goal_met=[1, 0, np.nan],
        goal_certain=[1, 0, np.nan],
        reason=["", "", "out of <memory>"],
        result=["results/one.h5", "", ""],
    )
    assert len(report(tmp_path, tmp_path / "page.html")["results"]) == 1
    text = text_of(tmp_path / "page.html")
    for expected in (
        "<b>sweep",
        "met The goal, in 1 of 3 jobs. within the error bars The goal, in 1 of 3 jobs.",
        "Job 3 failed: out of <memory>",
        "1 29 1601.23 ± 0.61 ok met results/one.h5",
        "against length",
        "GNSS requirements At 1575.42 MHz",
    ):
        assert expected in text


def test_a_long_table_without_its_results(tmp_path):
    files = [f"results/{n}.h5" for n in range(501)]
    write_batch(tmp_path, length=[30] * 501, status=["ok"] * 501, result=files)
    assert report(tmp_path / "study.h5", tmp_path / "page.html")["results"] == []
    text = text_of(tmp_path / "page.html")
    assert "The first 500 of 501 jobs" in text
    assert "results/499.h5" in text and "results/500.h5" not in text


@pytest.mark.parametrize(
    ("sources", "name", "message"),
    [
        (SAVED, "page.pdf", "End it in .html"),
        ([], "page.html", "nothing to report"),
        ([SAVED] * 9, "page.html", "at most 8"),
        ([SAVED, "missing.h5"], "page.html", "no file missing.h5"),
        ([SAVED, 3], "page.html", "int cannot be reported"),
        ("x" * 300, "page.html", "too long"),
        (".", "page.html", "holds no table"),
        ([SAVED, "."], "page.html", "Name it alone"),
        ("page.html", "./page.html", "is read"),
    ],
)
def test_a_refusal_leaves_the_page_that_is_there(tmp_path, monkeypatch, sources, name, message):
    monkeypatch.chdir(tmp_path)
    Path(name).write_text("mine")
    with pytest.raises(InputError, match=message):
        report(sources, name)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_a_result_is_not_replaced_by_its_own_page(tmp_path):
    page = tmp_path / "page.html"
    page.write_bytes(SAVED.read_bytes())
    with pytest.raises(InputError, match="is read"):
        report(page, page)
    assert page.read_bytes() == SAVED.read_bytes()
