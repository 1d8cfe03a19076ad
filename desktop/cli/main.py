"""The `homologa` command."""

import io
import os
import sys
from typing import Annotated

import typer

from can_interface.errors import LogError, ReadError
from core import __version__
from core.errors import CannotDo, InvalidInput
from desktop.cli import (
    backups,
    calc,
    evidence,
    imports,
    output,
    reports,
    rulebook,
    shortcut,
    vehicle,
    workspace,
)

_WORKSPACE_VARIABLE = "HOMOLOGA_WORKSPACE"

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.command()(vehicle.adapters)
app.command()(vehicle.test_connection)
app.command()(vehicle.read)
app.command()(vehicle.decode)
app.command()(calc.calc)
app.command()(workspace.demo)
app.command()(workspace.status)
app.add_typer(backups.app, name="backup")
app.add_typer(rulebook.app, name="rulebook")
app.add_typer(workspace.family, name="family")
app.add_typer(imports.results, name="results")
app.add_typer(imports.iupr, name="iupr")
app.add_typer(reports.app, name="report")
app.command()(imports.template)
app.command()(evidence.verify)
app.command()(evidence.key)
app.add_typer(evidence.bundle, name="bundle")
app.command()(shortcut.shortcut)


@app.callback(invoke_without_command=True)
def homologa(
    context: typer.Context,
    location: Annotated[
        str | None,
        typer.Option(
            "--workspace",
            envvar=_WORKSPACE_VARIABLE,
            metavar="PATH_OR_URL",
            help="The SQLite file or a database URL. Default: a file in your data folder.",
        ),
    ] = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Check vehicles against UN Regulations No. 83 and No. 49. With no command, open the window."""
    context.obj = location
    if version:
        print(__version__)
        raise typer.Exit
    if context.invoked_subcommand is None:
        workspace.window(context)


def _log_only(failure: "sys.UnraisableHookArgs") -> None:
    """Such as a library's destructor that fails on a damaged file, which is refused already."""
    from desktop import crash_log

    if failure.exc_value:
        crash_log.record(failure.exc_value)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks ≥ and λ
    sys.unraisablehook = _log_only
    try:
        if not sys.argv[1:]:  # Typer loads pydantic to parse even nothing, which delays the window
            from desktop import launch

            sys.exit(launch.window(os.environ.get(_WORKSPACE_VARIABLE)))
        app(prog_name="homologa")
    except InvalidInput as error:
        output.note(f"Invalid input: {error}")
        sys.exit(output.INVALID)
    except (CannotDo, ReadError, LogError) as error:
        output.note(str(error))
        sys.exit(output.FAILED)
    except Exception as error:
        from desktop import crash_log

        output.note(crash_log.record(error))
        sys.exit(output.FAILED)
