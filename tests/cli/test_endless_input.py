"""Input that could take for ever, or all memory, is refused."""

import gzip
import os
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from fdtdgnss import InputError, load_measurement, load_model
from fdtdgnss.cli.app import dispatch
from fdtdgnss.files.text import read_text
from fdtdgnss.model.syntax import parse_toml
from fdtdgnss.scene import Port, Scene
from fdtdgnss.studies.batch.table import read_table

FORMATS = Path(__file__).parents[1] / "data" / "released"
RESULT, TABLE = FORMATS / "version-1.h5", FORMATS / "batch-version-1" / "out" / "sweep.h5"
DOTS = "a." * 45_000 + "a"


@pytest.fixture
def refusal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def message(*words):
        with pytest.raises(InputError) as refused:
            dispatch(list(words))
        text = str(refused.value)
        assert len(text) < 2000
        return text

    return message


def circle(file):
    file.create_group("a/b")
    file["a/b/back"] = file["a"]
    file["a/b/again"] = file["a"]


def to_the_root(file):
    file["self"] = file


def doubling(file):
    group = file
    for _ in range(60):
        group["right"] = group.create_group("left")
        group = group["left"]


def doubling_within_the_depth(file):
    group = file
    for _ in range(12):
        inner = group.create_group("0")
        group.update({str(n): inner for n in range(1, 10)})
        group = inner


def one_dataset_many_times(file):
    data = file.create_dataset("data", data=np.zeros(1000))
    file.update({f"copy {n}": data for n in range(100)})


def deep(file):
    file.create_group("/".join("a" * 2000))


def wide(file):
    group = file.create_group("wide")
    group.update({str(n): group for n in range(20_000)})


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (circle, "link to another part"),
        (to_the_root, "link to another part"),
        (doubling, "nested more than 16 deep"),
        (doubling_within_the_depth, "link to another part"),
        (one_dataset_many_times, "link to another part"),
        (deep, "nested more than 16 deep"),
        (wide, "more than 20,000"),
    ],
)
def test_groups_that_are_no_tree(refusal, spoil, cause):
    for source in (RESULT, TABLE):
        with h5py.File(shutil.copyfile(source, source.name), "r+") as file:
            spoil(file)
    assert cause in refusal("inspect", RESULT.name)
    with pytest.raises(InputError, match="not a sound table"):
        read_table(TABLE.name)


@pytest.mark.parametrize(
    "line",
    [
        f"{DOTS} = 1",
        f"[{DOTS}]",
        f"[[{DOTS}]]",
        f"x = {{ {DOTS} = 1 }}",
        f'"{DOTS}" = 1',
        f'[sweep]\n"{DOTS}" = [1, 2]',
        "\"a\" . 'b' ." * 8000 + "c = 1",
        "a\N{NO-BREAK SPACE}." * 20_000 + "a = 1",
        f'x = """ " # """\ny = \'"\'\n{DOTS} = 1',
        "x = " + "[" * 45_000 + "]" * 45_000,
        "x = " + "[" * 200 + "]" * 200,
        "x = " + "{a=" * 20_000 + "1" + "}" * 20_000,
        "x = " + ("{" + "a." * 30 + "a=") * 100 + "1" + "}" * 100,
    ],
    ids=lambda line: line[:12],
)
def test_toml_that_is_too_deep(refusal, line):
    Path("model.toml").write_text(f'base = "rect-patch"\n{line}\n', "utf-8")
    Path("study.toml").write_text(f'model = "rect-patch"\n{line}\n', "utf-8")
    for words in (["show", "model.toml"], ["batch", "study.toml", "--dry-run"]):
        message = refusal(*words)
        assert "more than 32" in message or "too deeply nested" in message


def test_settings_that_are_too_deep(refusal):
    assert "more than 32 parts" in refusal("show", "rect-patch", "--set", f"{DOTS}=1")
    for value in (f"{{{DOTS}=1}}", f"1\n{DOTS}=1", "[" * 45_000 + "]" * 45_000):
        assert "length" in refusal("show", "rect-patch", "--set", f"length={value}")
    with pytest.raises(InputError, match="more than 32 parts"):
        load_model("rect-patch", **{DOTS: 1})


def test_dots_that_are_no_key():
    text = f"# {DOTS}\na = \"\\\"{DOTS}\"\nb = '''\n{DOTS}''''\nc = [{'1.5,' * 99}]"
    assert parse_toml(text, "") == {"a": f'"{DOTS}', "b": f"{DOTS}'", "c": [1.5] * 99}


@pytest.mark.parametrize(
    "line",
    [
        "run pipe.toml",
        "show based.toml",
        "show networked.toml",
        "batch pipe.toml --dry-run",
        "batch of-a-model.toml --dry-run",
        "batch of-cases.toml --dry-run",
        "inspect pipe.h5",
        "inspect pipe.s2p",
        "inspect pipe.atx",
        "gnss pipe.h5",
        "pareto pipe.h5",
        "compare a.h5 pipe.csv",
        "export pipe.h5 -o a.s1p",
        "export pipe.toml -o a.dxf",
        "report pipe.h5 -o a.html",
    ],
)
def test_a_named_pipe(refusal, line):
    for suffix in ("toml", "h5", "s2p", "atx", "csv"):
        os.mkfifo(f"pipe.{suffix}")
    shutil.copyfile(RESULT, "a.h5")
    for name, text in {
        "based": 'base = "pipe.toml"',
        "networked": 'base = "rect-patch"\nnetwork = { chain = [{ file = "pipe.s2p" }] }',
        "of-a-model": 'model = "pipe.toml"',
        "of-cases": 'model = "rect-patch"\ncases = "pipe.csv"',
    }.items():
        Path(f"{name}.toml").write_text(text)
    assert "is a device or a pipe" in refusal(*line.split())


def test_the_limit_holds_for_what_is_unpacked(tmp_path):
    (path := tmp_path / "a.csv.gz").write_bytes(gzip.compress(b"1" * 2000))
    assert read_text(path, 2000) == "1" * 2000
    path.write_bytes(gzip.compress(b"1" * 10**6) * 200)
    with pytest.raises(InputError, match="larger than 1000 kB when unpacked"):
        read_text(path, 10**6)


def test_a_damaged_gzip_file(tmp_path):
    whole = gzip.compress(b"MHz,S11 dB\n" + b"1575,-3\n" * 99)
    for data in (whole[:2], whole[:-9], whole[:-8] + bytes(8), whole[:12] + b"\xff" * 30):
        (path := tmp_path / "a.csv.gz").write_bytes(data)
        with pytest.raises(InputError, match="gzipped, but damaged"):
            load_measurement(path)


@pytest.mark.parametrize(
    ("bottom", "top", "radius", "cause"),
    [
        (0, 0, 0, "needs a length"),
        (4, 4 + 1e-9, 0.5, "needs a length"),
        (4, 0, 0, "top above its bottom"),
        (0, np.nan, 0, "finite"),
        (0, np.inf, 0, "finite"),
        (0, 4, -1, "radius of -1"),
    ],
)
def test_a_port_without_a_length(bottom, top, radius, cause):
    with pytest.raises(InputError, match=f'port "feed".*{cause}'):
        Scene((Port("feed", 5, 0, bottom, top, radius),))
