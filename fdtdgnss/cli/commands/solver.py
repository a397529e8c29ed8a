"""Getting the solver and checking it: `setup`, `doctor` and `validate`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from fdtdgnss.cli import layout, streams
from fdtdgnss.cli.options import EngineOption, JsonOption
from fdtdgnss.cli.progress import ProgressBar
from fdtdgnss.engines import chosen_engine
from fdtdgnss.errors import InputError, SolverError
from fdtdgnss.report.views import checks
from fdtdgnss.version import __version__

if TYPE_CHECKING:
    from fdtdgnss.engines.openems.runtime import Runtime
    from fdtdgnss.studies.validation import Row


def setup(
    mirror: Annotated[
        str | None,
        Option(metavar="URL", help="A Debian mirror. By default, those that apt is set to use."),
    ] = None,
    private: Annotated[
        bool, Option("--private", help="Make the copy even if the machine has an openEMS.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Find openEMS, or put a private copy in the cache. It needs no root."""
    from fdtdgnss.engines.openems import install

    solver = _described(install.setup(mirror, streams.tell, private))
    if as_json:
        streams.write_json({"solver": solver})
    else:
        streams.write(f"The solver is ready: {checks.solver_line(solver)}")


def doctor(as_json: JsonOption = False) -> None:
    """Test the solver on problems with exact answers."""
    import platform

    from fdtdgnss.engines import conformance
    from fdtdgnss.engines.machine import available_cores, memory_available
    from fdtdgnss.engines.openems.engine import OpenEms, complaint, way_out

    solver, problem = None, None
    assumed: list[conformance.Check] = []
    rows: list[Row] = []
    try:
        engine = OpenEms.found()
        solver, assumed = _described(engine.runtime), list(conformance.checks(engine))
        if fault := complaint(engine.runtime, assumed):
            raise SolverError(f"{fault} {way_out(engine.runtime)}")
        rows = _solve_exact_problems()
    except SolverError as error:
        problem = str(error)
    if any(row.verdict != "pass" for row in rows):
        problem = (
            "The solver failed this test. `fdtdgnss setup --private` makes a copy of a version "
            "that passes it."
        )
    document = {
        "version": __version__,
        "python": platform.python_version(),
        "solver": solver,
        "cores": available_cores(),
        "free_memory_bytes": int(memory_available()),
        "checks": [asdict(check) | {"passed": check.passed} for check in assumed],
        "rows": [asdict(row) for row in rows],
        "ok": problem is None,
        "problem": problem,
    }
    if as_json:
        streams.write_json(document)
    else:
        layout.show(checks.diagnosis(document, rows))
    if problem:
        streams.tell(f"fdtdgnss: {problem}")
        raise Exit(SolverError.exit_status)


def validate(
    cases: Annotated[
        list[str] | None, Argument(metavar="[CASE]...", help="By default, all of them.")
    ] = None,
    quick: Annotated[bool, Option("--quick", help="Only the cases that take seconds.")] = False,
    markdown: Annotated[bool, Option("--markdown", help="Print the table as Markdown.")] = False,
    engine: EngineOption = None,
    as_json: JsonOption = False,
) -> None:
    """Solve the reference cases, and compare with their known answers."""
    if markdown and as_json:
        raise InputError("--markdown and --json each take standard output. Give one of them.")
    from fdtdgnss.studies import validation
    from fdtdgnss.studies.validation import table

    with ProgressBar("Solving the reference cases") as progress:
        rows = validation.validate(cases or (), quick, progress)
    counts = checks.counts(rows)
    if as_json:
        streams.write_json({"engine": chosen_engine(), "rows": list(map(asdict, rows)), **counts})
    elif markdown:
        streams.write(table.markdown(rows).rstrip("\n"))
    else:
        layout.show(checks.validation(rows, chosen_engine()))
    if counts["failed"]:
        raise Exit(1)


def _described(runtime: "Runtime") -> dict[str, Any]:
    return {"version": runtime.version, "origin": runtime.origin}


def _solve_exact_problems() -> list["Row"]:
    from fdtdgnss.studies.validation import check_solver

    with ProgressBar("Solving a closed cavity and a short dipole") as progress:
        return check_solver(progress)
