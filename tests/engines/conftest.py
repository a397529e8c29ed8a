"""A machine with no solver, and a small signed mirror whose packages hold a stand-in for one."""

import hashlib
import io
import lzma
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from fdtdgnss.engines.openems import runtime
from fdtdgnss.engines.openems.install import download, mirrors, recipe, signature
from fdtdgnss.errors import SolverError

BINDINGS = {
    "CSXCAD.py": "class ContinuousStructure: pass\n",
    "openEMS.py": (
        "class openEMS:\n"
        "    def WelcomeScreen(self): print(' | openEMS 64bit -- version v0.0.99')\n"
    ),
}

# Stands in for ld.so: it drops the loader's arguments and starts the Python of the tests.
LOADER = f"""#!/bin/sh
export PYTHONPATH="$PYTHONHOME/lib/python3/dist-packages"
unset PYTHONHOME
shift 4
exec "{sys.executable}" -S "$@"
"""


@pytest.fixture(autouse=True)
def bare_machine(tmp_path, monkeypatch):
    for name in list(os.environ):
        if name.startswith("FDTDGNSS_") or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("FDTDGNSS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("FDTDGNSS_CONFIG", str(tmp_path / "config"))
    monkeypatch.setattr(runtime, "machine_pythons", list)
    monkeypatch.setattr(download, "PAUSES_BEFORE_RETRY_S", (0.0, 0.0))
    apt = tmp_path / "apt"
    (apt / "sources.list.d").mkdir(parents=True)
    (apt / "start.conf").write_text(f'Dir::Etc "{apt}";\n')
    monkeypatch.setenv("APT_CONFIG", str(apt / "start.conf"))
    monkeypatch.setattr(mirrors, "APT_FOLDER", apt)


@pytest.fixture
def python_with_bindings(tmp_path):
    """A program that starts Python with the stand-in bindings, which lie beside it."""
    folder = tmp_path / "own build"
    folder.mkdir()
    for name, text in BINDINGS.items():
        (folder / name).write_text(text)
    python = folder / "python"
    python.write_text(f'#!/bin/sh\nPYTHONPATH="{folder}" exec "{sys.executable}" -SB "$@"\n')
    python.chmod(0o755)
    return python


def deb_of(members):
    """A package of {name: text} or {name: (tar type, link target)}."""

    def tar(entries):
        buffer = io.BytesIO()
        with tarfile.open(fileobj=buffer, mode="w:xz", preset=0) as archive:
            for name, content in entries.items():
                member = tarfile.TarInfo(name)
                member.mode = 0o4755
                if isinstance(content, tuple):
                    member.type, member.linkname = content
                    content = ""
                member.size = len(content.encode())
                archive.addfile(member, io.BytesIO(content.encode()))
        return buffer.getvalue()

    parts = {"debian-binary": b"2.0\n", "control.tar.xz": tar({}), "data.tar.xz": tar(members)}
    return b"!<arch>\n" + b"".join(
        f"{name:16}{0:<12}{0:<6}{0:<6}{644:<8}{len(data):<10}`\n".encode() + data
        for name, data in parts.items()
    )


@pytest.fixture
def make_deb():
    return deb_of


class Keys:
    """Throw-away keys: `archive` is in the keyring and `stranger` is not."""

    def __init__(self, home):
        self.home = home
        for name in ("archive", "stranger"):
            self._gpg("--passphrase", "", "--quick-generate-key", name, "ed25519", "sign", "never")
        self.keyring = home / "trusted.gpg"
        self.keyring.write_bytes(self._gpg("--export", "archive"))

    def sign(self, text, signers):
        users = [f"--local-user={signer}" for signer in signers]
        return self._gpg(*users, "--digest-algo=SHA256", "--clearsign", text=text)

    def _gpg(self, *arguments, text=""):
        command = ["gpg", "--batch", "--homedir", self.home, *arguments]
        return subprocess.run(command, input=text.encode(), capture_output=True, check=True).stdout


@pytest.fixture(scope="session")
def keys():
    if not all(map(shutil.which, ["gpg", "gpg-agent"])):
        pytest.skip("gpg and gpg-agent are needed to sign the test mirror")
    if not (shutil.which("gpgv") or signature.recent_sqv()):
        pytest.skip("gpgv or sqv is needed to verify the test mirror")
    # The agent's socket needs a shorter path than pytest's folders have.
    with tempfile.TemporaryDirectory() as home:
        yield Keys(Path(home))
        subprocess.run(["gpgconf", "--homedir", home, "--kill", "gpg-agent"], check=True)


class FakeMirror:
    def __init__(self, folder, keys, architecture):
        self.folder, self.keys = folder, keys
        self.address = folder.as_uri()
        self.in_release = folder / "dists/bookworm/InRelease"
        self.index_name = f"main/binary-{architecture.debian_name}/Packages.xz"
        self.index = self.in_release.parent / self.index_name
        self.packages = {name: {f"./usr/lib/{name}.so": name} for name in architecture.packages}
        self.packages["libc6"][architecture.loader] = LOADER
        self.packages["python3.11-minimal"][recipe.PYTHON] = "started by the loader"
        self.packages["python3-openems"] |= {
            f"{recipe.SITE_PACKAGES}/{name}": text for name, text in BINDINGS.items()
        }
        self.index.parent.mkdir(parents=True)
        (folder / "pool").mkdir()
        self.publish()

    def deb(self, name):
        return self.folder / "pool" / f"{name}_1+b1.deb"

    def publish(self, codename="bookworm", signers=("archive",)):
        stanzas = []
        for name, members in self.packages.items():
            deb = deb_of(members)
            self.deb(name).write_bytes(deb)
            stanzas.append(
                f"Package: {name}\nVersion: 1+b1\nFilename: pool/{self.deb(name).name}\n"
                f"Size: {len(deb)}\nSHA256: {hashlib.sha256(deb).hexdigest()}\n"
            )
        index = lzma.compress("\n".join(stanzas).encode(), preset=0)
        self.index.write_bytes(index)
        entry = f"{hashlib.sha256(index).hexdigest()} {len(index)} {self.index_name}"
        self.in_release.write_bytes(
            self.keys.sign(f"Codename: {codename}\nSHA256:\n {entry}\n", signers)
        )


@pytest.fixture
def mirror(tmp_path, keys, monkeypatch):
    try:
        architecture = recipe.this_architecture()
    except SolverError:
        pytest.skip("there is no private copy for this system")
    monkeypatch.setenv("FDTDGNSS_DEBIAN_KEYRING", str(keys.keyring))
    return FakeMirror(tmp_path / "debian", keys, architecture)


class MirrorHandler(SimpleHTTPRequestHandler):
    """Notes each request, and drops the connection halfway through the files in `cut_short`."""

    def do_GET(self):
        self.server.requests.append(self.path)
        self.path = urlsplit(self.path).path
        super().do_GET()

    def copyfile(self, source, output):
        content, name = source.read(), Path(source.name).name
        if name in self.server.cut_short:
            self.server.cut_short.remove(name)
            content = content[: len(content) // 2]
        output.write(content)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(mirror):
    """The mirror over HTTP on the loopback address. It answers as a proxy too."""
    handler = partial(MirrorHandler, directory=mirror.folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.requests, server.cut_short = [], []
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
