"""Checks the Debian archive's signature on an InRelease file, with gpgv or sqv."""

import os
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from fdtdgnss.errors import SolverError

KEYRING_SETTING = "FDTDGNSS_DEBIAN_KEYRING"
SYSTEM_KEYRINGS = (
    Path("/usr/share/keyrings/debian-archive-keyring.gpg"),
    Path("/usr/share/keyrings/debian-archive-keyring.pgp"),
)

_ARMOUR = [b"BEGIN PGP SIGNED MESSAGE", b"BEGIN PGP SIGNATURE", b"END PGP SIGNATURE"]


@dataclass(frozen=True)
class Verifier:
    program: Path
    keyring: Path

    def signed_text(self, message: bytes) -> str:
        """The text that a key in the keyring has signed, as the verifying program hands it out."""
        if re.findall(rb"^-----(.*?)-----", message, re.MULTILINE) != _ARMOUR:
            raise SolverError("InRelease is not one text with one signature block.")
        with tempfile.TemporaryDirectory() as folder:
            signed, text = Path(folder, "InRelease"), Path(folder, "Release")
            signed.write_bytes(message)
            if self.program.name == "sqv":
                child = self._run("--cleartext", "--output", text, signed)
                good = child.returncode == 0
            else:
                child = self._run("--homedir", folder, "--status-fd", "1", "--output", text, signed)
                # Debian signs with several keys, and gpgv fails if just one of them is unknown.
                status = set(re.findall(r"^\[GNUPG:\] (\w+)", child.stdout, re.MULTILINE))
                good = {"GOODSIG", "VALIDSIG"} <= status and "BADSIG" not in status
            if not good or not text.is_file():
                cause = child.stderr.strip().rpartition("\n")[2].strip()
                raise SolverError(
                    f"InRelease has no valid signature by a key in {self.keyring} ({cause})."
                )
            return text.read_text(encoding="utf-8", errors="replace")

    def _run(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [self.program, "--keyring", self.keyring, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )


def find_verifier() -> Verifier:
    program = shutil.which("gpgv") or recent_sqv()
    if program is None:
        raise SolverError(
            "Neither gpgv nor a recent sqv was found, and one is needed to verify the download. "
            "Install gpgv; on many systems it is part of the package gnupg or gnupg2."
        )
    return Verifier(Path(program), _find_keyring())


def recent_sqv() -> str | None:
    """Debian 12's sqv reads only detached signatures; Debian 13's reads InRelease."""
    sqv = shutil.which("sqv")
    if sqv and b"--cleartext" in subprocess.run([sqv, "--help"], capture_output=True).stdout:
        return sqv
    return None


def _find_keyring() -> Path:
    if named := os.environ.get(KEYRING_SETTING):
        keyring = Path(named).expanduser().absolute()
        if not keyring.is_file():
            raise SolverError(f"{KEYRING_SETTING} is {named!r}, which is not a file.")
        return keyring
    for keyring in SYSTEM_KEYRINGS:
        if keyring.is_file():
            return keyring
    raise SolverError(
        "Debian's archive keyring was not found, and it is needed to verify the download. Install "
        f"the package debian-archive-keyring, or copy {SYSTEM_KEYRINGS[0]} from a Debian machine "
        f"and set {KEYRING_SETTING} to the copy."
    )
