"""Which engine solves: the option, the argument, the study file, the default, and `setup`."""

import inspect
import sys
from dataclasses import replace
from pathlib import Path

import h5py
import pytest
import typer

import fdtdgnss
from fdtdgnss import InputError, SolverError
from fdtdgnss.cli import app, options
from fdtdgnss.cli.app import dispatch
from fdtdgnss.engines import choice
from fdtdgnss.engines.choice import Default, chosen_engine, default, store_default, using
from fdtdgnss.engines.openems.install import mirrors
from fdtdgnss.studies.batch.plan import checked_jobs

DATA = Path(__file__).parents[1] / "data"
# A new command or function has to take an engine, or be listed here.
SOLVE_NOTHING = {
    *("list", "inspect", "gnss", "pareto", "report", "export", "rank_designs", "save_report"),
    *("array_study", "bearing_study", "soil_study", "shipped_models"),
    *("load_measurement", "load_model", "load_result", "load_table"),
}
BY_SETUP, NATIVE, OPENEMS = (
    Default("native", "setup"),
    Default("native", "user"),
    Default("openems", "user"),
)


@pytest.fixture
def setup(capsys):
    """The lines that it prints."""

    def run(*arguments):
        assert dispatch(["setup", *arguments]) == 0
        return capsys.readouterr().out.splitlines()

    return run


def test_every_command_that_solves_takes_an_engine():
    commands = typer.main.get_command(app._app([])).commands
    for name, command in commands.items():
        has_option = any("--engine" in parameter.opts for parameter in command.params)
        assert has_option != (name in SOLVE_NOTHING), name
    assert tuple(options.Engine) == choice.ENGINES


def test_every_function_that_solves_obeys_its_engine():
    for name in set(fdtdgnss.__all__) - SOLVE_NOTHING:
        if inspect.isfunction(function := getattr(fdtdgnss, name)):
            parameter = inspect.signature(function).parameters["engine"]
            assert parameter.kind is parameter.KEYWORD_ONLY, name
            with pytest.raises(InputError, match='engine = "meep" is not known'):
                function(engine="meep")


def test_the_option_comes_before_the_default_and_nothing_is_swapped(reference_patch, capsys):
    command = ["run", str(reference_patch), "--accuracy", "draft"]
    both_ways = "`fdtdgnss setup`.*--engine native"
    with pytest.raises(SolverError, match=both_ways):
        dispatch(command)
    assert dispatch([*command, "--engine", "NATIVE", "--json"]) == 0
    assert '"engine": "native"' in capsys.readouterr().out
    assert chosen_engine() == "openems"
    store_default(NATIVE)
    with pytest.raises(SolverError, match=both_ways):
        dispatch([*command, "--engine", "openems"])


def test_a_study_file_comes_between_the_option_and_the_default(tmp_path):
    study = tmp_path / "study.toml"

    def engines(text):
        study.write_text(f'model = "rect-patch"\naccuracy = "draft"\n{text}')
        return [job.block.engine for job in checked_jobs(study, 8e9)[0]]

    assert engines("") == ["openems"]
    mixed = 'engine = "Native"\n[[study]]\n[[study]]\nengine = "openems"'
    assert engines(mixed) == ["native", "openems"]
    with using("openems"):
        assert engines(mixed) == ["openems", "openems"]
    store_default(NATIVE)
    assert engines('[[study]]\n[[study]]\nengine = "openems"') == ["native", "openems"]
    with pytest.raises(InputError, match="must be one of openems, native"):
        engines('engine = "meep"')


def test_a_result_keeps_its_engine_and_is_continued_on_no_other(reference_patch, tmp_path):
    fdtdgnss.run(reference_patch, "draft", engine="native").save(tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5") as file:
        assert file.attrs["solver"] == b"native"
    native = fdtdgnss.load_result(tmp_path / "a.h5")
    fdtdgnss.save_report(tmp_path / "a.h5", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert f"on the native engine, version {native.solver_version}" in page
    assert fdtdgnss.load_result(DATA / "released" / "version-1.h5").engine == "openems"

    kept = fdtdgnss.converge(reference_patch, budget=1e-9, resume=native, engine="native")
    assert kept.passes == native.passes
    for earlier, engine in [(native, "openems"), (replace(native, engine="openems"), "native")]:
        with pytest.raises(InputError, match=f"give --engine {earlier.engine}"):
            fdtdgnss.converge(reference_patch, resume=earlier, engine=engine)


@pytest.mark.parametrize("command", [["array"], ["bearing"], ["soil"], ["compare", "b.s1p"]])
def test_an_engine_that_would_solve_nothing_is_refused(command):
    with pytest.raises(InputError, match="--engine is for"):
        dispatch([command[0], "a.h5", *command[1:], "--engine", "native"])


@pytest.mark.parametrize("text", [b"engine = native", b'engine = "meep"', b"engin = 1", b"\xff"])
def test_a_damaged_setting_is_named_and_can_be_mended(text, setup):
    file = choice.settings_file()
    file.parent.mkdir()
    file.write_bytes(text)
    for action in (chosen_engine, setup):
        with pytest.raises(InputError, match=r"settings\.toml.*setup --engine"):
            action()
    assert file.read_bytes() == text
    setup("--engine", "native")
    assert chosen_engine() == "native"


def test_the_setting_is_in_the_users_config_folder(monkeypatch):
    from platformdirs import user_config_path

    monkeypatch.delenv("FDTDGNSS_CONFIG")
    assert choice.settings_file().parent == user_config_path("fdtdgnss", appauthor=False)


@pytest.mark.parametrize(
    "lack", ["ready-made", "names no Debian mirror", "no Debian mirror answers"]
)
def test_with_no_openems_to_be_had_setup_selects_native(lack, setup, mirror, monkeypatch):
    if lack == "ready-made":
        monkeypatch.setattr(sys, "platform", "darwin")
    if lack == "no Debian mirror answers":
        (mirrors.APT_FOLDER / "sources.list").write_text(f"deb {mirror.address}/gone trixie main")
    for asked in (["--engine", "openems"], ["--private"], ["--mirror", f"{mirror.address}/gone"]):
        with pytest.raises(SolverError, match="setup --engine native"):
            setup(*asked)
    assert default() == Default()
    for _ in range(2):
        first, second = setup()
        assert lack in first and "native engine is selected" in second
        assert default() == BY_SETUP


def test_a_mirror_that_fails_its_checks_is_no_reason_to_select_native(setup, mirror):
    (mirrors.APT_FOLDER / "sources.list").write_text(f"deb {mirror.address} trixie main")
    mirror.publish(signers=("stranger",))
    with pytest.raises(SolverError, match="no valid signature"):
        setup()
    assert default() == Default()
    store_default(NATIVE)  # its user does not need openEMS
    assert "no valid signature" in " ".join(setup())


def test_setup_undoes_its_own_selection_and_keeps_the_users(setup, mirror):
    store_default(OPENEMS)
    with pytest.raises(SolverError, match="--mirror"):
        setup()
    assert default() == OPENEMS

    store_default(BY_SETUP)
    assert "openEMS is now the default engine again" in setup("--mirror", mirror.address)[1]
    assert default() == Default()

    setup("--engine", "native")
    assert setup()[1] == "The default is the native engine, as you chose."
    assert default() == NATIVE
    setup("--engine", "openems")
    assert default() == OPENEMS
