"""Finds a Python that can import the openEMS bindings.

Every run asks, and starting a Python to find out takes longer than a small solve. So what a
probe found is kept in the cache, with enough about the files to notice that they have changed.
"""

import contextlib
import json
import os
import platform
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from fdtdgnss.errors import SolverError
from fdtdgnss.files.cache_folder import cache_folder

PYTHON_SETTING = "FDTDGNSS_OPENEMS_PYTHON"
MANIFEST = "manifest.json"
OR_NATIVE = (
    "The native engine needs no openEMS: give --engine native, or make it your default with "
    "`fdtdgnss setup --engine native`."
)

# Raise it when the private copy's contents change, so that older copies are not taken for it.
_PRIVATE_EDITION = 1
_FOREIGN_TO_PRIVATE = ("PYTHON", "__PYVENV", "VIRTUAL_ENV", "LD_", "HDF5_PLUGIN", "GCONV_PATH")
_SEARCH_PATHS = ("PYTHONPATH", "PYTHONHOME", "PYTHONNOUSERSITE", "LD_LIBRARY_PATH")
_PROBE_SECONDS = 120
_PROBE = """
import sys
sys.path = [folder for folder in sys.path if folder]
import json, CSXCAD, openEMS
CSXCAD.ContinuousStructure()
openEMS.openEMS().WelcomeScreen()
names = [name for name in sys.modules if name.split(".")[0] in ("CSXCAD", "openEMS")]
files = [getattr(sys.modules[name], "__file__", None) for name in [*names, "numpy", "h5py"]
         if name in sys.modules]
if sys.platform == "linux":  # the libraries can be rebuilt without the bindings
    mapped = {line.split(None, 5)[-1].strip() for line in open("/proc/self/maps")}
    files += sorted(file for file in mapped if "/libopenEMS" in file or "/libCSXCAD" in file)
print("\\nbindings:", json.dumps([file for file in files if file]))
"""


class Unobtainable(SolverError):
    """This machine has no source of openEMS, as opposed to one that failed."""

    def __init__(self, message: str, reason: str) -> None:
        super().__init__(message)
        self.reason = reason  # in a few words


@dataclass(frozen=True)
class Runtime:
    """A way to start Python with the bindings. Append a script and its arguments to `command`."""

    command: tuple[str, ...]
    origin: str
    version: str
    private_root: Path | None = None
    conforms: bool = field(default=False, compare=False)  # known to pass the conformance checks

    def environment(self) -> dict[str, str]:
        """The complete environment for a child started with `command`."""
        if self.private_root is None:
            # An openEMS built from source often depends on the user's search paths.
            return dict(os.environ)
        kept = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(_FOREIGN_TO_PRIVATE)
        }
        # The machine's locale files belong to another C library than the one in the copy.
        return kept | {
            "PYTHONHOME": str(self.private_root / "usr"),
            "PYTHONNOUSERSITE": "1",
            "PYTHONUTF8": "1",
            "LC_ALL": "C",
        }


@dataclass(frozen=True)
class Probed:
    """What a Python that did import the bindings said about them."""

    version: str
    files: tuple[str, ...]


def find_runtime() -> Runtime:
    """The Python that a setting names, else the private copy, else an openEMS on the machine."""
    runtime = named_runtime() or private_runtime(private_folder()) or machine_runtime()
    if runtime:
        return runtime
    if private_folder().exists():
        raise SolverError(
            f"The private copy of openEMS in {private_folder()} is damaged. "
            f"Run `fdtdgnss setup` to rebuild it. {OR_NATIVE}"
        )
    raise SolverError(
        "The field solver openEMS was not found. Run `fdtdgnss setup` to get a private copy "
        f"(no root needed), or set {PYTHON_SETTING} to a Python that has the openEMS bindings. "
        + OR_NATIVE
    )


def private_folder() -> Path:
    return cache_folder() / f"openems-{platform.machine()}-{_PRIVATE_EDITION}"


def named_runtime(*, trust_memory: bool = True) -> Runtime | None:
    """The Python that the setting names, if it is set. A broken one is an error."""
    named = os.environ.get(PYTHON_SETTING)
    if not named:
        return None
    way_out = (
        "Name a Python that has the openEMS bindings, or unset it and run `fdtdgnss setup`. "
        + OR_NATIVE
    )
    found = shutil.which(os.path.expanduser(named))  # noqa: PTH111 (Path would drop a "./")
    if found is None:
        raise SolverError(f"{PYTHON_SETTING} is {named!r}, which is not a program. {way_out}")
    # Links are not resolved: that would step out of a virtual environment.
    python = str(Path(found).absolute())
    origin = f"{python}, named by {PYTHON_SETTING}"
    try:
        return (trust_memory and _recall(python, origin)) or _probe_and_remember(python, origin)
    except SolverError as error:
        raise SolverError(
            f"{PYTHON_SETTING} is {named!r}, which cannot load openEMS ({error}). {way_out}"
        ) from error


