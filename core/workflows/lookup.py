"""One search across VINs, families and approval numbers."""

from dataclasses import dataclass
from uuid import UUID

from core.workflows import approvals, families, vehicles
from core.workflows.workspace import Workspace

_MOST = 20  # of each kind


@dataclass(frozen=True)
class Hit:
    kind: str
    id: UUID
    name: str
    detail: str


def everywhere(workspace: Workspace, text: str) -> list[Hit]:
    if not text.strip():
        return []
    return [
        *(
            Hit("family", r.id, r.name, r.manufacturer)
            for r in families.search(workspace, text, 0, _MOST)
        ),
        *(
            Hit("approval", r.id, r.number or r.type_name, r.type_name)
            for r in approvals.search(workspace, text, 0, _MOST)
        ),
        *(
            Hit("vehicle", r.id, r.vin or "", "")
            for r in vehicles.search(workspace, text, 0, _MOST)
        ),
    ]
