"""Lists of cases, as people and their spreadsheets save them."""

import os
from pathlib import Path

import openpyxl
import pytest

from fdtdgnss.errors import InputError
from fdtdgnss.studies.batch import batch

EXPECTED = [("short", 29.5, [40, 30]), ("long", 30.25, [40, 40])]
CLEAN = 'name,length,substrate\nshort,29.5,"[40, 30]"\nlong,30.25,\n'


@pytest.fixture
def cases(jobs_of, tmp_path):
    def read(content, name="cases.csv"):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return jobs_of(f'model = "patch.toml"\naccuracy = "draft"\ncases = "{name}"')

    return read


def found(jobs):
    return [(j.name, j.model.values()["length"], j.model.values()["substrate"]) for j in jobs]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace('"', ""),
        "Lengths to try,,\n\n" + CLEAN + ",,\n# later: 31\n",
        "sep=;\nName;Length (mm);Substrate;Notes\nshort;29,5;[40; 30];a, b\nlong;30,25;;\n",
        "name\tLENGTH [mm]\tsubstrate\t\n short \t2.95E+01\t[40,30]\t\nlong\t30.25\n",
        'name,"length, mm",substrate\nshort,"29,5","[40, 30]"\nlong,"30,25",\n',
    ],
)
def test_dialects(cases, content):
    assert found(cases(content)) == EXPECTED


TWO = "name,eps_r,length\nfirst,9.6,32.0\nsecond,9.9,31.6\n"


@pytest.mark.parametrize("name", ["total_row", "fence", "units_row"])
def test_the_tables_that_once_gave_three_jobs_or_none(name):
    told = []
    study = Path(__file__).with_name("tables") / f"cases_{name}.toml"
    assert batch(study, None, dry_run=True, on_message=told.append).jobs == 2
    assert ["row 4" in note for note in told] == [True] * (name == "total_row")


@pytest.mark.parametrize(
    "content",
    [
        TWO + "\nGrand total:,19.5,63.6\nAverage,9.75,31.8\nMin,9.6,31.6\nMax,9.9,32\n",
        TWO + "Sum,,63.6\n",
        TWO + "AVG,9.8,31.8\n",
        TWO.replace("second", "Subtotal,9.6,32\nsecond") + "Subtotal,9.9,31.6\nИтого,19.5,63.6",
        "eps_r,length\n9.6,32\n9.9,31.6\nTotal,63.6\n",
        f"Here they are:\n\n```csv\n{TWO}```\n\nSay so, if you want more\n",
        f"~~~\n{TWO}~~~\n",
        "| name | `eps_r` | length |\n|:--|--:|:-:|\n| a | 9.6 | 32 |\n| b | **9.9** | 31.6 |\n"
        "| **Total** | 19.5 | 63.6 |\n",
        "+---+---+\n| eps_r | length |\n+===+===+\n| 9.6 | 32 |\n| 9.9 | 31.6 |\n+---+---+\n",
        TWO.replace("first", "Unit,[1],[mm]\nfirst"),
        TWO.replace("second", "name,eps_r,length\nsecond"),
    ],
)
def test_rows_that_are_no_cases(cases, content):
    assert [job.varied for job in cases(content)] == [
        {"eps_r": 9.6, "length": 32},
        {"eps_r": 9.9, "length": 31.6},
    ]


@pytest.mark.parametrize(
    "content",
    [
        "name,length\nmin,29\nmean,30\nmax,31\n",
        "name,length\nsmall,29\naverage,30\nlarge,31\n",
        "name,length\na,29\nb,30\nas built,\n",
        "height,feed_offset\n1,1\n2,2\n3,3\n",
        "length\n29\n31\n30\n",
    ],
)
def test_cases_that_only_look_like_summaries(cases, content):
    assert len(cases(content)) == 3


def test_one_column_with_decimal_commas(cases):
    assert [job.varied["length"] for job in cases("length\n29,5\n30\n")] == [29.5, 30]


@pytest.mark.parametrize("cell", ["1 200,5", "1'200.5", "1.200,5", "1,200.5", "\u200b1\xa0200.5"])
def test_digits_in_groups(cases, cell):
    (job,) = cases(f"length;impedance\n30;{cell}\n")
    assert job.varied["impedance"] == 1200.5


def test_a_workbook(cases, tmp_path):
    book = openpyxl.Workbook()
    for row in [["Trials"], [], ["name", "length", "substrate"], ["short", 29.5, "[40, 30]"]]:
        book.active.append(row)
    book.active.append(["long", 30.25])
    book.save(tmp_path / "cases.xlsx")
    assert found(cases(None, "cases.xlsx")) == EXPECTED

    book.active.append(["never computed", "=B4+1"])
    book.save(tmp_path / "cases.xlsx")
    with pytest.raises(InputError, match="row 6"):
        cases(None, "cases.xlsx")


def test_a_pipe_is_no_workbook(cases, tmp_path):
    os.mkfifo(tmp_path / "cases.xlsx")
    with pytest.raises(InputError, match="is a device or a pipe"):
        cases(None, "cases.xlsx")


def test_a_case_may_name_its_model(cases):
    jobs = cases("model,eps_r\ngps-l1-patch,21\n,9\n")
    assert [(job.model.name, job.varied["eps_r"]) for job in jobs] == [
        ("gps-l1-patch", 21),
        ("patch", 9),
    ]


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("", "is empty"),
        ("length\n", "no row below"),
        (TWO + ",19.5,63.6\n", "row 4.*sum of the rows above"),
        (TWO + "Razem,19.5,63.6\n", "sum of the rows above"),
        (TWO + ",9.75,31.8\n", "average of the rows above"),
        (TWO + "Total,19.5,60\n", "reads like a total"),
        (TWO + "Max,9.9,32\n", "max of the rows above"),
        (TWO + "Exported from the lab sheet,,\n", "may be a remark"),
        ("length\ncm\n3\n", "is in mm"),
        ("length (cm)\nmm\n3\n", "headed cm and mm"),
        ("length (cm)\n30\n", "is in mm"),
        ("lenght,width\n30,16\n", 'Did you mean "length"'),
        ("length,Length\n30,31\n", "Two columns"),
        ("length,width\n29,5,16\n", "no heading"),
        ('length,impedance\n29.5,"1,200"\n', "could mean 1200 or 1.2000"),
        ("length;impedance\n29,5;1.200\n", "could mean"),
        ('length,feed_offset\n29.5,"2,3"\n', "a pair in brackets"),
        ("length\n30\nlong\n", "row 3"),
        ("name,length\nбез,30\n".encode("cp1251"), "UTF-8"),
        pytest.param("length\n" + "30\n" * 50_001, "more than 50,000", id="too many"),
    ],
)
def test_refusals(cases, content, told):
    with pytest.raises(InputError, match=told):
        cases(content)
