"""The child process: for each folder that it is told, it builds and runs the `job.json` there.

It runs under the solver's own Python, so it imports nothing from this package.
"""

import json
import os
import signal
import sys
import types
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

CYLINDRICAL = 1
METAL_PRIORITY = 100  # above every medium's
MOST_PERIODS = 400  # more than any ring-down is followed for
PR_SET_PDEATHSIG = 1


def die_with_parent(parent: int) -> None:
    """Even a killed parent must leave no solver running."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            sys.exit(1)


def build_structure(csx: Any, job: dict[str, Any]) -> None:
    grid = csx.GetGrid()
    grid.SetDeltaUnit(1e-3)
    for axis, lines in zip("xyz", job["lines"], strict=True):
        grid.SetLines(axis, lines)

    for number, medium in enumerate(job["media"]):
        material = csx.AddMaterial(f"medium{number}")
        material.SetIsotropy(False)
        material.SetMaterialProperty(**medium["properties"])
        for start, stop, priority in medium["boxes"]:
            material.AddBox(start, stop, priority=priority)
    if job["metal"]:
        metal = csx.AddMetal("metal")
        for start, stop in job["metal"]:
            metal.AddBox(start, stop, priority=METAL_PRIORITY)

    for number, source in enumerate(job["sources"]):
        excitation = csx.AddExcitation(
            f"source{number}", source["type"], source["field"], delay=source["delay"]
        )
        for start, stop in source["boxes"]:
            excitation.AddBox(start, stop)
    for name, (start, stop) in job["probes"].items():
        csx.AddProbe(name, p_type=0).AddBox(start, stop)
    for name, dump in job["dumps"].items():
        csx.AddDump(name, dump_type=dump["type"], dump_mode=0, file_type=1).AddBox(*dump["box"])


def set_pulse(fdtd: Any, job: dict[str, Any]) -> None:
    if not (job["formula"] and hasattr(fdtd, "SetCustomExcite")):
        fdtd.SetGaussExcite(job["centre_hz"], job["half_width_hz"])
        return
    highest = job["centre_hz"] + job["half_width_hz"]
    fdtd.SetCustomExcite(job["formula"], highest, highest)
    # A formula is tabulated for every step that the run may take, and then written to these two.
    fdtd.SetNumberOfTimeSteps(round(MOST_PERIODS / job["centre_hz"] / job["time_step"]))
    for table in ("et", "ht"):
        Path(table).mkdir()
    Path("formula").touch()


def solve() -> NoReturn:
    from CSXCAD import ContinuousStructure
    from openEMS import openEMS

    job = json.loads(Path("job.json").read_text())
    # The energy criterion is tested by the wall clock, so it is off: the parent ends the run.
    fdtd = openEMS(EndCriteria=0, OverSampling=job["oversampling"], TimeStep=job["time_step"])
    set_pulse(fdtd, job)
    # openEMS 0.0.35 sizes a PML's corners by the opposite side's depth, even if that is no PML.
    fdtd.SetBoundaryCond([f"PML_{job['pml_cells']}"] * 6)
    fdtd.SetBoundaryCond(job["boundaries"])
    csx = ContinuousStructure()
    fdtd.SetCSX(csx)
    build_structure(csx, job)
    if job.get("cylindrical"):
        fdtd.SetCoordSystem(CYLINDRICAL)
        csx.SetMeshType(CYLINDRICAL)  # it only reaches the boxes that are already there
    failed = fdtd.Run(str(Path.cwd()), verbose=0, numThreads=job["threads"])
    sys.stdout.flush()
    os._exit(1 if failed else 0)  # freeing the operator would only cost time


def solve_in_fork(folder: Path) -> int:
    """Its exit status."""
    parent = os.getpid()
    if not (child := os.fork()):
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        die_with_parent(parent)
        os.chdir(folder)
        log = os.open("log", os.O_WRONLY)
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log, stream.fileno())
        solve()
    try:
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except SystemExit:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        raise


def main() -> None:
    die_with_parent(int(sys.argv[1]))
    # The bindings import these for helpers that we do not use, at several times their own cost.
    for unused in ("pylab", "h5py"):
        sys.modules[unused] = types.ModuleType(unused)
    for binding in ("CSXCAD", "openEMS"):
        import_module(binding)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    try:
        for line in sys.stdin:
            folder = Path(json.loads(line))
            status = solve_in_fork(folder)
            (folder / "status").write_text(f"{status}")
    except SystemExit:
        os._exit(1)  # the parent waits, and there is nothing to put away


if __name__ == "__main__":
    main()
