import lzma
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from fdtdgnss.engines.openems.install import mirrors, recipe, setup, signature
from fdtdgnss.engines.openems.runtime import find_runtime, private_folder, run_python
from fdtdgnss.errors import SolverError


def assert_refused(mirror, cause):
    steps = []
    with pytest.raises(SolverError, match=cause):
        setup(mirror.address, steps.append)
    assert "Unpacking" not in steps
    assert not private_folder().exists()


def test_the_copy_runs_and_is_found_without_starting_it(mirror, monkeypatch):
    made = setup(mirror.address + "/")
    assert made.version == "0.0.99"
    assert str(private_folder()) in run_python(made, "-c", "import pylab; print(pylab.__file__)")
    assert list(private_folder().rglob("openEMS.*.pyc"))
    monkeypatch.delattr(subprocess, "Popen")
    assert find_runtime() == made


def test_a_second_setup_needs_no_mirror(mirror):
    made = setup(mirror.address)
    shutil.rmtree(mirror.folder)
    assert setup() == made


def test_the_users_python_settings_stay_out_of_the_copy(mirror, monkeypatch):
    made = setup(mirror.address)
    for name in ("PYTHONPATH", "PYTHONHOME", "VIRTUAL_ENV", "LD_LIBRARY_PATH", "LD_PRELOAD"):
        monkeypatch.setenv(name, "/the/users/own")
    monkeypatch.setenv("TMPDIR", "/scratch")
    environment = made.environment()
    assert "/the/users/own" not in environment.values()
    assert environment["PYTHONNOUSERSITE"] == "1"
    assert environment["TMPDIR"] == "/scratch"


def test_a_tampered_package_is_refused(mirror):
    deb = mirror.deb("libopenems0")
    deb.write_bytes(deb.read_bytes().replace(b"644", b"755"))
    assert_refused(mirror, r"libopenems0.*SHA-256")


def test_a_tampered_index_is_refused(mirror):
    index = lzma.decompress(mirror.index.read_bytes())
    mirror.index.write_bytes(lzma.compress(index.replace(b"Size: ", b"Size: 1")))
    assert_refused(mirror, r"Packages.xz.*SHA-256")


def test_another_release_is_refused(mirror):
    mirror.publish(codename="trixie")
    assert_refused(mirror, "'trixie', not 'bookworm'")


def test_a_package_missing_from_the_index_is_named(mirror):
    del mirror.packages["libnf2ff0"]
    mirror.publish()
    assert_refused(mirror, "lacks libnf2ff0")


@pytest.mark.parametrize("program", ["gpgv", "sqv"])
class TestSignature:
    @pytest.fixture(autouse=True)
    def only_that_verifier(self, program, mirror, monkeypatch):
        which = shutil.which
        if not (signature.recent_sqv() if program == "sqv" else which(program)):
            pytest.skip(f"no recent {program} is installed")
        monkeypatch.setattr(shutil, "which", lambda name: which(name) if name == program else None)

    def test_one_known_key_among_several_is_enough(self, mirror):
        mirror.publish(signers=("stranger", "archive"))
        assert setup(mirror.address).version == "0.0.99"

    def test_an_unknown_key_is_refused(self, mirror):
        mirror.publish(signers=("stranger",))
        assert_refused(mirror, "no valid signature")

    def test_altered_text_is_refused(self, mirror):
        signed = mirror.in_release.read_text()
        mirror.in_release.write_text(signed.replace("Codename", "Label: new\nCodename"))
        assert_refused(mirror, "no valid signature")

    def test_an_unsigned_release_is_refused(self, mirror):
        mirror.in_release.write_text("Codename: bookworm\n")
        assert_refused(mirror, "signature")

    def test_text_outside_the_signature_is_not_believed(self, mirror):
        mirror.publish(codename="trixie")
        mirror.in_release.write_text("Codename: bookworm\n\n" + mirror.in_release.read_text())
        assert_refused(mirror, "'trixie', not 'bookworm'|no valid signature")


def test_with_no_verifier_nothing_is_unpacked(mirror, monkeypatch):
    monkeypatch.setenv("PATH", str(mirror.folder))
    assert_refused(mirror, "Install gpgv")


def test_a_missing_keyring_says_how_to_get_one(mirror, monkeypatch):
    monkeypatch.delenv("FDTDGNSS_DEBIAN_KEYRING")
    monkeypatch.setattr(signature, "SYSTEM_KEYRINGS", (mirror.folder / "absent.gpg",))
    assert_refused(mirror, "debian-archive-keyring.*FDTDGNSS_DEBIAN_KEYRING")


