"""Follows Debian's chain of trust, from the signed release to the checksum of each package."""

import lzma
from collections.abc import Iterator
from pathlib import Path

from debian.deb822 import Deb822, Release
from debian.debian_support import Version

from fdtdgnss.engines.openems.install.download import Listed, Mirror
from fdtdgnss.engines.openems.install.recipe import RELEASE, Architecture
from fdtdgnss.engines.openems.install.signature import Verifier
from fdtdgnss.errors import SolverError

_LARGEST_RELEASE_FILE = 10_000_000


def list_packages(
    mirror: Mirror, verifier: Verifier, architecture: Architecture, downloads: Path
) -> dict[str, Listed]:
    """The file and checksum of each package of the private copy, by name."""
    index = mirror.fetch(_signed_index(mirror, verifier, architecture), downloads)
    stanzas = sorted(
        _stanzas(index, architecture.packages), key=lambda stanza: Version(stanza["Version"])
    )
    newest = {
        stanza["Package"]: Listed(stanza["Filename"], int(stanza["Size"]), stanza["SHA256"])
        for stanza in stanzas
    }
    if missing := [name for name in architecture.packages if name not in newest]:
        raise SolverError(f"The package index lacks {', '.join(missing)}.")
    return {name: newest[name] for name in architecture.packages}


def _signed_index(mirror: Mirror, verifier: Verifier, architecture: Architecture) -> Listed:
    message = mirror.read(f"dists/{RELEASE}/InRelease", at_most=_LARGEST_RELEASE_FILE)
    release = Release(verifier.signed_text(message))
    # The same keys sign other releases, whose packages would not fit together.
    if release.get("Codename") != RELEASE:
        raise SolverError(f"InRelease describes {release.get('Codename')!r}, not {RELEASE!r}.")
    name = f"main/binary-{architecture.debian_name}/Packages.xz"
    for entry in release.get("SHA256", []):
        if entry["name"] == name:
            return Listed(f"dists/{RELEASE}/{name}", int(entry["size"]), entry["sha256"])
    raise SolverError(f"InRelease has no checksum for {name}.")


def _stanzas(index: Path, names: list[str]) -> Iterator[Deb822]:
    # Parsing all 60,000 stanzas would take longer than the rest of the set-up.
    openings = {f"Package: {name}".encode() for name in names}
    for stanza in lzma.decompress(index.read_bytes()).split(b"\n\n"):
        if stanza.partition(b"\n")[0] in openings:
            yield Deb822(stanza.decode())
