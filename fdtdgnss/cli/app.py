"""The commands by name, and the parsing of a command line."""

from typing import Annotated, Any

import typer

from fdtdgnss.cli import streams
from fdtdgnss.cli.commands import catalogue, solver, studies
from fdtdgnss.errors import InputError
from fdtdgnss.version import __version__

# typer exports no name for it, and its home differs between typer's releases.
_UsageError: Any = typer.BadParameter.__base__

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command("setup")(solver.setup)
app.command("doctor")(solver.doctor)
app.command("list")(catalogue.list_models)
app.command("show")(catalogue.show_model)
app.command("run")(studies.run)
app.command("inspect")(studies.inspect)
app.command("converge")(studies.converge)
app.command("boundary")(studies.boundary)
app.command("validate")(solver.validate)


def _print_version(wanted: bool) -> None:
    if wanted:
        streams.write(f"fdtdgnss {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Simulate GNSS antennas with openEMS. Lengths are in mm and frequencies in MHz.

    To start: fdtdgnss run gps-l1-patch
    """


def dispatch(arguments: list[str]) -> int:
    """Run a command, and return its exit status."""
    command = typer.main.get_command(app)
    try:
        return command.main(arguments or ["--help"], "fdtdgnss", standalone_mode=False) or 0
    except _UsageError as error:
        path = error.ctx.command_path if error.ctx else "fdtdgnss"
        complaint = error.format_message()
        stop = "" if complaint.endswith((".", "?", "?)")) else "."
        raise InputError(f"{complaint}{stop} See `{path} --help`.") from None
