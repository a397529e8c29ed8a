"""Bad input gets status 2 and one message, even with no solver; a missing solver gets status 3."""

import resource
import time

import pytest


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("runn", "runn"),
        ("run rect-patch --accuracy best", "draft"),
        ("run rect-pach", "rect-patch"),
        ("run rect-patch --set lenght=30", "length"),
        ("run rect-patch -o result.txt", ".h5"),
        ("run rect-patch -o out/a.h5 --figure a.doc", ".png"),
        ("run rect-patch -o /dev/null/a.h5", "Cannot write"),
        ("inspect missing.h5", "missing.h5"),
        ("converge rect-patch --tolerance 0.05", "% sign"),
        ("converge rect-patch --tolerance 50%", "tolerance"),
        ("boundary rect-patch --distances 1/4", "distances"),
        ("validate no-such-case", "no-such-case"),
        ("validate --markdown --json", "--markdown"),
    ],
)
def test_bad_input(no_solver, arguments, words):
    refused = no_solver(*arguments.split())
    assert refused.status == 2
    (message,) = refused.err.splitlines()
    assert words in message
    assert no_solver.files() == []


def test_the_model_file_is_never_overwritten(no_solver):
    model = no_solver.folder / "patch.toml"
    model.write_text('base = "rect-patch"')
    (no_solver.folder / "link.h5").symlink_to(model)
    refused = no_solver("run", "patch.toml", "-o", "link.h5")
    assert (refused.status, refused.out) == (2, "")
    assert "file that is read" in refused.err


def test_a_grid_too_large_is_refused_at_once(no_solver):
    sizes = ("height=0.05", "ground=5000", "substrate=5000", "eps_r=200")  # terabytes
    began = time.monotonic()
    refused = no_solver("run", "rect-patch", *(f"--set={size}" for size in sizes))
    assert time.monotonic() - began < 20
    assert refused.status == 2
    assert "height = 0.05" in refused.err
    assert "too large for the memory" in refused.err


def test_a_missing_solver_is_explained_in_json_too(no_solver):
    failed = no_solver("run", "rect-patch", "--accuracy", "draft", "-o", "a.h5", "--json")
    assert failed.status == failed.json["status"] == 3
    assert "`fdtdgnss setup`" in failed.json["error"] and "--engine native" in failed.json["error"]
    assert failed.err == f"fdtdgnss: {failed.json['error']}\n"
    assert no_solver.files() == []


def test_doctor_says_how_to_get_the_solver(no_solver):
    checked = no_solver("doctor")
    assert checked.status == 3
    assert "missing" in checked.out
    assert "fdtdgnss setup" in checked.err


@pytest.mark.real_solves
def test_a_disk_with_no_room_gets_one_message(shell, reference_patch):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    environment = {"PYTHONDONTWRITEBYTECODE": "1"}
    failed = shell("run", reference_patch, "--accuracy=draft", preexec_fn=no_room, env=environment)
    assert failed.status == 3
    assert "TMPDIR" in failed.err.splitlines()[-1]
    assert shell.files() == []
