"""No command and no call replaces a user's work."""

import shutil
from pathlib import Path

import h5py
import pytest

import fdtdgnss
from fdtdgnss import InputError, SolverError, export, load_result
from fdtdgnss.cli import delivery
from fdtdgnss.cli.app import dispatch
from fdtdgnss.cli.commands import studies
from fdtdgnss.files import ledger
from fdtdgnss.files.atomic import atomic_write
from fdtdgnss.studies.tuning.outcome import Tuning
from fdtdgnss.studies.tuning.start import starting_model

RELEASED = Path(__file__).parents[1] / "data" / "released" / "version-1.h5"
MINE = b"# a day at the analyser\n"


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.chdir(tmp_path)
    shutil.copy(RELEASED, "old.h5")


@pytest.fixture
def no_solver(monkeypatch):
    monkeypatch.setenv("FDTDGNSS_OPENEMS_PYTHON", "no-solver")


def command(line):
    return dispatch(line.split())


def write(name, data):
    with atomic_write(name) as file:
        file.write(data)


def read(name):
    return Path(name).read_bytes()


@pytest.mark.parametrize(
    "line",
    [
        "run rect-patch -o mine.h5",
        "run rect-patch --figure mine.png",
        "converge rect-patch -o mine.h5",
        "boundary rect-patch --figure mine.png",
        "filter rect-patch -o mine.h5",
        "soil gps-l1-patch --height 1000 -o mine.h5",
        "tune rect-patch -o mine.toml",
        "tune rect-patch --result mine.h5",
        "design 1570-1610 --size 50x50x8 -o mine.toml",
    ],
)
def test_the_refusal_comes_before_the_solver_is_asked_for(no_solver, line):
    (mine := Path(line.split()[-1])).write_bytes(MINE)
    with pytest.raises(InputError, match=rf"{mine}.*--force"):
        command(line)
    with pytest.raises(SolverError):
        command(f"{line} --force")
    assert read(mine) == MINE


@pytest.mark.parametrize(
    "line",
    [
        "show rect-patch -o mine.png",
        "inspect old.h5 --figure mine.png",
        "gnss old.h5 --figure mine.png",
        "array old.h5 --figure mine.png",
        "bearing old.h5 --figure mine.png",
        "compare old.h5 built.s1p --fit -o mine.toml",
        "compare old.h5 built.s1p --report mine.html",
        "pareto out -o mine.csv",
        "report old.h5 -o mine.html",
        "export old.h5 -o mine.s1p",
        "export rect-patch -o mine.dxf",
    ],
)
def test_the_commands_that_only_read_refuse_too(line):
    (mine := Path(line.split()[-1])).write_bytes(MINE)
    with pytest.raises(InputError, match=rf"{mine}.*--force"):
        command(line)
    assert read(mine) == MINE


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("mine.h5", lambda result, *a, **k: result.save(*a, **k)),
        ("mine.s1p", export),
        ("mine.html", fdtdgnss.save_report),
        ("mine.png", lambda result, *a, **k: result.gnss().save_figure(*a, **k)),
    ],
)
def test_python_keeps_the_same_rule(name, save):
    result = load_result("old.h5")
    Path(name).write_bytes(MINE)
    with pytest.raises(InputError, match="force=True"):
        save(result, name)
    assert read(name) == MINE
    save(result, name, force=True)
    assert read(name) != MINE


def test_our_own_file_is_replaced_until_it_is_edited():
    Path("a.dxf").touch()
    command("export rect-patch -o a.dxf")
    first = read("a.dxf")
    command("export rect-patch --set length=30 -o a.dxf")
    assert read("a.dxf") != first
    Path("a.dxf").write_bytes(edited := read("a.dxf") + MINE)
    with pytest.raises(InputError, match="has changed since"):
        command("export rect-patch -o a.dxf")
    assert read("a.dxf") == edited
    command("export rect-patch -o a.dxf --force")
    assert MINE not in read("a.dxf")


@pytest.mark.parametrize("link", [None, Path.symlink_to, Path.hardlink_to])
def test_an_input_is_kept_even_if_it_is_our_own(no_solver, link):
    write("tuned.toml", b'base = "rect-patch"')
    if link:
        link(Path("link.toml"), "tuned.toml")
    with pytest.raises(InputError, match="is the file that is read"):
        command(f"tune tuned.toml -o {'link' if link else 'tuned'}.toml")


