"""Reports that an authority signs, as PDF/A or as a workbook."""

from pathlib import Path
from uuid import UUID

from core.errors import InvalidInput
from core.exchange.document import Document
from core.workflows.reports import approval, family, production, reading
from core.workflows.workspace import Workspace

_KINDS = {
    "reading": reading.document,
    "family": family.document,
    "approval": approval.document,
    "audit": production.document,
}


def document(workspace: Workspace, kind: str, key: UUID) -> Document:
    return _KINDS[kind](workspace, key)


def write(workspace: Workspace, kind: str, key: UUID, path: Path) -> None:
    """The file's suffix chooses the format."""
    match path.suffix.lower():
        case ".pdf":
            from core.exchange import pdf

            pdf.write(document(workspace, kind, key), path)
        case ".xlsx":
            from core.exchange import xlsx

            xlsx.write(document(workspace, kind, key), path)
        case _:
            raise InvalidInput({"output": f'"{path.name}" must end in .pdf or .xlsx.'})
