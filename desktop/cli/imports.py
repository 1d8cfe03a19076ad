"""Commands that import tables."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from uuid import UUID

import typer

from core import folders
from core.errors import InvalidInput
from desktop.cli import output
from desktop.cli.workspace import family, opened

if TYPE_CHECKING:
    from core.workflows.imports import ColumnView, Options
    from core.workflows.workspace import Workspace

results = typer.Typer(help="Emission results.", no_args_is_help=True)
iupr = typer.Typer(help="In-use performance counters.", no_args_is_help=True)

File = Annotated[Path, typer.Argument(help="A CSV, TSV, XLSX, XLS or ODS file.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Read and check it, but store nothing.")]
Mark = Annotated[str | None, typer.Option(help="The decimal mark: . or ,")]
Order = Annotated[str | None, typer.Option(help="dmy, mdy or ymd.")]
Encoding = Annotated[str | None, typer.Option(help="Such as cp1252.")]
Sheet = Annotated[str | None, typer.Option(help="The sheet's name.")]
Maps = Annotated[
    list[str] | None,
    typer.Option("--map", metavar="HEADER=TARGET:UNIT", help='"HEADER=" ignores a column.'),
]
Remember = Annotated[bool, typer.Option("--remember", help="Keep --map for these headers.")]


def _mapping(maps: list[str], columns: list["ColumnView"]) -> dict[int, Any]:
    mapping = {}
    for given in maps:
        header, equals, choice = given.rpartition("=")
        name = " ".join(header.casefold().split())
        found = [c.index for c in columns if name in (c.header.casefold(), f"#{c.index + 1}")]
        if not equals or len(found) != 1:
            listed = ", ".join(f"#{column.index + 1} {column.header}" for column in columns)
            why = f"{given!r} must name one column, as in NOx=nox:mg/km or #3=nox:mg/km: {listed}."
            raise InvalidInput({"--map": why})
        target, _, unit = choice.partition(":")
        mapping[found[0]] = (target.strip() or None, unit.strip() or None)
    return mapping


def _type_id(workspace: "Workspace | None", name: str) -> UUID:
    from core.workflows import inspection

    found = [
        choice
        for choice in (inspection.type_choices(workspace) if workspace else [])
        if name.casefold() in (choice.name.casefold(), f"{choice.family}/{choice.name}".casefold())
    ]
    if len(found) != 1:
        why = f"{len(found) or 'No'} vehicle types are named {name!r}. Give TYPE or FAMILY/TYPE."
        raise InvalidInput({"--type": why})
    return found[0].id


def _workspace(context: typer.Context, dry_run: bool) -> "Workspace | None":
    location = context.obj or str(folders.default_workspace())
    exists = "://" in location or Path(location).expanduser().exists()
    return opened(context) if exists or not dry_run else None


def _run(context: typer.Context, kind: str, file: Path, options: "Options") -> None:
    from core.workflows import imports

    given = context.params
    workspace = _workspace(context, given["dry_run"])
    if given.get("type_name"):
        options = replace(options, type_id=_type_id(workspace, given["type_name"]))
    view = imports.preview(workspace, file, kind, options)
    if given["maps"]:
        options = replace(options, mapping=_mapping(given["maps"], view.columns))
        view = imports.preview(workspace, file, kind, options)
    for note in view.notes:
        output.note(note)
    columns = {column.target: column.header for column in view.columns if column.target}
    document = {"rows": view.rows, "skipped": view.skipped, "columns": columns, "notes": view.notes}
    lines = [f"{c.header} -> {c.target} {c.unit or ''}".strip() for c in view.columns if c.target]
    if workspace and not given["dry_run"]:
        done = imports.store(workspace, file, kind, options, given["remember"], output.progress)
        document |= asdict(done)
        lines.append(f"{done.added} stored, {done.repeated} there already, {done.skipped} skipped.")
    else:
        questions = [q for q in view.questions if q.option not in ("type_id", "purpose")]
        if found := imports.obstacles(view.problems, questions):
            raise InvalidInput(found)
        lines.append(f"{len(view.rows)} rows read, {view.skipped} skipped. Nothing was stored.")
    output.emit(document, given["as_json"], lambda: "\n".join(lines))


@results.command("import")
def import_results(
    context: typer.Context,
    file: File,
    dry_run: DryRun = False,
    decimal: Mark = None,
    date_order: Order = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    maps: Maps = None,
    remember: Remember = False,
    type_name: Annotated[
        str | None, typer.Option("--type", help="The vehicle type, where no VIN gives it.")
    ] = None,
    purpose: Annotated[str | None, typer.Option(help="approval, in-service or production.")] = None,
    test: Annotated[str, typer.Option(help="I to VI, or OBD.")] = "I",
    fuel: Annotated[str | None, typer.Option(help="Such as E10 or B7.")] = None,
    laboratory: Annotated[str, typer.Option(help="Where the rows name none.")] = "",
    as_json: output.Json = False,
) -> None:
    """Import a laboratory's emission results."""
    from core.workflows.imports import Options

    options = Options(
        sheet, encoding, decimal, date_order, {}, None, test, purpose, fuel, laboratory
    )
    _run(context, "results", file, options)


@family.command("import", help="Create or update families and types, one row a type.")
@iupr.command("import", help="Import a manufacturer's table of counters.")
def import_table(
    context: typer.Context,
    file: File,
    dry_run: DryRun = False,
    decimal: Mark = None,
    date_order: Order = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    maps: Maps = None,
    remember: Remember = False,
    as_json: output.Json = False,
) -> None:
    from core.workflows.imports import Options

    kind = "iupr" if context.parent and context.parent.info_name == "iupr" else "types"
    _run(context, kind, file, Options(sheet, encoding, decimal, date_order))


def template(
    kind: Annotated[str, typer.Argument(help="results, types or iupr.")],
    file: Annotated[Path, typer.Argument(help="A new .xlsx or .csv file.")],
) -> None:
    """Write an empty table to fill in and import."""
    from core.workflows import imports

    if file.exists():
        raise InvalidInput({"": f"{file} exists already. Choose another name."})
    imports.write_template(kind, file)
