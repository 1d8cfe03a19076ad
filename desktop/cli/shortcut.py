"""The start-menu entry."""

import os
from typing import Annotated

import typer

from desktop.cli import output


def shortcut(
    context: typer.Context,
    remove: Annotated[bool, typer.Option("--remove", help="Take it out again.")] = False,
) -> None:
    """Add Homologa to your start menu."""
    from desktop import shortcut as entry

    if remove:
        path = entry.remove()
        print(f"Removed {path}" if path else "Homologa is not in your start menu.")
        return
    print(f"Added {entry.add()}")
    if context.obj or os.environ.get("HOMOLOGA_HOME"):
        output.note(
            "The entry opens the default workspace, unless HOMOLOGA_WORKSPACE or HOMOLOGA_HOME "
            "is set for your whole desktop session."
        )
