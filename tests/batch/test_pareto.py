"""Pareto studies of hand-made tables, whose fronts can be read off."""

import csv
import json

import openpyxl
import pytest
from pytest import approx

from fdtdgnss import InputError, pareto
from fdtdgnss.cli.app import dispatch
from fdtdgnss.studies.batch.saved_table import read_saved_table
from fdtdgnss.studies.batch.table import hdf5_image

TABLE = """\
job,name,model,structure,height,status,size_volume_mm3,size_chu_radius_mm,mode1_f0_mhz,mode1_q0,\
mode1_q0_err,mode1_q_radiation,mode1_efficiency,at1_f_mhz,at1_gain_dbi,goal_met,reason
1,'=1+1,square-patch-cp,rect-patch,2,ok,4000,20,1590,70.5,1.5,70.5,1,1600,4.5,1,
2,,square-patch-cp,rect-patch,4,ok,5000,20,1590,69.5,1.5,69.5,1,1600,5.5,1,
3,,square-patch-cp,rect-patch,4,ok,9000,20,1590,90,1.5,90,1,1600,6.5,1,
4,,square-patch-cp,rect-patch,8,ok,20000,30,1590,22,0.5,22,1,1600,4,1,
5,,square-patch-cp,rect-patch,8,ok,1000,30,3200,60,0.5,60,1,1600,4,0,
6,,square-patch-cp,rect-patch,8,failed,,,,,,,,,,,No memory.
7,,square-patch-cp,rect-patch,8,ok,100,30,1590,,,,,1600,4,1,
8,,_$a$,rect-patch,8,ok,3000,10,1600,10,0.5,20,0.5,1600,1,1,
9,,_$a$,rect-patch,8,ok,3500,10,1600,20,0.5,40,0.5,1600,1,1,
"""


@pytest.fixture
def saved(tmp_path):
    def write(text=TABLE, encoding="utf-8"):
        (tmp_path / "table.csv").write_text(text, encoding=encoding)
        return tmp_path / "table.csv"

    return write


def fronts(study):
    return {group.name: [point.job for point in group.front] for group in study.groups}


def test_each_family_has_its_front_and_unfit_rows_are_named(saved):
    study = pareto(saved())
    assert fronts(study) == {"square-patch-cp": [1, 2, 4], "_$a$": [8]}
    assert [(one.job, one.reason) for one in study.left_out] == [
        (5, "it misses its goal"),
        (6, "it failed: No memory."),
        (7, "it has no q"),
    ]
    assert [point.certain for point in study.groups[0].points] == [True, False, True, True]
    assert fronts(pareto(saved(), by="structure")) == {"rect-patch": [8]}
    assert fronts(pareto(saved(), "loss, volume", by=None)) == {"all rows": [1, 8]}


def test_any_column_may_be_maximised(saved):
    study = pareto(saved(), "height", maximise="AT1_gain_dbi", by="none")
    assert fronts(study) == {"all rows": [1, 3]}
    assert study.groups[0].front[0].certain is None  # the gain has no bar


def test_a_row_that_misses_its_goal_is_scaled_by_its_resonance(saved):
    study = pareto(saved(), keep_missed=True)
    assert [(p.job, p.values["volume"]) for p in study.groups[0].front][2] == (5, approx(8000))
    assert any("1 of 7 rows miss their goal" in warning for warning in study.warnings)


def test_different_frequencies_are_scaled_or_refused(saved):
    text = "area,q,band (MHz),cost,frequency\n100,50,10,1,1600\n300,50,10,1,800\n1,1,1,1,\n"
    with pytest.raises(InputError, match=r"800 to 1600 MHz.*--frequency"):
        pareto(saved(text), ["area", "q"])
    study = pareto(saved(text), ["area", "q"], maximise="band", frequency=1600)
    assert [point.values for point in study.groups[0].front] == [{"area": 75, "q": 50, "band": 20}]
    assert study.left_out[0].reason == "it has no frequency"
    with pytest.raises(InputError, match="how cost scales"):
        pareto(saved(text), ["cost", "q"], frequency="l1")
    assert pareto(saved(text), ["area", "frequency"]).frequency_mhz is None