def test_a_base_is_an_input_too(no_solver, draft_result):
    write("tuned.toml", b'base = "rect-patch"')
    Path("mine.toml").write_text('base = "tuned.toml"')
    with pytest.raises(InputError, match="is the file that is read"):
        command("tune mine.toml -o tuned.toml")
    model = starting_model("mine.toml", {}, None).replace(length=30)
    with pytest.raises(InputError, match="is the file that is read"):
        Tuning(model, draft_result, True, None, {}, 0, ()).save("tuned.toml")


def test_a_block_of_the_network_is_an_input_too(no_solver):
    write("line.s2p", b"# MHz S RI R 50\n1000 0 0 1 0 1 0 0 0\n2000 0 0 1 0 1 0 0 0\n")
    Path("mine.toml").write_text('base = "rect-patch"\nnetwork.chain = [{ file = "line.s2p" }]')
    Path("a.h5").symlink_to("line.s2p")
    with pytest.raises(InputError, match="is the file that is read"):
        command("run mine.toml -o a.h5")


def test_two_outputs_are_never_one_file(no_solver):
    Path("a.png").symlink_to("a.h5")
    with pytest.raises(InputError, match="are one file"):
        command("run rect-patch -o a.h5 --figure a.png --force")


def test_a_result_from_elsewhere_is_ours_unless_something_was_added(draft_result):
    shutil.copy("old.h5", "noted.h5")
    with h5py.File("noted.h5", "a") as file:
        file["sweep"].attrs["note"] = "board 7"
    with pytest.raises(InputError, match="no record"):
        draft_result.save("noted.h5")
    draft_result.save("old.h5")
    assert load_result("old.h5").modes == draft_result.modes
    with h5py.File("old.h5", "a") as file:
        file.attrs["name"] = "board 8"
    with pytest.raises(InputError, match="has changed since"):
        draft_result.save("old.h5")


def test_a_file_that_appears_during_the_solve_costs_neither(monkeypatch, reference_patch):
    def deliver(*arguments):
        Path("a.h5").write_bytes(MINE)
        delivery.deliver(*arguments)

    monkeypatch.setattr(studies, "deliver", deliver)
    with pytest.raises(InputError, match=r"the new file is a-2\.h5"):
        command(f"run {reference_patch} --accuracy draft -o a.h5")
    assert read("a.h5") == MINE
    assert load_result("a-2.h5").modes


@pytest.mark.slow
def test_a_failed_tuning_replaces_only_another(reference_patch):
    shutil.copy(reference_patch, "mine.toml")
    hopeless = (
        "tune mine.toml --set max_mismatch_db=-60 --accuracy draft --evaluations 4 --set length="
    )
    assert command(f"{hopeless}28 -o mine.toml --force") == 1
    assert read("mine.toml") == read(reference_patch)
    first = read("mine-2.toml")
    assert command(f"{hopeless}28.5 -o mine-2.toml") == 1
    assert read("mine-2.toml") != first


def test_converge_keeps_a_study_that_it_cannot_continue(draft_result):
    draft_result.save("a.h5")
    before = read("a.h5")
    with pytest.raises(InputError, match=r"another model.*--force"):
        command("converge gps-l1-patch -o a.h5")
    assert read("a.h5") == before


def test_converge_keeps_a_study_that_ended_meanwhile(monkeypatch, reference_patch):
    class Meanwhile(studies.ProgressBar):
        def clear(self):
            load_result("old.h5").save("a.h5")

    monkeypatch.setattr(studies, "ProgressBar", Meanwhile)
    with pytest.raises(InputError, match="changed during this study"):
        command(f"converge {reference_patch} --budget 0.001s -o a.h5")
    assert load_result("a.h5").modes == load_result("old.h5").modes
    assert len(load_result("a-2.h5").passes) == 1


def test_a_state_folder_that_cannot_be_written_is_no_error(monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(Path("old.h5").absolute()))
    write("a", b"same")
    write("a", b"same")
    with pytest.raises(InputError, match="no record"):
        write("a", b"other")


def test_the_ledger_is_bounded(monkeypatch):
    monkeypatch.setattr(ledger, "_MOST_IN_A_SHARD", 1)
    ledger.remember(*map(str, range(1000)))
    assert 0 < sum(ledger.knows(str(n)) for n in range(1000)) <= 256
