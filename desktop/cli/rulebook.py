"""The rulebook commands."""

from pathlib import Path
from textwrap import indent
from typing import TYPE_CHECKING, Annotated, Any

import typer

from desktop.cli.output import Json, emit, note
from desktop.cli.workspace import opened

if TYPE_CHECKING:
    from core.rules.law import Entry

app = typer.Typer(help="The legal values, and an authority's own.", no_args_is_help=True)

File = Annotated[Path, typer.Argument(help="A TOML file.", readable=False)]
_STATUS = {"T": "from the legal text", "C": "checked in a copy", "U": "unconfirmed"}
_ACTION = {"confirm": "confirmed", "override": "overridden"}


def _describe(entry: "Entry") -> str:
    from core.own_rulebook.writing import readable
    from core.rules.own_entry import OwnEntry

    status = _STATUS[entry.status]
    if isinstance(entry, OwnEntry):
        status = f"{_ACTION[entry.action]} by the authority: {entry.source}"
    unit = f" ({entry.unit})" if entry.unit else ""
    about = f"{entry.title}{unit}\n{entry.clause}; series {', '.join(entry.series)}; {status}"
    return f"{entry.key}\n{indent(about, '  ')}\n{indent(readable(entry.value), '    ')}"


def _emit(head: dict[str, Any], entries: list["Entry"], last: str, as_json: bool) -> None:
    from core.rules.plain import plain

    document = head | {"entries": [plain(vars(entry)) for entry in entries]}
    emit(document, as_json, lambda: "\n\n".join([*map(_describe, entries), last]))


@app.command()
def show(
    context: typer.Context,
    unconfirmed: Annotated[bool, typer.Option("--unconfirmed", help="Only those.")] = False,
    as_json: Json = False,
) -> None:
    """List the values in force in the workspace."""
    from core.workflows import own_rulebook

    workspace = opened(context)
    book, loaded = workspace.rulebook, own_rulebook.loaded(workspace)
    lapsed = loaded.lapsed if loaded else {}
    for key, why in lapsed.items():
        note(f"No longer applies: {key}: {why}")
    entries = [e for e in book.entries.values() if e.status == "U" or not unconfirmed]
    _emit({"version": book.version, "lapsed": lapsed}, entries, f"Rulebook {book.version}", as_json)


@app.command()
def load(
    context: typer.Context,
    file: File,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show the changes.")] = False,
    as_json: Json = False,
) -> None:
    """Load an authority's file in place of the last one. An empty file goes back to Homologa's."""
    from core.workflows import own_rulebook

    workspace = opened(context)
    proposal = own_rulebook.propose(workspace, file)
    if not dry_run:
        own_rulebook.load(workspace, proposal)
    changed, version = [after for _, after in proposal.changes], workspace.rulebook.version
    last = f"Entries {'to change' if dry_run else 'changed'}: {len(changed)}. In force: {version}"
    _emit({"version": version, "loaded": not dry_run}, changed, last, as_json)


@app.command()
def template(context: typer.Context, file: File) -> None:
    """Write a new file in which to confirm or override values."""
    from core.errors import CannotDo
    from core.workflows import own_rulebook

    if file.exists():
        raise CannotDo(f"{file} exists already. Name a new file.")
    own_rulebook.write_template(opened(context), file)
    print(f"Wrote {file}")
