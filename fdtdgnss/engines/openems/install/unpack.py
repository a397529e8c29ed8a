"""Unpacks a Debian package into a folder that none of its members can leave.

tarfile's own filters are missing from Python before 3.11.4, and they refuse the absolute links
that packages hold. Here such a link is pointed at the same place inside the folder.
"""

import lzma
import os
import posixpath
import shutil
import tarfile
from collections.abc import Callable
from pathlib import Path

from debian.arfile import ArError
from debian.debfile import DebFile

from fdtdgnss.errors import SolverError


def unpack(package: Path, root: Path, is_used: Callable[[str], bool]) -> None:
    """Write the package's files and links below `root`. None of its scripts is run."""
    root = root.resolve()
    try:
        with package.open("rb") as stream:
            archive = DebFile(fileobj=stream).data.tgz()
            for member in archive:
                name = _inside(member.name, member)
                if not member.isdir() and is_used(name):
                    _write(archive, member, root, name)
    except (ArError, tarfile.TarError, lzma.LZMAError, EOFError) as error:
        raise SolverError(f"it is not a readable package: {error}") from error


def _write(archive: tarfile.TarFile, member: tarfile.TarInfo, root: Path, name: str) -> None:
    # An earlier member may have made any folder on the way a link.
    folder = _resolved_inside((root / name).parent, root, member)
    folder.mkdir(parents=True, exist_ok=True)
    file = folder / posixpath.basename(name)
    file.unlink(missing_ok=True)
    if member.issym():
        start = root if member.linkname.startswith("/") else folder
        target = _resolved_inside(start / member.linkname.lstrip("/"), root, member)
        file.symlink_to(os.path.relpath(target, folder))
    elif member.islnk():
        shutil.copy(_resolved_inside(root / member.linkname, root, member), file)
    elif member.isfile() and (content := archive.extractfile(member)):
        with file.open("xb") as output:
            shutil.copyfileobj(content, output)
        file.chmod(0o755 if member.mode & 0o100 else 0o644)
    else:
        raise SolverError(f"its member {member.name} is neither a file nor a link")


def _inside(name: str, member: tarfile.TarInfo) -> str:
    if name.startswith("/") or ".." in name.split("/"):
        raise _escape(member)
    return posixpath.normpath(name)


def _resolved_inside(path: Path, root: Path, member: tarfile.TarInfo) -> Path:
    resolved = Path(os.path.realpath(path))
    if not resolved.is_relative_to(root):
        raise _escape(member)
    return resolved


def _escape(member: tarfile.TarInfo) -> SolverError:
    return SolverError(f"its member {member.name} leads outside the folder")
