"""Where Debian's packages come from: the user's address, or the sources that apt is set to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from debian.deb822 import Deb822

from fdtdgnss.errors import InputError

APT_FOLDER = Path("/etc/apt")

# A mirror of any Debian release carries Debian 12 too. Security and Ubuntu suites do not match.
_DEBIAN_SUITE = re.compile(
    r"(bullseye|bookworm|trixie|forky|duke|sid|(old)*stable|testing|unstable)(-updates|-backports)?"
)
_ONE_LINE = re.compile(r"\s*deb\s+(?:\[(?P<options>[^\]]*)\]\s*)?(\S+)\s+(\S+)\s+(.*)")


@dataclass(frozen=True)
class _Source:
    addresses: list[str]
    suites: list[str]
    components: list[str]
    signed_by: str

    @property
    def is_debian(self) -> bool:
        # Other vendors use Debian's suite names as well, but sign with keys of their own.
        return (
            any(_DEBIAN_SUITE.fullmatch(suite) for suite in self.suites)
            and "main" in self.components
            and (not self.signed_by or "debian-archive" in self.signed_by)
        )


def checked_address(text: str) -> str:
    """The user's mirror, without a closing slash."""
    if not _is_address(text.strip()):
        raise InputError(
            f"mirror: {without_password(text)!r} is not the address of a Debian mirror. Give the "
            "http://, https:// or file:/// address of the folder that holds dists/ and pool/."
        )
    return text.strip().rstrip("/")


def without_password(address: str) -> str:
    return re.sub(r"(?<=//)[^/]*@", "", address)


def configured_mirrors() -> list[str]:
    """The Debian mirrors among apt's sources, in apt's order."""
    addresses = (
        address.rstrip("/")
        for source in _sources()
        if source.is_debian
        for entry in source.addresses
        for address in _expand(entry)
        if _is_address(address)
    )
    return list(dict.fromkeys(addresses))


def _is_address(text: str) -> bool:
    if not re.fullmatch(r"[!-~]+", text):
        return False
    try:
        parts = urlsplit(text)
        if parts.query or parts.fragment or parts.port == 0:
            return False
    except ValueError:
        return False
    if parts.scheme == "file":
        return not parts.netloc and parts.path.startswith("/")
    return parts.scheme in ("http", "https") and bool(parts.hostname)


def _sources() -> Iterator[_Source]:
    for file in [APT_FOLDER / "sources.list", *sorted(APT_FOLDER.glob("sources.list.d/*"))]:
        if file.suffix == ".list":
            yield from _one_line_sources(_lines(file))
        elif file.suffix == ".sources":
            yield from _deb822_sources(_lines(file))


def _one_line_sources(lines: list[str]) -> Iterator[_Source]:
    for line in lines:
        if entry := _ONE_LINE.match(line.partition("#")[0]):
            options, address, suite, components = entry.groups("")
            signed_by = re.search(r"signed-by=(\S+)", options)
            yield _Source([address], [suite], components.split(), signed_by[1] if signed_by else "")


def _deb822_sources(lines: list[str]) -> Iterator[_Source]:
    # Stanzas are split here, since python-debian stops at a key pasted into Signed-By.
    for text in re.split(r"\n\s*\n", "\n".join(lines)):
        stanza = Deb822(text.replace("-----", ""))
        enabled = stanza.get("Enabled", "yes").lower() not in ("no", "false", "off", "0")
        if enabled and "deb" in stanza.get("Types", "").split():
            yield _Source(
                stanza.get("URIs", "").split(),
                stanza.get("Suites", "").split(),
                stanza.get("Components", "").split(),
                stanza.get("Signed-By", ""),
            )


def _expand(entry: str) -> list[str]:
    """A `mirror+file:` entry names a file with an address, and then tags, on each line."""
    if not entry.startswith("mirror+file:"):
        return [entry]
    listing = Path(unquote(urlsplit(entry).path))
    return [line.split()[0] for line in _lines(listing) if line.strip()]


def _lines(file: Path) -> list[str]:
    try:
        text = file.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return []
    return [line for line in text.splitlines() if not line.lstrip().startswith("#")]