def private_runtime(root: Path) -> Runtime | None:
    """The private copy in `root`, if it is finished and its programs and libraries are whole."""
    try:
        manifest = json.loads((root / MANIFEST).read_bytes())
        sizes = manifest["sizes"].items()
        # Making a Path of each would cost more than the look at the disk.
        if any(os.stat(f"{root}/{name}").st_size != size for name, size in sizes):  # noqa: PTH116
            return None
        # Its own loader and C library make the copy independent of the machine's.
        command = (
            str(root / manifest["loader"]),
            "--inhibit-cache",
            "--library-path",
            ":".join(str(root / folder) for folder in manifest["library_folders"]),
            str(root / manifest["python"]),
        )
        return Runtime(command, f"private copy in {root}", manifest["version"], root, conforms=True)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def machine_runtime(*, trust_memory: bool = True) -> Runtime | None:
    """The first of the machine's Pythons that has the bindings."""
    origins = {python: f"installed on this machine, for {python}" for python in machine_pythons()}
    if trust_memory:
        for python, origin in origins.items():
            if runtime := _recall(python, origin):
                return runtime
    for python, origin in origins.items():
        with contextlib.suppress(SolverError):
            return _probe_and_remember(python, origin)
    return None


def machine_pythons() -> list[str]:
    names = (sys.executable, "/usr/bin/python3", "python3")
    return [str(Path(found).absolute()) for name in names if (found := shutil.which(name))]


def probe(runtime: Runtime) -> Probed:
    """Start the Python and load the bindings. The SolverError holds just the cause."""
    output = run_python(runtime, "-c", _PROBE)
    files = re.search(r"^bindings: (.*)$", output, re.MULTILINE)
    if files is None:
        raise SolverError("it did not answer as a Python does")
    # The banner is the only place where every release states its true version.
    version = re.search(r"openEMS .*version v?(\S+)", output)
    return Probed(version[1] if version else "unknown", tuple(json.loads(files[1])))


def run_python(runtime: Runtime, *arguments: str) -> str:
    """The output of a short job in the solver's Python. The SolverError holds just the cause."""
    try:
        child = subprocess.run(
            [*runtime.command, *arguments],
            env=runtime.environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PROBE_SECONDS,
        )
    except subprocess.TimeoutExpired as error:
        raise SolverError(f"no answer in {_PROBE_SECONDS} s") from error
    except OSError as error:
        raise SolverError(str(error)) from error
    if child.returncode:
        last_words = child.stderr.strip().splitlines()
        raise SolverError(last_words[-1] if last_words else f"exit status {child.returncode}")
    return child.stdout


def _probe_and_remember(python: str, origin: str) -> Runtime:
    memory = _memory_file(python)
    with contextlib.suppress(OSError):
        memory.unlink()
    found = probe(Runtime((python,), origin, "unknown"))
    files = [python, *found.files]
    # Without a cache to write to, the next run merely probes again.
    with contextlib.suppress(OSError):
        record = {"version": found.version, "files": files, "state": _state(files)}
        memory.parent.mkdir(parents=True, exist_ok=True)
        memory.write_text(json.dumps(record))
    return Runtime((python,), origin, found.version)


def _recall(python: str, origin: str) -> Runtime | None:
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        record = json.loads(_memory_file(python).read_bytes())
        if record["files"][0] == python and record["state"] == _state(record["files"]):
            return Runtime((python,), origin, record["version"], conforms="conforms" in record)
    return None


def remember_conformance(runtime: Runtime) -> None:
    """Until its files change."""
    memory = _memory_file(runtime.command[0])
    with contextlib.suppress(OSError, ValueError, TypeError):
        memory.write_text(json.dumps(json.loads(memory.read_bytes()) | {"conforms": True}))


def _memory_file(python: str) -> Path:
    return cache_folder() / "probes" / (re.sub(r"\W", "_", python, flags=re.ASCII)[-200:] + ".json")


def _state(files: list[str]) -> list[object]:
    """What, by changing, puts an earlier probe in doubt."""
    stats = [Path(file).stat() for file in files]
    return [
        [[stat.st_size, stat.st_mtime_ns] for stat in stats],
        [os.environ.get(name) for name in _SEARCH_PATHS],
    ]
