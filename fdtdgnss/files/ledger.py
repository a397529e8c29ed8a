"""What fdtdgnss has written for this user, so that it can tell its own files from the user's.

Each entry is an empty file named by a digest, so writers need no lock. It is in the state folder,
because people delete caches. A ledger that cannot be read or written only makes fdtdgnss more wary.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

_MOST_IN_A_SHARD = 200  # of 256 shards; the entries that were written longest ago go first


def remember(*facts: str) -> None:
    for fact in facts:
        with suppress(OSError, RuntimeError):  # the latter for a user with no home
            entry = _entry(fact)
            entry.parent.mkdir(parents=True, exist_ok=True)
            entry.touch()
            newest_first = sorted(entry.parent.iterdir(), key=os.path.getmtime, reverse=True)
            for old in newest_first[_MOST_IN_A_SHARD:]:
                old.unlink()


def knows(fact: str) -> bool:
    with suppress(OSError, RuntimeError):
        return _entry(fact).exists()
    return False


def _entry(fact: str) -> Path:
    from platformdirs import user_state_path

    name = hashlib.sha256(os.fsencode(fact)).hexdigest()
    return user_state_path("fdtdgnss", appauthor=False) / "written" / name[:2] / name[2:]