def test_the_mode_nearest_to_the_design_frequency_counts(saved):
    text = "volume,mode1_f0_mhz,mode1_q0,mode2_f0_mhz,mode2_q0,at1_f_mhz,goal_met\n"
    path = saved(text + "10,1400,900,1600,50,1600,1\n10,1600,60,,,1600,1\n")
    assert fronts(pareto(path)) == {"all rows": [1]}
    assert fronts(pareto(path, ["volume", "mode1_q0"])) == {"all rows": [2]}


def test_the_book_and_chu(saved):
    summary = pareto(saved(), frequency=800).summary()
    # The book's loaded Q of a square of 50 x 50 x 8 mm at 1600 MHz is 11.
    assert summary["groups"][0]["points"][3]["book_q0"] == approx(22, rel=0.01)
    # A sphere of 10 mm has kr = 0.335. Job 9 is below its limit in Q0 only, by its loss.
    (below,) = summary["below_chu"]
    assert (below["job"], below["chu_q_radiation"]) == (8, approx(29.5, abs=0.02))
    assert "Job 8, mode 1" in summary["warnings"][0]


def test_a_table_as_people_save_it_gives_the_same_study(saved, tmp_path):
    clean = pareto(saved()).summary()
    (tmp_path / "table.h5").write_bytes(hdf5_image(read_saved_table(saved())))
    assert pareto(tmp_path).summary() == clean

    header, *rows = TABLE.replace(",ok,", ",OK,").replace(",0.5,1600", ",50%,1600").splitlines()
    local = [row.replace(",", ";").replace(".5", ",5") for row in rows]
    units = ";;;;mm;;mm³;[mm];MHz"
    text = "\r\n".join(["Results, May", "", header.upper().replace(",", ";"), units, ";;", *local])
    assert pareto(saved(text, "utf-16")).summary() == clean

    book = openpyxl.Workbook()
    for row in [["Results"], [], *csv.reader(TABLE.splitlines())]:
        book.active.append([float(cell) if cell[:1].isdigit() else cell for cell in row])
    book.save(tmp_path / "table.xlsx")
    assert pareto(tmp_path / "table.xlsx").summary() == clean


@pytest.mark.parametrize(
    ("old", "new", "options", "message"),
    [
        ("size_volume_mm3", "size_volume_mm3 (cm3)", {}, "must be in mm3"),
        ("size_volume_mm3", "other", {}, "Running its batch again"),
        (",4000,", ',"4,000",', {}, "could mean 4000"),
        (",4000,", ",big,", {}, 'holds "big"'),
        (",No memory.", ",No,memory", {}, "more cells than the header"),
        (",ok,", ",short,", {}, "--keep-missed"),
        ("", "", {"figures": "volume"}, "at least two"),
        ("", "", {"figures": ["volum", "q"]}, 'Did you mean "volume"'),
        ("", "", {"by": "family"}, "to group by"),
        ("", "", {"frequency": 1.6}, "MHz"),
        ("", "", {"book": "helix"}, "square-patch-cp"),
    ],
)
def test_refusals(saved, old, new, options, message):
    with pytest.raises(InputError, match=message):
        pareto(saved(TABLE.replace(old, new)), **options)


def test_the_command_keeps_text_as_text(saved, tmp_path, capsys):
    table, front, figure = str(saved()), tmp_path / "front.csv", tmp_path / "front.svg"
    assert dispatch(["pareto", table, "-o", str(front), "--figure", str(figure), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["groups"][0]["points"][0]["name"] == "=1+1"
    rows = list(csv.DictReader(front.read_text("utf-8-sig").splitlines()))
    assert [row["job"] for row in rows] == ["1", "2", "4", "8"]
    assert (rows[0]["name"], rows[1]["front_certain"]) == ("'=1+1", "0")
    for label in ("_$a$", "Q0 = 2 × fitted Q", "below the Chu limit", "Rows left out: 3"):
        assert label in figure.read_text("utf-8")

    dispatch(["pareto", table])
    assert "job 2 could leave the front" in capsys.readouterr().out
    with pytest.raises(InputError, match="file that is read"):
        pareto(table).save_table(table)
