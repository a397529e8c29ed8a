"""Reading apt's configuration. The addresses here are only parsed, never opened."""

import shutil

import pytest

from fdtdgnss.engines.openems.install import mirrors, setup
from fdtdgnss.engines.openems.install.proxy import proxies_for
from fdtdgnss.errors import InputError


def configured(name, text):
    (mirrors.APT_FOLDER / name).write_text(text)
    return mirrors.configured_mirrors()


def test_one_line_sources():
    text = """
    # deb http://commented.invalid/debian bookworm main
    deb cdrom:[Debian 12]/ bookworm main
    deb-src http://source.invalid/debian bookworm main
    deb http://security.invalid/debian-security bookworm-security main
    deb http://ubuntu.invalid/ubuntu noble main universe
    deb [signed-by=/etc/apt/keyrings/vendor.gpg] http://vendor.invalid/apt bookworm main
    deb http://vendor.invalid/apt bookworm stable # main
    deb http://flat.invalid/apt ./
    deb [ arch=amd64 ] http://first.invalid/debian/ trixie contrib main # ours
    deb http://first.invalid/debian trixie-updates main
    deb\thttps://second.invalid/debian stable main
    """
    assert configured("sources.list", text) == [
        "http://first.invalid/debian",
        "https://second.invalid/debian",
    ]


def test_deb822_sources():
    text = """\
Types: deb
URIs: http://vendor.invalid/apt
Suites: trixie
Components: main
Signed-By:
 -----BEGIN PGP PUBLIC KEY BLOCK-----
 .
 mDMEYCQjIxYJKwYBBAHaRw8BAQdA
 -----END PGP PUBLIC KEY BLOCK-----

Enabled: no
Types: deb
URIs: http://disabled.invalid/debian
Suites: trixie
Components: main

types: deb-src deb
# A comment within the stanza
uris: http://first.invalid/debian
 http://second.invalid/debian
suites: trixie trixie-updates
components: main
signed-by: /usr/share/keyrings/debian-archive-keyring.pgp

Types: deb
URIs: http://security.invalid/debian-security
Suites: trixie-security
Components: main
"""
    assert configured("sources.list.d/debian.sources", text) == [
        "http://first.invalid/debian",
        "http://second.invalid/debian",
    ]


@pytest.mark.parametrize("scheme", ["mirror+file:", "mirror+file://"])
def test_a_list_of_mirrors(scheme, tmp_path):
    listing = tmp_path / "debian.list"
    listing.write_text("# nearest first\nhttp://a.invalid/debian\tpriority:1\n\nfile:/srv/debian\n")
    assert configured("sources.list.d/cloud.list", f"deb {scheme}{listing} trixie main") == [
        "http://a.invalid/debian",
        "file:/srv/debian",
    ]


def test_files_that_apt_ignores_are_ignored():
    assert configured("sources.list.d/old.list.save", "deb http://a.invalid/d trixie main") == []


@pytest.mark.parametrize(
    "text",
    [
        "",
        "a.invalid/debian",
        "ftp://a.invalid",
        "http://",
        "http://[",
        "http://a.invalid:port/debian",
        "http://a.invalid/debian bookworm main",
        "file://relative/debian",
    ],
)
def test_a_bad_mirror_is_bad_input(text):
    with pytest.raises(InputError, match=r"^mirror: "):
        setup(text)


@pytest.mark.skipif(not shutil.which("apt-config"), reason="apt is not installed")
def test_the_most_specific_proxy_wins(monkeypatch):
    monkeypatch.setenv("http_proxy", "http://environment.invalid")
    assert proxies_for("http://a.invalid/debian")["http"] == "http://environment.invalid"
    (mirrors.APT_FOLDER / "apt.conf").write_text(
        'Acquire::http { Proxy "http://apt.invalid"; Proxy::near.invalid "DIRECT"; };\n'
    )
    assert proxies_for("http://a.invalid/debian")["http"] == "http://apt.invalid"
    assert proxies_for("https://a.invalid/debian")["https"] == "http://apt.invalid"
    assert proxies_for("http://near.invalid/debian") == {}
