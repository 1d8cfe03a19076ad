"""Remedial plans: opening one, and where each stands."""

from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from core.errors import CannotDo, InvalidInput
from core.rules.finding import Finding
from core.rules.in_service.remedial import CONTENTS, day_field
from core.rules.inputs import Input, field
from core.store.base import add, get
from core.store.families import Family, Lot, Period
from core.store.remedies import RemedialPlan, RemedialStep
from core.workflows import holidays, lots, tailpipe
from core.workflows.decisions import Case
from core.workflows.workspace import Workspace

_STATE_AFTER = {
    "submitted": "awaiting-answer",
    "rejected": "awaiting-resubmission",
    "approved": "approved",
    "closed": "closed",
}


class PlanInput(Input):
    name: str = field("Name or number of the plan", min_length=1, max_length=200)
    notified_on: date = day_field("The manufacturer was notified on")


@dataclass(frozen=True)
class RemedyView:
    record: RemedialPlan
    lot: Lot
    family: Family
    steps: list[RemedialStep]  # oldest first
    state: str  # awaiting-plan, awaiting-answer, awaiting-resubmission, approved or closed
    due: date | None
    waiting_for: str  # manufacturer or authority; empty once it is closed
    finding: Finding
    repaired: int
    affected: int | None

    @property
    def overdue(self) -> bool:
        return self.due is not None and self.due < date.today()

    @property
    def lacking(self) -> list[str]:
        """The contents that the last submission does not have."""
        given = _last(self.steps, "checklist") or {}
        return [title for key, title in CONTENTS.items() if not given.get(key)]


def _last(steps: list[RemedialStep], key: str) -> Any:
    return next((s.details[key] for s in reversed(steps) if s.details.get(key) is not None), None)


def view(workspace: Workspace, session: Session, plan_id: UUID) -> RemedyView:
    plan = get(session, RemedialPlan, plan_id)
    lot = get(session, Lot, plan.lot_id)
    family = get(session, Family, get(session, Period, lot.period_id).family_id)
    order = (RemedialStep.position, RemedialStep.created_at, RemedialStep.id)
    steps = list(session.scalars(select(RemedialStep).filter_by(plan_id=plan_id).order_by(*order)))
    inputs = holidays.calendar(session).model_dump() | {"notified_on": plan.notified_on}
    state, again = "awaiting-plan", None
    for step in steps:
        state, until = _STATE_AFTER.get(step.step, state), step.details.get("until")
        if step.step == "submitted":
            inputs |= {"submitted_on": step.day, "answer_extended_to": None}
        elif state == "awaiting-resubmission":
            again = until  # the regulation sets no time for it; the authority may
        elif step.step == "extended":
            inputs[f"{state.removeprefix('awaiting-')}_extended_to"] = until
    finding = workspace.apply("remedial-deadlines", inputs | {"regulation": family.regulation})
    due = {
        "awaiting-plan": finding.values["plan_due"],
        "awaiting-answer": finding.values["answer_due"],
        "awaiting-resubmission": again,
    }.get(state)
    return RemedyView(
        plan,
        lot,
        family,
        steps,
        state,
        date.fromisoformat(due) if due else None,
        {"awaiting-answer": "authority", "closed": ""}.get(state, "manufacturer"),
        finding,
        _last(steps, "repaired") or 0,
        _last(steps, "affected"),
    )


def _views(workspace: Workspace, session: Session, *where: ColumnElement[bool]) -> list[RemedyView]:
    query = select(RemedialPlan.id).join(Lot).join(Period).where(*where)
    keys = session.scalars(query.order_by(RemedialPlan.notified_on, RemedialPlan.name)).all()
    return [view(workspace, session, key) for key in keys]


def load(workspace: Workspace, plan_id: UUID) -> RemedyView:
    with workspace.read() as session:
        return view(workspace, session, plan_id)


def of_family(workspace: Workspace, family_id: UUID) -> list[RemedyView]:
    with workspace.read() as session:
        return _views(workspace, session, Period.family_id == family_id)


def open_plans(workspace: Workspace) -> list[RemedyView]:
    closed = select(RemedialStep.plan_id).filter_by(step="closed")
    with workspace.read() as session:
        return _views(workspace, session, RemedialPlan.id.not_in(closed))


def has_failed(case: Case) -> bool:
    return "fail" in (case.finding.outcome, case.decision and case.decision.outcome)


def refuse_future(name: str, day: date) -> None:
    if day > date.today():
        raise InvalidInput({name: "This day is in the future."})


def add_plan(workspace: Workspace, session: Session, lot_id: UUID, given: PlanInput) -> UUID:
    lot = get(session, Lot, lot_id)
    judge = lots.view if lot.kind == "iupr" else tailpipe.view
    if not has_failed(judge(workspace, session, lot_id).case):
        raise CannotDo("A remedial plan needs a lot that is found or decided as failed.")
    for plan in _views(workspace, session, RemedialPlan.lot_id == lot_id):
        if plan.state != "closed":
            raise CannotDo(f"This lot has an open remedial plan already: {plan.record.name}.")
    for name in session.scalars(select(RemedialPlan.name)).all():
        if name.casefold().split() == given.name.casefold().split():
            raise InvalidInput({"name": f"There is a plan named {name} already."})
    refuse_future("notified_on", given.notified_on)
    if given.notified_on < (starts := get(session, Period, lot.period_id).starts):
        raise InvalidInput({"notified_on": f"The lot's period began later, on {starts}."})
    return add(session, RemedialPlan(lot_id=lot_id, **given.model_dump())).id


def open_plan(workspace: Workspace, lot_id: UUID, given: PlanInput) -> UUID:
    with workspace.write("Open a remedial plan") as session:
        return add_plan(workspace, session, lot_id, given)
