"""Lists of cases, as people and their spreadsheets save them."""

import openpyxl
import pytest

from fdtdgnss.errors import InputError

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


def test_one_column_with_decimal_commas(cases):
    assert [job.varied["length"] for job in cases("length\n29,5\n30\n")] == [29.5, 30]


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
