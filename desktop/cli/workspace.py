"""Commands on a workspace."""

from typing import TYPE_CHECKING, Annotated

import typer

from desktop.cli import backups
from desktop.cli.output import Json, emit

if TYPE_CHECKING:
    from core.workflows.workspace import Workspace

family = typer.Typer(help="Families of vehicle types.", no_args_is_help=True)


def opened(context: typer.Context) -> "Workspace":
    """The chosen workspace, closed when the command ends."""
    from core.workflows.workspace import Workspace

    workspace = Workspace.open(context.obj)
    context.call_on_close(workspace.close)
    backups.after_writing(context, workspace.name)
    return workspace


def window(context: typer.Context) -> None:
    from desktop import launch

    raise typer.Exit(launch.window(context.obj))


def demo(
    context: typer.Context,
    no_window: Annotated[bool, typer.Option("--no-window", help="Only fill it.")] = False,
) -> None:
    """Open a demo workspace with invented manufacturers and simulated vehicles."""
    from core.workflows import demo as demo_data

    workspace = demo_data.open_demo(context.obj)
    workspace.close()
    if no_window:
        print(f"The demo is in {workspace.name}")
    else:
        context.obj = context.obj or workspace.name
        window(context)


def status(context: typer.Context, as_json: Json = False) -> None:
    """Count the workspace's records."""
    counts = opened(context).counts()
    lines = (f"{name.replace('_', ' '):15}{count:8}" for name, count in counts.items())
    emit(counts, as_json, lambda: "\n".join(lines))


@family.command("list")
def list_families(context: typer.Context, as_json: Json = False) -> None:
    """List the families."""
    from core.workflows import families

    rows = families.search(opened(context))
    keys = ("name", "manufacturer", "kind", "regulation")
    listed = [{"id": str(row.id)} | {key: getattr(row, key) for key in keys} for row in rows]
    lines = (f"{row.name}  ({row.manufacturer}, {row.regulation})" for row in rows)
    emit(listed, as_json, lambda: "\n".join(lines) or "No families yet.")
