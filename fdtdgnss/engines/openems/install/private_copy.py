"""Builds the private copy beside its final place, and moves it there once it is seen to work."""

import contextlib
import json
import re
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

from fdtdgnss.engines.openems.install import recipe
from fdtdgnss.engines.openems.install.download import Mirror
from fdtdgnss.engines.openems.install.index import list_packages
from fdtdgnss.engines.openems.install.mirrors import configured_mirrors
from fdtdgnss.engines.openems.install.signature import find_verifier
from fdtdgnss.engines.openems.install.unpack import unpack
from fdtdgnss.engines.openems.runtime import (
    MANIFEST,
    Runtime,
    Unobtainable,
    private_folder,
    private_runtime,
    probe,
    run_python,
)
from fdtdgnss.errors import SolverError
from fdtdgnss.files.cache_folder import CACHE_SETTING

Report = Callable[[str], None]


def working() -> Runtime | None:
    """The private copy, if there is one and it loads the bindings."""
    if runtime := private_runtime(private_folder()):
        with contextlib.suppress(SolverError):
            probe(runtime)
            return runtime
    return None


def build(mirror: str | None, report: Report) -> Runtime:
    architecture = recipe.this_architecture()
    final = private_folder()
    if character := re.search(r"[:;$]", str(final)):
        raise SolverError(
            f"Libraries cannot be loaded from {final.parent}, because its path contains "
            f"{character[0]!r}. Set {CACHE_SETTING} to another folder."
        )
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        with _lock(final.with_suffix(".lock"), report):
            # Another set-up may have finished while this one waited.
            return working() or _replace(final, architecture, mirror, report)
    except OSError as error:
        raise SolverError(
            f"The private copy of openEMS could not be written to {final.parent} ({error}). "
            f"It needs 250 MB while it is built; {CACHE_SETTING} can name another folder."
        ) from error


def _replace(
    final: Path, architecture: recipe.Architecture, mirror: str | None, report: Report
) -> Runtime:
    downloads, draft = final.with_suffix(".downloads"), final.with_suffix(".draft")
    if final.exists():
        report("The private copy of openEMS is damaged; rebuilding it")
        # Without its manifest no run will pick it up, even if the rebuild fails.
        (final / MANIFEST).unlink(missing_ok=True)
    downloads.mkdir(exist_ok=True)
    packages = _download(mirror, architecture, downloads, report)
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir()
    try:
        _assemble(packages, architecture, draft, report)
        shutil.rmtree(final, ignore_errors=True)
        draft.rename(final)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    shutil.rmtree(downloads, ignore_errors=True)
    return _runtime_in(final)


def _download(
    chosen: str | None, architecture: recipe.Architecture, downloads: Path, report: Report
) -> dict[str, Path]:
    addresses = [chosen] if chosen else configured_mirrors()
    if not addresses:
        raise Unobtainable(
            "openEMS is fetched from a Debian mirror, and this machine's apt configuration names "
            "none. Give one with `fdtdgnss setup --mirror URL`, or `MIRROR=URL` after a make "
            "target. It is the address of the folder that holds dists/ and pool/.",
            "apt names no Debian mirror, and none was given with --mirror",
        )
    verifier = find_verifier()
    failures, mirrors = [], [Mirror(address) for address in addresses]
    for mirror in mirrors:
        try:
            report(f"Reading the signed package index of Debian 12 from {mirror.address}")
            listing = list_packages(mirror, verifier, architecture, downloads)
            megabytes = sum(listed.size for listed in listing.values()) / 1e6
            report(f"Downloading and verifying {len(listing)} packages, {megabytes:.0f} MB")
            return {name: mirror.fetch(listed, downloads) for name, listed in listing.items()}
        except SolverError as error:
            failures.append(f"{mirror.address}: {error}")
    way_out = (
        "Run `fdtdgnss setup` again to continue, or name another mirror of Debian 12 "
        f"({recipe.RELEASE}) with --mirror."
    )
    message = "\n".join(["openEMS could not be downloaded.", *failures, way_out])
    if not any(mirror.has_answered for mirror in mirrors):
        raise Unobtainable(message, f"no Debian mirror answers ({failures[0].rstrip('.')})")
    raise SolverError(message)


def _assemble(
    packages: dict[str, Path], architecture: recipe.Architecture, root: Path, report: Report
) -> None:
    report("Unpacking")
    for name, package in packages.items():
        try:
            unpack(package, root, recipe.is_used)
        except SolverError as error:
            raise SolverError(f"The package {name} was refused: {error}.") from error
    (root / recipe.SITE_PACKAGES / "pylab.py").write_text(recipe.PYLAB_PLACEHOLDER)

    report("Compiling and checking the Python bindings")
    _write_manifest(root, architecture, version="unknown")
    runtime = _runtime_in(root)
    folders = [str(root / folder) for folder in recipe.PYTHON_FOLDERS]
    try:
        # Byte code that ignores time stamps stays valid when the cache is copied or restored.
        run_python(runtime, "-Pm", "compileall", "--invalidation-mode=unchecked-hash", *folders)
        version = probe(runtime).version
    except SolverError as error:
        raise SolverError(
            f"The private copy of openEMS does not start on this machine ({error}). If programs "
            f"may not run from {root.parent}, set {CACHE_SETTING} to another folder."
        ) from error
    _write_manifest(root, architecture, version)


def _write_manifest(root: Path, architecture: recipe.Architecture, version: str) -> None:
    # The loader would quietly take the machine's library in place of one that has gone.
    watched = [root / recipe.PYTHON, *root.rglob("*.so"), *root.rglob("*.so.*")]
    manifest = {
        "version": version,
        "loader": architecture.loader,
        "library_folders": architecture.library_folders,
        "python": recipe.PYTHON,
        "sizes": {
            str(file.relative_to(root)): file.stat().st_size for file in watched if file.is_file()
        },
    }
    (root / MANIFEST).write_text(json.dumps(manifest, indent=1))


def _runtime_in(root: Path) -> Runtime:
    runtime = private_runtime(root)
    if runtime is None:
        raise SolverError(f"{root} was changed during the set-up. Run `fdtdgnss setup` again.")
    return runtime


@contextlib.contextmanager
def _lock(file: Path, report: Report) -> Iterator[None]:
    """One set-up at a time. The kernel frees the lock however its holder ends."""
    import fcntl  # Windows has none

    with file.open("a") as handle:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            report("Waiting for another set-up to finish")
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield
