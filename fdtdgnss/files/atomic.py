"""Writing a file whole or not at all."""

import errno
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from fdtdgnss.errors import InputError
from fdtdgnss.files import ownership


@contextmanager
def atomic_write(path: str | os.PathLike[str], *, checked: bool = False) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` if the block ends well, and else vanishes.

    `ownership` says whether it may. A batch's folder keeps its own records, so a batch has
    `checked` that already.
    """
    with _explained(path):
        target = _target(path)
        permissions = _permissions_to_keep(target)
        with _temporary_beside(target) as temporary:
            with temporary.open("xb") as file:
                if permissions is not None:
                    with suppress(OSError):  # not every file system has them
                        temporary.chmod(permissions)
                yield file
                file.flush()
                os.fsync(file.fileno())
            if not checked:
                digest = ownership.digest_of(temporary)
                ownership.check_replaceable(path, digest)
                ownership.record(path, digest)
            temporary.replace(target)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail now, and not after a long run, if `path` cannot be written. Makes missing folders."""
    with _explained(path):
        target = _target(path)
        _permissions_to_keep(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        # Only trying tells: permissions say nothing of a read-only or a full disk.
        with _temporary_beside(target) as temporary, temporary.open("xb") as file:
            file.write(b"\0")


@contextmanager
def _explained(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = error.strerror or str(error)
        if error.errno == errno.ENOTDIR:
            reason = "a part of that path is a file, not a folder"
        elif error.errno == errno.ENOENT and not Path(path).parent.exists():
            reason = f"there is no folder {Path(path).parent}"
        raise InputError(f"Cannot write {os.fspath(path)}: {reason}.") from None


def _target(path: str | os.PathLike[str]) -> Path:
    """With links followed, so that the file is replaced and a link to it stays one."""
    if not os.fspath(path):
        raise InputError("The name of the file to write is empty.")
    if os.fspath(path).endswith(("/", os.sep)) or Path(path).is_dir():
        raise OSError("it is a folder. Name a file in it")
    return Path(os.path.realpath(path))


def _permissions_to_keep(target: Path) -> int | None:
    """Those of the file that is there. A rename would also replace what must not be written."""
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(mode):
        raise OSError("it is a device or a pipe. Name an ordinary file")
    if not os.access(target, os.W_OK):
        raise OSError("the file that is there is write-protected")
    return stat.S_IMODE(mode)


@contextmanager
def _temporary_beside(target: Path) -> Iterator[Path]:
    # Not named after the target, whose name may already be as long as a name can be.
    temporary = target.with_name(f".fdtdgnss-{secrets.token_hex(6)}.part")
    try:
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()
