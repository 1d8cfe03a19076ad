"""The commands of `homologa`."""

from typing import Annotated

import typer

from core import __version__
from desktop.cli import (
    backups,
    calc,
    evidence,
    imports,
    reports,
    rulebook,
    shortcut,
    vehicle,
    workspace,
)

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
            envvar="HOMOLOGA_WORKSPACE",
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
