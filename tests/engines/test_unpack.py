from tarfile import FIFOTYPE, LNKTYPE, SYMTYPE

import pytest

from fdtdgnss.engines.openems.install.recipe import is_used
from fdtdgnss.engines.openems.install.unpack import unpack
from fdtdgnss.errors import SolverError


@pytest.fixture
def root(tmp_path):
    folder = tmp_path / "around" / "root"
    folder.mkdir(parents=True)
    return folder


@pytest.fixture
def unpack_members(tmp_path, root, make_deb):
    def run(members):
        package = tmp_path / "package.deb"
        package.write_bytes(make_deb(members))
        unpack(package, root, is_used)

    return run


def test_links_survive_a_move_of_the_folder(unpack_members, root):
    unpack_members(
        {
            "./lib/relative": (SYMTYPE, "real"),
            "./lib/real": "content",
            "./lib64/absolute": (SYMTYPE, "/lib/real"),
            "./lib/hard": (LNKTYPE, "./lib/real"),
        }
    )
    moved = root.rename(root.with_name("moved"))
    for name in ("lib/relative", "lib64/absolute", "lib/hard"):
        assert (moved / name).read_text() == "content"


def test_the_setuid_bit_and_unused_files_are_dropped(unpack_members, root):
    unpack_members({"./usr/bin/tool": "", "./usr/share/doc/tool": ""})
    assert (root / "usr/bin/tool").stat().st_mode & 0o7777 == 0o755
    assert not (root / "usr/share").exists()


@pytest.mark.parametrize(
    "members",
    [
        {"../neighbour": "changed"},
        {"./usr/../../neighbour": "changed"},
        {"{around}/neighbour": "changed"},
        {"./up": (SYMTYPE, ".."), "./up/neighbour": "changed"},
        {"./here": (SYMTYPE, "."), "./here/up": (SYMTYPE, ".."), "./up/neighbour": "changed"},
        {"./link": (SYMTYPE, "/../neighbour")},
        {"./link": (LNKTYPE, "../neighbour")},
        {"./pipe": (FIFOTYPE, "")},
    ],
)
def test_an_unsafe_member_is_refused(members, unpack_members, root):
    neighbour = root.parent / "neighbour"
    neighbour.write_text("as it was")
    with pytest.raises(SolverError, match="its member"):
        unpack_members({name.format(around=root.parent): value for name, value in members.items()})
    assert neighbour.read_text() == "as it was"


def test_a_file_that_is_no_package_is_refused(tmp_path, root):
    (tmp_path / "page.deb").write_text("<html>")
    with pytest.raises(SolverError, match="not a readable package"):
        unpack(tmp_path / "page.deb", root, is_used)