def test_a_dropped_connection_is_tried_again(mirror, server):
    server.cut_short.append(mirror.deb("libc6").name)
    assert setup(server.address).version == "0.0.99"
    assert sum("libc6" in path for path in server.requests) == 2


def test_a_broken_off_download_continues_where_it_stopped(mirror, server):
    server.cut_short += [mirror.deb("libvtk9.1").name] * 3
    with pytest.raises(SolverError, match=r"libvtk9\.1.*could not be fetched"):
        setup(server.address)
    fetched = {path for path in server.requests if "libvtk" not in path}
    server.requests.clear()
    assert setup(server.address).version == "0.0.99"
    assert fetched & set(server.requests) == {"/dists/bookworm/InRelease"}


def test_an_interrupted_setup_leaves_no_solver_and_can_be_run_again(mirror):
    def interrupt(step):
        if step.startswith("Compiling"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        setup(mirror.address, interrupt)
    with pytest.raises(SolverError, match="was not found"):
        find_runtime()

    # What a killed set-up leaves besides: half a download and half a copy.
    next(private_folder().with_suffix(".downloads").iterdir()).write_bytes(b"half")
    (private_folder().with_suffix(".draft") / "left over").mkdir(parents=True)
    assert setup(mirror.address) == find_runtime()
    assert not (private_folder() / "left over").exists()
    assert [entry for entry in private_folder().parent.iterdir() if entry.is_dir()] == [
        private_folder()
    ]


def test_two_setups_at_once_build_one_copy(mirror):
    steps, other_waits = [], threading.Event()

    def report(step):
        steps.append(step)
        if step.startswith("Waiting"):
            other_waits.set()
        else:
            assert other_waits.wait(30)

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: setup(mirror.address, report), range(2))
    assert first == second == find_runtime()
    assert steps.count("Unpacking") == 1


def test_a_lost_library_is_noticed_and_restored(mirror):
    made = setup(mirror.address)
    (private_folder() / "usr/lib/libopenems0.so").unlink()
    with pytest.raises(SolverError, match=r"damaged.*fdtdgnss setup"):
        find_runtime()
    assert setup(mirror.address) == made == find_runtime()


def test_a_copy_that_no_longer_imports_is_rebuilt(mirror):
    setup(mirror.address)
    module = private_folder() / recipe.SITE_PACKAGES / "CSXCAD.py"
    module.unlink()
    setup(mirror.address)
    assert module.exists()


def test_a_copy_that_does_not_start_is_not_kept(mirror):
    mirror.packages["python3-openems"][f"{recipe.SITE_PACKAGES}/CSXCAD.py"] = "import absent"
    mirror.publish()
    with pytest.raises(SolverError, match=r"does not start.*No module named 'absent'"):
        setup(mirror.address)
    assert not private_folder().exists()


def test_apts_next_mirror_is_tried_when_one_fails(mirror, tmp_path):
    (mirrors.APT_FOLDER / "sources.list").write_text(
        f"deb {tmp_path.as_uri()}/gone trixie main\ndeb {mirror.address} trixie main\n"
    )
    assert setup().version == "0.0.99"


def test_apts_proxy_is_used(server):
    if not shutil.which("apt-config"):
        pytest.skip("apt is not installed")
    (mirrors.APT_FOLDER / "apt.conf").write_text(f'Acquire::http::Proxy "{server.address}";\n')
    setup(server.address)
    # Only a proxy is asked for a whole address.
    assert server.requests[0] == f"{server.address}/dists/bookworm/InRelease"


def test_a_mirrors_password_is_not_shown(server):
    steps = []
    with pytest.raises(SolverError, match="404") as failure:
        setup(server.address.replace("//", "//me:secret@") + "/gone", steps.append)
    assert "secret" not in f"{failure.value} {steps}"


@pytest.mark.usefixtures("mirror")
def test_with_no_mirror_one_is_asked_for():
    with pytest.raises(SolverError, match="--mirror"):
        setup()


@pytest.mark.parametrize("folder", ["a file/cache", "a:b"])
def test_an_unusable_cache_names_the_setting(folder, mirror, tmp_path, monkeypatch):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("FDTDGNSS_CACHE", str(tmp_path / folder))
    assert_refused(mirror, "FDTDGNSS_CACHE")


def test_other_systems_are_told_what_to_do(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(SolverError, match=r"needs Linux.*FDTDGNSS_OPENEMS_PYTHON"):
        setup()
