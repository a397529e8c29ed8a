"""A file is written whole or not at all."""

import os
import stat

import pytest

from fdtdgnss.errors import InputError
from fdtdgnss.files.atomic import atomic_write, check_writable


def write(path, data=b"new"):
    with atomic_write(path) as file:
        file.write(data)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.fixture
def old(tmp_path):
    write(tmp_path / "file", b"old")
    return tmp_path / "file"


def test_a_new_file_has_ordinary_permissions(tmp_path, old):
    (tmp_path / "other").write_bytes(b"new")
    assert (tmp_path / "other").stat().st_mode == old.stat().st_mode
    assert contents(tmp_path) == {"file": b"old", "other": b"new"}


def test_a_replaced_file_keeps_its_permissions_and_its_link(tmp_path, old):
    old.chmod(0o640)
    (tmp_path / "link").symlink_to(old)
    write(tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o640)


def test_the_longest_name(tmp_path):
    write(tmp_path / ("n" * 255))
    assert contents(tmp_path) == {"n" * 255: b"new"}


def test_an_interruption_leaves_the_old_file_alone(tmp_path, old):
    with pytest.raises(KeyboardInterrupt), atomic_write(old) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert contents(tmp_path) == {"file": b"old"}


def test_running_out_of_room_leaves_the_old_file_alone(tmp_path, old):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(InputError, match=r"Cannot write .*file: File too large"):
            write(old, bytes(2000))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path) == {"file": b"old"}


def test_the_check_makes_folders_and_touches_no_file(tmp_path, old):
    check_writable(old)
    assert contents(tmp_path) == {"file": b"old"}
    check_writable(tmp_path / "a" / "b" / "result.h5")
    assert contents(tmp_path / "a" / "b") == {}


@pytest.mark.parametrize("attempt", [check_writable, write])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("", "empty"),
        (".", "it is a folder"),
        ("new/", "it is a folder"),
        ("file/result.h5", "is a file, not a folder"),
        ("pipe", "a device or a pipe"),
        ("n" * 300, "too long"),
    ],
)
def test_what_cannot_be_a_file(tmp_path, old, monkeypatch, attempt, name, cause):
    monkeypatch.chdir(tmp_path)
    os.mkfifo("pipe")
    with pytest.raises(InputError, match=cause):
        attempt(name)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["file", "pipe"]


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match=r"no folder .*absent"):
        write(tmp_path / "absent" / "file")


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_write_protection(tmp_path, old):
    old.chmod(0o444)
    with pytest.raises(InputError, match="write-protected"):
        check_writable(old)
    (tmp_path / "locked").mkdir(0o555)
    with pytest.raises(InputError, match="Permission denied"):
        check_writable(tmp_path / "locked" / "file")
