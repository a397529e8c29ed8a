"""Fetches files from a mirror, and keeps only those that match their checksum."""

import hashlib
import time
import urllib.request
from dataclasses import dataclass
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.parse import quote, unquote, urlsplit

from fdtdgnss.engines.openems.install.mirrors import without_password
from fdtdgnss.engines.openems.install.proxy import proxies_for
from fdtdgnss.errors import SolverError

PAUSES_BEFORE_RETRY_S = (1.0, 3.0)
_TIMEOUT_S = 30


@dataclass(frozen=True)
class Listed:
    """A file on the mirror, as a verified index describes it."""

    path: str
    size: int
    sha256: str


class Mirror:
    def __init__(self, address: str) -> None:
        self.address = without_password(address)
        self.has_answered = False  # with a file, sound or not
        parts = urlsplit(address)
        passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
        if parts.username:
            user, password = unquote(parts.username), unquote(parts.password or "")
            passwords.add_password(None, self.address, user, password)
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler(proxies_for(address)),
            urllib.request.HTTPBasicAuthHandler(passwords),
        )

    def fetch(self, listed: Listed, folder: Path) -> Path:
        """The verified file in `folder`. One left by an earlier attempt is checked and reused."""
        file = folder / listed.sha256
        if file.is_file() and _matches(file.read_bytes(), listed):
            return file
        content = self.read(listed.path, at_most=listed.size + 1)
        if not _matches(content, listed):
            raise SolverError(
                f"{listed.path} does not match its signed SHA-256 checksum. The mirror is being "
                "updated, or the file was damaged or altered."
            )
        file.write_bytes(content)
        return file

    def read(self, path: str, at_most: int) -> bytes:
        """The bytes as the mirror sends them, unverified."""
        pauses = list(PAUSES_BEFORE_RETRY_S)
        while True:
            try:
                return self._read_once(path, at_most)
            except (OSError, HTTPException, ValueError) as error:
                if not pauses or not self._may_pass(error):
                    cause = error.reason if type(error) is URLError else error
                    raise SolverError(f"{path} could not be fetched ({cause}).") from error
                time.sleep(pauses.pop(0))

    def _read_once(self, path: str, at_most: int) -> bytes:
        with self._opener.open(f"{self.address}/{quote(path)}", timeout=_TIMEOUT_S) as response:
            self.has_answered = True
            content: bytes = response.read(at_most)
            promised = int(response.headers.get("Content-Length", 0))
        # A read with a limit does not itself complain of a dropped connection.
        if len(content) < min(promised, at_most):
            raise IncompleteRead(content, promised - len(content))
        return content

    def _may_pass(self, error: Exception) -> bool:
        if isinstance(error, HTTPError):
            return error.code >= 500
        return not self.address.startswith("file:") and not isinstance(error, ValueError)


def _matches(content: bytes, listed: Listed) -> bool:
    return hashlib.sha256(content).hexdigest() == listed.sha256
