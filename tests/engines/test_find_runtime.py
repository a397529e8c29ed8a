import shutil
import subprocess

import pytest

from fdtdgnss.engines.openems import runtime
from fdtdgnss.engines.openems.install import setup
from fdtdgnss.engines.openems.runtime import find_runtime
from fdtdgnss.errors import SolverError
from fdtdgnss.files.cache_folder import cache_folder

SETTING = "FDTDGNSS_OPENEMS_PYTHON"


@pytest.fixture
def named(python_with_bindings, monkeypatch):
    monkeypatch.setenv(SETTING, str(python_with_bindings))
    return python_with_bindings


def test_with_no_solver_the_way_out_is_given():
    with pytest.raises(SolverError, match=f"fdtdgnss setup.*{SETTING}"):
        find_runtime()


def test_the_setting_comes_first_and_the_machine_last(mirror, python_with_bindings, monkeypatch):
    private = setup(mirror.address)
    monkeypatch.setattr(runtime, "machine_pythons", lambda: [str(python_with_bindings)])
    assert find_runtime() == private
    monkeypatch.setenv(SETTING, str(python_with_bindings))
    assert find_runtime().command == (str(python_with_bindings),)
    assert SETTING in find_runtime().origin


@pytest.mark.parametrize("get", [find_runtime, setup])
@pytest.mark.parametrize(
    ("program", "cause"),
    [("./absent", "not a program"), ("true", "did not answer"), ("false", "exit status 1")],
)
def test_a_broken_setting_is_an_error_even_beside_a_solver(
    get, program, cause, python_with_bindings, monkeypatch
):
    monkeypatch.setattr(runtime, "machine_pythons", lambda: [str(python_with_bindings)])
    monkeypatch.setenv(SETTING, program)
    with pytest.raises(SolverError, match=f"{SETTING}.*{cause}"):
        get()


def test_a_probe_is_not_repeated(python_with_bindings, monkeypatch):
    pythons = [shutil.which("false"), str(python_with_bindings)]
    monkeypatch.setattr(runtime, "machine_pythons", lambda: pythons)
    first = find_runtime()
    monkeypatch.delattr(subprocess, "Popen")
    assert find_runtime() == first


def test_an_upgrade_is_noticed(named):
    assert find_runtime().version == "0.0.99"
    module = named.with_name("openEMS.py")
    module.write_text(module.read_text().replace("0.0.99", "0.0.100"))
    assert find_runtime().version == "0.0.100"


def test_a_removal_is_noticed(named):
    find_runtime()
    named.with_name("CSXCAD.py").unlink()
    with pytest.raises(SolverError, match="No module named 'CSXCAD'"):
        find_runtime()


def test_setup_does_not_trust_an_earlier_probe(named):
    named.with_name("CSXCAD.py").write_text("from library import ContinuousStructure")
    named.with_name("library.py").write_text("ContinuousStructure = list")
    find_runtime()
    named.with_name("library.py").unlink()
    for get in (setup, find_runtime):
        with pytest.raises(SolverError, match="No module named 'library'"):
            get()


@pytest.mark.parametrize("rubbish", ["", "[]", '{"files": 3}'])
def test_a_spoilt_memory_costs_only_a_probe(rubbish, named):
    first = find_runtime()
    (memory,) = cache_folder().rglob("*.json")
    memory.write_text(rubbish)
    assert find_runtime() == first


def test_a_named_python_works_without_a_cache(named, monkeypatch):
    monkeypatch.setenv("FDTDGNSS_CACHE", str(named / "below a file"))
    assert find_runtime().version == "0.0.99"


def test_the_cache_follows_xdg(tmp_path, monkeypatch):
    monkeypatch.delenv("FDTDGNSS_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cache_folder() == tmp_path / "fdtdgnss"
