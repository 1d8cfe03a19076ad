"""What a type's approvals mean for its sampling."""

from datetime import date
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from core.rules.finding import Reason
from core.store.approvals import Approval, ApprovalStep
from core.store.families import Family, VehicleType
from core.workflows.workspace import Workspace


def extensions(session: Session, type_id: UUID) -> list[date]:
    query = select(ApprovalStep.day).join(Approval).where(Approval.type_id == type_id)
    return list(session.scalars(query.where(ApprovalStep.step == "extended")))


def characters(session: Session, family_id: UUID) -> dict[UUID, str]:
    """The last one granted to each type. Vehicles on the road keep it after a withdrawal."""
    step = ApprovalStep
    query = select(Approval.type_id, step.character).select_from(step).join(Approval)
    query = query.join(VehicleType).where(VehicleType.family_id == family_id)
    query = query.order_by(step.day, Approval.created_at, step.position)
    return {key: character for key, character in session.execute(query) if character}


def regime(workspace: Workspace, session: Session, family: Family) -> tuple[str, list[Reason]]:
    """The IUPR regime of the family's lots, and why, where that is not plain."""
    if family.regulation == "R49":
        return "R49", []
    granted = set(characters(session, family.id).values())
    if not granted:
        return family.regime, []
    entry = workspace.rulebook.entries["approval.relaxed_iupr"]
    relaxed = granted & set(entry.value)
    found = "relaxed" if relaxed == granted else "full"
    listed = ", ".join(sorted(granted))
    if relaxed and relaxed != granted:
        text = f"The types' characters ({listed}) mix both regimes, so the full one applies."
    elif found != family.regime:
        text = f"The {found} regime applies, as the types are approved with {listed}."
    else:
        return found, []
    return found, [Reason(entry.clause, text)]
