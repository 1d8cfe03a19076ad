"""Finding the record that a person names."""

import unicodedata
from collections.abc import Iterator
from uuid import UUID

from sqlalchemy import Executable, select

from core.errors import InvalidInput
from core.store.approvals import Approval, ApprovalStep
from core.store.families import Family, VehicleType
from core.store.production import Audit
from core.store.vehicles import Member, Reading, Vehicle
from core.workflows import records
from core.workflows.workspace import Workspace

_MOST_NAMED = 20


def _plain(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def _known(workspace: Workspace, kind: str) -> Iterator[tuple[UUID, str | None, str]]:
    """Each record's key, a name for it, and what tells it from another of that name."""
    read = select(Reading.id, Vehicle.vin, Reading.read_at)
    queries: dict[str, list[Executable]] = {
        "family": [select(Family.id, Family.name, Family.regulation)],
        "audit": [select(Audit.id, Audit.name, VehicleType.name).join_from(Audit, VehicleType)],
        "reading": [
            read.outerjoin_from(Reading, Vehicle),
            read.join_from(Reading, Member)
            .join(Vehicle, Vehicle.id == Member.vehicle_id)
            .where(records.current(Member)),
        ],
        "approval": [
            select(ApprovalStep.approval_id, ApprovalStep.number, ApprovalStep.day),
            select(Approval.id, VehicleType.name, Approval.created_at).join(VehicleType),
        ],
    }
    with workspace.read() as session:
        for query in queries[kind]:
            yield from ((key, name, str(more)) for key, name, more in session.execute(query))


def _some(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return "; ".join(names[:_MOST_NAMED]) + f"; and {rest} more" * (rest > 0)


def find(workspace: Workspace, kind: str, name: str) -> UUID:
    """By its id or its whole name; capitals and spaces count only between two that fit."""
    known, wanted = list(_known(workspace, kind)), _plain(name)
    fitting = [row for row in known if wanted in (str(row[0]), row[1] and _plain(row[1]))]
    found = {key: more for key, _, more in [r for r in fitting if r[1] == name] or fitting}
    if len(found) == 1:
        return next(iter(found))
    if found:
        choices = _some([f"{key} ({more})" for key, more in found.items()])
        raise InvalidInput({"name": f'"{name}" fits several. Give one of these ids: {choices}.'})
    names = sorted({row[1] for row in known if row[1]}, key=lambda n: (wanted not in _plain(n), n))
    choices = f"Choose one of: {_some(names)}." if names else "This workspace has none."
    raise InvalidInput({"name": f'There is no {kind} "{name}". {choices}'})
