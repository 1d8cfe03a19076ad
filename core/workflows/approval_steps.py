"""Applying for an approval, and every step after that. No step is ever changed."""

import re
from datetime import date
from typing import Any
from uuid import UUID

from pydantic import field_validator
from sqlalchemy import select
from sqlalchemy.orm import Session

from core import __version__
from core.errors import CannotDo, InvalidInput
from core.rules import approval_number
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.store.approvals import Approval, ApprovalStep
from core.store.base import add, get
from core.store.families import Family, VehicleType
from core.workflows import approvals, periods
from core.workflows.approvals import ApprovalView
from core.workflows.workspace import Workspace

_IN_FORCE = ("extended", "withdrawn", "discontinued")
NEXT = {"applied": ("granted", "refused"), "granted": _IN_FORCE, "extended": _IN_FORCE}
GRANTS = ("granted", "extended")


class _Dated(Input):
    day: date = field("Date", ge=date(1958, 1, 1))

    @field_validator("day")
    @classmethod
    def _past(cls, day: date) -> date:
        if day > date.today():
            raise ValueError("This day is in the future.")
        return day


class ApplicationInput(_Dated):
    type_id: UUID = field("Vehicle type")
    reason: str = field("Remark", "", max_length=10_000, multiline=True)


class StepInput(_Dated):
    number: str = field(
        "Approval number", "", hint="Such as E4 83R-072439 or E4*83R07/09*2439*00.", max_length=80
    )
    character: str | None = field("Character", None, max_length=2)
    reason: str = field("Reason", "", max_length=10_000, multiline=True)


def type_choices(workspace: Workspace) -> list[tuple[UUID, str]]:
    query = select(VehicleType.id, VehicleType.name, Family.name).join(Family)
    query = query.where(Family.regulation == "R83").order_by(Family.name, VehicleType.name)
    with workspace.read() as session:
        return [(key, f"{name} ({family})") for key, name, family in session.execute(query)]


def characters(workspace: Workspace, view: ApprovalView) -> list[str]:
    return approval_number.characters(view.type.series, Law(workspace.rulebook))


def next_number(view: ApprovalView) -> str:
    """What an extension would be numbered. The short format need not count extensions."""
    last = r"(\*|Ext\. )(\d\d)(?=(/\w+)?$)"
    return re.sub(last, lambda found: f"{found[1]}{int(found[2]) + 1:02}", view.number or "")


def _add(session: Session, approval_id: UUID, position: int, step: str, **more: Any) -> None:
    place = {"approval_id": approval_id, "position": position, "step": step, "evidence": []}
    add(session, ApprovalStep(**place | more, app_version=__version__))


def add_application(session: Session, given: ApplicationInput) -> UUID:
    vehicle_type = get(session, VehicleType, given.type_id)
    if get(session, Family, vehicle_type.family_id).regulation != "R83":
        raise InvalidInput({"type_id": "The register holds approvals under R83 only."})
    if approvals.rows(session, Approval.type_id == given.type_id, ApprovalStep.step.in_(NEXT)):
        raise InvalidInput({"type_id": "This type has an open application or a valid approval."})
    record = add(session, Approval(type_id=given.type_id))
    _add(session, record.id, 0, "applied", day=given.day, reason=given.reason)
    return record.id


def apply(workspace: Workspace, given: ApplicationInput) -> UUID:
    with workspace.write("Record an application") as session:
        return add_application(session, given)


def _granted(
    workspace: Workspace, session: Session, view: ApprovalView, given: StepInput
) -> tuple[str, str | None]:
    """The number and the character of a grant or an extension."""
    if not (typed := given.number or next_number(view)):
        raise InvalidInput({"number": "Enter the approval's number."})
    parts = approvals.parsed(workspace, typed)
    holders = approvals.same_number(workspace, session, parts)
    character = (given.character or "").upper() or parts["character"]
    character = character or view.finding.values["character"]
    problem = None
    if parts["series"] != view.type.series:
        problem = f"This is of the {parts['series']} series, the type of the {view.type.series}."
    elif parts["character"] not in (None, character):
        problem = f"The number says {parts['character']}, but {character} is chosen."
    elif not view.number:
        if holders:
            problem = "Another approval has this number."
        elif parts["extension"]:
            problem = "This is the number of an extension. Record the first grant before it."
    elif view.record.id not in holders:
        problem = f"An extension keeps the country and serial number of {view.number}."
    else:
        before = approvals.parsed(workspace, view.number)["extension"]
        if (before, parts["extension"]) != (None, None) and (parts["extension"] or 0) <= (
            before or 0
        ):
            problem = f"The extension's number must be above {before or 0:02}."
    if problem:
        raise InvalidInput({"number": problem})
    known = characters(workspace, view)
    if (known or character) and character not in known:
        choice = f"Choose one of: {', '.join(known)}." if known else "This series has none."
        raise InvalidInput({"character": choice})
    return parts["number"], character


def _why_a_reason(view: ApprovalView, step: str, character: str | None) -> str | None:
    outcome, supported = view.finding.outcome, view.finding.values["character"]
    if (step in GRANTS and outcome != "pass") or (step == "refused" and outcome == "pass"):
        return f'The finding is "{outcome}". Say why you depart from it.'
    if step in GRANTS and character != supported:
        return f"The tests support {supported}. Say why you grant {character}."
    return f"Say why the approval is {step}." if step in _IN_FORCE else None


def add_step(
    workspace: Workspace, session: Session, view: ApprovalView, step: str, given: StepInput
) -> None:
    """`view` is read inside this transaction."""
    if step not in NEXT.get(view.state, ()):
        raise CannotDo(f'"{step}" cannot follow "{view.state}".')
    if given.day < view.steps[-1].day:
        raise InvalidInput({"day": f"The last step is dated {view.steps[-1].day}."})
    number, character = view.number, view.character
    if step in GRANTS:
        number, character = _granted(workspace, session, view, given)
    if not given.reason and (problem := _why_a_reason(view, step, character)):
        raise InvalidInput({"reason": problem})
    values = {"day": given.day, "reason": given.reason, "number": number, "character": character}
    frozen: dict[str, Any] = {}
    if step in (*GRANTS, "refused"):
        frozen = {"inputs": view.inputs, "finding": view.finding.to_json()}
        frozen["evidence"] = [str(key) for key in view.evidence]
    _add(session, view.record.id, len(view.steps), step, **values, **frozen)
    if step == "extended":
        periods.follow_types(workspace, session, view.family.id)


def take(workspace: Workspace, seen: ApprovalView, step: str, given: StepInput) -> None:
    """`seen` is what the officer had before them."""
    with workspace.write(f"Record an approval as {step}") as session:
        view = approvals.view(workspace, session, seen.record.id)
        if any(getattr(view, name) != getattr(seen, name) for name in ("inputs", "evidence")) or (
            len(view.steps) != len(seen.steps)
        ):
            raise CannotDo("The evidence or the approval has changed meanwhile. Look at it again.")
        add_step(workspace, session, view, step, given)
