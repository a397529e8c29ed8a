"""The real solver passes each check, and fails it once it is made to behave otherwise."""

import re
import shlex
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from fdtdgnss import run
from fdtdgnss.engines import find_engine
from fdtdgnss.engines.conformance import checks
from fdtdgnss.engines.openems import cylindrical, engine, runtime
from fdtdgnss.engines.openems.excitation import formula
from fdtdgnss.engines.openems.install import setup
from fdtdgnss.engines.openems.process import OpenEmsRun
from fdtdgnss.engines.openems.runtime import find_runtime, private_folder
from fdtdgnss.engines.openems.translation import Translation
from fdtdgnss.engines.pulse import Pulse
from fdtdgnss.errors import SolverError

SETTING = "FDTDGNSS_OPENEMS_PYTHON"


@pytest.fixture(scope="module")
def real():
    return find_runtime()


@pytest.fixture
def own_build(real, tmp_path):
    """The real solver, behind a Python that fdtdgnss has not seen."""
    settings = [f"{k}={v}" for k, v in real.environment().items() if k.startswith(("PYT", "LC_"))]
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\nexec {shlex.join(["env", *settings, *real.command])} "$@"\n')
    python.chmod(0o755)
    return str(python)


def checked_runtime():
    found = find_engine()
    found.check()
    return found.runtime


def failed(solver):
    return [check.name for check in checks(engine.OpenEms(solver)) if not check.passed]


def test_one_excitation_an_edge_passes_too(real):
    # 0.0.35 itself has no use for the second box that a later version needs where a turn closes.
    on_the_seam = ["cylindrical axis", "magnetic source"] * (real.version == "0.0.35")
    assert failed(replace(real, version="0.0.36")) == on_the_seam


def test_one_excitation_an_edge_gives_the_same_patch(real, reference_patch, monkeypatch):
    results = []
    for version in (real.version, "0.0.36"):
        solver = replace(real, version=version, conforms=True)
        monkeypatch.setattr(engine, "find_runtime", lambda solver=solver: solver)
        results.append(run(reference_patch, "draft"))
    paired, single = results
    assert single.modes[0].f0_mhz == pytest.approx(paired.modes[0].f0_mhz, rel=2e-5)
    assert single.s11() == pytest.approx(paired.s11(), abs=2e-3)
    assert single.gain(1575, [0, 60]) == pytest.approx(paired.gain(1575, [0, 60]), abs=0.01)


def test_the_formula_is_the_pair():
    pulse, dt = Pulse.covering((1500, 1650)), 7e-13
    t, current = pulse.current(pulse.pair(dt), dt)
    python = re.sub(r"if\((.*?)&(.*?),", r"where((\1)&(\2),", formula(pulse, dt)).replace("^", "**")
    names = {"t": t - dt / 2, "where": np.where, "cos": np.cos, "exp": np.exp}
    wave = eval(python, names)
    assert wave / wave.max() == pytest.approx(current / current.max(), abs=1e-9)


def weaker_magnetic_source(job):
    for source in job["sources"]:
        source["field"] = [one * (0.99 if source["type"] == 2 else 1) for one in source["field"]]


def narrower_pulse(job):
    job["half_width_hz"] *= 0.99


def shifted_media(job):
    for medium in job["media"]:
        for start, stop, _ in medium["boxes"]:
            start[0], stop[0] = start[0] + 3, stop[0] + 3


def boundary(old, new):
    return lambda job: job.update(
        boundaries=[new if one == old else one for one in job["boundaries"]]
    )


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("pulse", narrower_pulse),
        ("material sampling", shifted_media),
        ("magnetic wall", boundary("PMC", "PEC")),
        ("magnetic source", weaker_magnetic_source),
        ("absorber", boundary("PML_4", "PML_3")),
    ],
)
def test_a_solver_that_takes_a_job_otherwise_fails(name, change, real, monkeypatch):
    def described(*arguments, as_given=Translation.description):
        change(job := as_given(*arguments))
        return job

    monkeypatch.setattr(Translation, "description", described)
    assert f'the check "{name}"' in engine.fault_of.__wrapped__(real)


def test_dumps_in_another_order_fail(real, monkeypatch):
    fields = OpenEmsRun.fields
    monkeypatch.setattr(OpenEmsRun, "fields", lambda *arguments: fields(*arguments).swapaxes(2, 3))
    assert failed(real) == ["dump order"]


def test_another_sum_round_the_axis_fails(real, monkeypatch):
    monkeypatch.setattr(cylindrical, "_BLOCKED", 1.0)
    assert failed(real) == ["cylindrical axis", "magnetic source"]


def test_a_sound_openems_on_the_machine_is_used_and_checked_once(own_build, monkeypatch):
    monkeypatch.setattr(runtime, "machine_pythons", lambda: [own_build])
    assert not find_runtime().conforms
    assert setup().command == (own_build,)
    assert not private_folder().exists()
    monkeypatch.delattr(subprocess, "Popen")
    assert find_runtime().conforms


def test_the_private_copy_can_be_had_beside_it(own_build, mirror, monkeypatch):
    monkeypatch.setattr(runtime, "machine_pythons", lambda: [own_build])
    assert setup(mirror.address, private=True) == find_runtime()
    assert find_runtime().private_root


def test_an_unsound_one_is_blamed_and_the_advice_works(
    python_with_bindings, mirror, reference_patch, monkeypatch
):
    monkeypatch.setattr(runtime, "machine_pythons", lambda: [str(python_with_bindings)])
    with pytest.raises(SolverError, match=r'0\.0\.99.*the check "pulse".*Run `fdtdgnss setup`'):
        run(reference_patch, "draft")
    assert setup(mirror.address) == checked_runtime()
    assert checked_runtime().private_root


def test_an_unsound_named_one_must_be_unset(python_with_bindings, mirror, monkeypatch):
    monkeypatch.setenv(SETTING, str(python_with_bindings))
    with pytest.raises(SolverError, match=f"fdtdgnss setup.*unset {SETTING}"):
        checked_runtime()
    with pytest.raises(SolverError, match=f"is ready, but {SETTING}"):
        setup(mirror.address)
    monkeypatch.delenv(SETTING)
    assert checked_runtime().private_root
