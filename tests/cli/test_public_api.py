"""The names that the package exports, and the page that describes them."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import fdtdgnss

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_every_public_name_is_there_and_documented():
    assert dir(fdtdgnss) == sorted(fdtdgnss.__all__)
    for name in set(fdtdgnss.__all__) - {"__version__"}:
        assert callable(getattr(fdtdgnss, name))
        assert f"`{name}" in PAGE.read_text(encoding="utf-8")
    with pytest.raises(AttributeError, match="simulate"):
        _ = fdtdgnss.simulate


def test_the_command_line_starts_without_the_heavy_libraries():
    # An old typer loads rich by itself.
    script = (
        "import sys, typer; theirs = set(sys.modules); import fdtdgnss.cli.app; "
        "print(*set(sys.modules) - theirs)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "pydantic", "matplotlib", "h5py", "rich"} & set(loaded)


def test_the_help_needs_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "fdtdgnss", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "fdtdgnss.cli.app" in imports and "numpy" not in imports and "pydantic" not in imports


@pytest.mark.real_solves
def test_a_run_loads_no_library_that_would_take_longer_than_its_work(shell, reference_patch):
    arguments = "run", reference_patch, "--set=probe_radius=0.5", "--accuracy=draft", "-o", "x.h5"
    done = shell(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = set(re.findall(r"^import time:.*\| +(\w+)", done.err, re.MULTILINE))
    assert done.status == 0 and "h5py" in loaded
    assert not {"scipy", "matplotlib", "skrf", "pandas", "jinja2", "openpyxl"} & loaded


def test_the_documented_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = re.search(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    exec(example[1], names)
    assert names["pattern"].shape == (19,)
    assert names["again"].summary() == names["result"].summary()
