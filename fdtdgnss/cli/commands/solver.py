"""Getting the solver and checking it: `setup`, `doctor` and `validate`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from fdtdgnss.cli import layout, streams
from fdtdgnss.cli.options import Engine, EngineOption, JsonOption
from fdtdgnss.cli.progress import ProgressBar
from fdtdgnss.engines import chosen_engine, find_engine, using
from fdtdgnss.engines.choice import ENGINES, Default, default, store_default
from fdtdgnss.errors import InputError, SolverError
from fdtdgnss.report.views import checks
from fdtdgnss.version import __version__
from fdtdgnss.wording import engine_in_words

if TYPE_CHECKING:
    from fdtdgnss.engines.openems.runtime import Runtime
    from fdtdgnss.studies.validation import Row

_MENDING = {
    "openems": "`fdtdgnss setup --private` makes a copy of a version that passes it.",
    "native": "Install fdtdgnss again with pip, which builds it.",
}


def setup(
    mirror: Annotated[
        str | None,
        Option(metavar="URL", help="A Debian mirror. By default, those that apt is set to use."),
    ] = None,
    private: Annotated[
        bool, Option("--private", help="Make the copy even if the machine has an openEMS.")
    ] = False,
    engine: Annotated[
        Engine | None, Option(case_sensitive=False, help="Make this your default engine.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Find openEMS, or put a private copy in the cache. It needs no root.

    Where none can be had, it makes the native engine the default.
    """
    before = Default(engine.value, "user") if engine else default()
    is_asked_for = mirror is not None or private
    runtime, lack = None, ""
    if engine != "native" or is_asked_for:
        runtime, lack = _get_openems(mirror, private, before, is_asked_for)
    after = before
    if before.chosen_by != "user":
        after = Default() if runtime else Default("native", "setup")
    if after.engine == "native":
        with using("native"):
            find_engine().check()
    if engine or after != before:
        store_default(after)

    solver = _described("openems", runtime) if runtime else _described("native")
    lines = checks.set_up(solver, lack, before, after)
    if as_json:
        streams.tell("\n".join(lines))
        streams.write_json({"solver": solver, "default_engine": after._asdict()})
    else:
        streams.write("\n".join(lines))


def _get_openems(
    mirror: str | None, private: bool, chosen: Default, is_asked_for: bool
) -> tuple["Runtime | None", str]:
    """openEMS, or why there is none. That is an error for a user who wants it, or could mend it."""
    from fdtdgnss.engines.openems import install
    from fdtdgnss.engines.openems.runtime import OR_NATIVE, Unobtainable

    try:
        return install.setup(mirror, streams.tell, private), ""
    except SolverError as error:
        message = str(error).removesuffix(OR_NATIVE).strip()
        if not is_asked_for and chosen != Default("openems", "user"):
            if isinstance(error, Unobtainable):
                return None, error.reason
            if chosen == Default("native", "user"):
                return None, message.rstrip(".")
        raise SolverError(
            f"{message}\n`fdtdgnss setup --engine native` needs no openEMS."
        ) from None


def doctor(engine: EngineOption = None, as_json: JsonOption = False) -> None:
    """Test the engines on problems with exact answers."""
    import platform

    from fdtdgnss.engines.machine import available_cores, memory_available

    stored = default()
    chosen = _examined(chosen_engine())
    others = [_examined(name) for name in ENGINES if name != chosen_engine() and not engine]
    # An engine that is not chosen may be missing, but not wrong.
    problems = [one["problem"] for one in [chosen, *others] if one is chosen or one["solver"]]
    problem = " ".join(filter(None, problems)) or None
    document = {
        "version": __version__,
        "python": platform.python_version(),
        "default_engine": stored._asdict(),
        "cores": available_cores(),
        "free_memory_bytes": int(memory_available()),
        **chosen,
        "other_engines": others,
        "ok": problem is None,
        "problem": problem,
    }
    if as_json:
        for one in (document, *others):
            one["rows"] = list(map(asdict, one["rows"]))
        streams.write_json(document)
    else:
        layout.show(checks.diagnosis(document))
    if problem:
        streams.tell(f"fdtdgnss: {problem}")
        raise Exit(SolverError.exit_status)


def _examined(name: str) -> dict[str, Any]:
    """The conformance checks, and then a cavity and a dipole. `solver` is None if it is missing."""
    from fdtdgnss.engines import conformance
    from fdtdgnss.engines.openems.engine import OpenEms, complaint, way_out
    from fdtdgnss.studies.validation import check_solver

    solver, problem, words = None, None, engine_in_words(name)
    assumed: list[conformance.Check] = []
    rows: list[Row] = []
    try:
        with using(name), ProgressBar(f"Solving a cavity and a dipole on {words}") as progress:
            engine = find_engine()
            runtime = engine.runtime if isinstance(engine, OpenEms) else None
            if not runtime:
                engine.check()
            solver, assumed = _described(name, runtime), list(conformance.checks(engine))
            if runtime and (fault := complaint(runtime, assumed)):
                raise SolverError(f"{fault} {way_out(runtime)}")
            if all(check.passed for check in assumed):
                rows = check_solver(progress)
        if not rows or any(row.verdict != "pass" for row in rows):
            problem = f"The test failed on {words}. {_MENDING[name]}"
    except SolverError as error:
        problem = str(error)
    return {
        "engine": name,
        "solver": solver,
        "checks": [asdict(check) | {"passed": check.passed} for check in assumed],
        "rows": rows,
        "problem": problem,
    }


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


def _described(name: str, runtime: "Runtime | None" = None) -> dict[str, Any]:
    if runtime:
        return {"engine": name, "version": runtime.version, "origin": runtime.origin}
    with using(name):
        return {"engine": name, "version": find_engine().version, "origin": "part of fdtdgnss"}
