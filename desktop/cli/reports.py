"""Commands that write reports."""

from pathlib import Path
from typing import Annotated

import typer

from desktop.cli.workspace import opened

app = typer.Typer(help="Write a report as PDF/A or as a workbook.", no_args_is_help=True)

Output = Annotated[Path, typer.Option("--output", metavar="FILE", help="A .pdf or .xlsx file.")]


def _write(context: typer.Context, kind: str, name: str, output: Path) -> None:
    from core.workflows import reports
    from core.workflows.reports import names

    workspace = opened(context)
    reports.write(workspace, kind, names.find(workspace, kind, name), output)
    print(f"The report is in {output}")


@app.command()
def family(context: typer.Context, name: str, output: Output) -> None:
    """A family's plans, lots, audits, decisions and remedial plans."""
    _write(context, "family", name, output)


@app.command()
def reading(context: typer.Context, name: str, output: Output) -> None:
    """One reading. NAME is the vehicle's VIN or the reading's id."""
    _write(context, "reading", name, output)


@app.command()
def approval(context: typer.Context, name: str, output: Output) -> None:
    """An approval. NAME is its number or the vehicle type's name."""
    _write(context, "approval", name, output)


@app.command()
def production(context: typer.Context, name: str, output: Output) -> None:
    """A production audit."""
    _write(context, "audit", name, output)
