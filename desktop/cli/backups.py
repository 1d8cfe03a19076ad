"""Commands on a workspace's backups."""

from pathlib import Path
from typing import Annotated

import typer

from core.errors import CannotDo
from desktop.cli.output import Json, emit, note

app = typer.Typer(help="Backups of the workspace.", no_args_is_help=True)


def after_writing(context: typer.Context, name: str) -> None:
    """Makes the daily backup when the command ends, if it has stored something."""
    from core.store import anchor, backups

    before = anchor.noted(name)

    def back_up() -> None:
        try:
            if anchor.noted(name) != before:
                backups.daily(name)
        except CannotDo as error:
            note(f"No backup was made. {error}")

    context.call_on_close(back_up)


@app.command()
def create(context: typer.Context, as_json: Json = False) -> None:
    """Make a backup now. It stays until you delete it."""
    from core.store import backups

    path = backups.create(backups.file_of(context.obj))
    emit({"file": str(path)}, as_json, lambda: f"The backup is {path}")


@app.command("list")
def list_backups(context: typer.Context, as_json: Json = False) -> None:
    """List the backups, newest first."""
    from core.store import backups

    found = backups.listed(backups.file_of(context.obj))
    listed = [
        {"file": str(b.path), "made_at": b.made_at.isoformat(), "reason": b.reason, "bytes": b.size}
        for b in found
    ]
    lines = (f"{b.made_at.astimezone():%Y-%m-%d %H:%M}  {b.reason:10} {b.path}" for b in found)
    emit(listed, as_json, lambda: "\n".join(lines) or "No backups yet.")


@app.command()
def restore(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(readable=False, help="A file from 'backup list'.")],
    as_json: Json = False,
) -> None:
    """Put a backup in the workspace's place. What it replaces is kept."""
    from core.store import backups

    name = backups.file_of(context.obj)
    kept = backups.restore(name, file)
    text = f"Restored {name}." + (f" What it held is kept in {kept}" if kept else "")
    emit({"workspace": name, "replaced": str(kept) if kept else None}, as_json, lambda: text)
