"""The steps of a remedial plan. They are only ever added."""

from datetime import date
from typing import Any, ClassVar
from uuid import UUID

from sqlalchemy.orm import Session

from core.errors import CannotDo, InvalidInput
from core.rules.in_service.remedial import day_field
from core.rules.inputs import Input, field
from core.store.base import add
from core.store.remedies import RemedialStep
from core.workflows import remedies
from core.workflows.remedies import RemedyView
from core.workflows.workspace import Workspace


def _text(title: str, needed: bool = False, hint: str | None = None) -> Any:
    limits = {"min_length": int(needed), "max_length": 10_000, "multiline": True}
    return field(title, ... if needed else "", unit="", hint=hint, **limits)


class Step(Input):
    step: ClassVar[str]
    day: date = day_field("Date")

    def check(self, plan: RemedyView) -> None:
        """Raises InvalidInput if the step does not fit the plan as it stands."""


class Submission(Step):
    step = "submitted"
    checklist: dict[str, bool] = field("The plan contains", {})
    affected: int | None = field("Vehicles affected", None, ge=1, le=10**9)
    reason: str = _text("Remark")


class Extension(Step):
    step = "extended"
    until: date = day_field("New deadline")
    reason: str = _text("Reason", needed=True)

    def check(self, plan: RemedyView) -> None:
        if self.until <= (floor := max(plan.due or self.day, self.day)):
            raise InvalidInput({"until": f"The new deadline must be after {floor}."})


class Approval(Step):
    step = "approved"
    reason: str = _text("Reason", hint="Needed if the plan lacks any of its contents.")

    def check(self, plan: RemedyView) -> None:
        if plan.lacking and not self.reason:
            problem = f"Say why you approve a plan that lacks: {'; '.join(plan.lacking)}."
            raise InvalidInput({"reason": problem})


class Rejection(Step):
    step = "rejected"
    until: date | None = day_field("Resubmit by", None)
    reason: str = _text("Reason", needed=True)

    def check(self, plan: RemedyView) -> None:
        if self.until and self.until <= self.day:
            raise InvalidInput({"until": "This must be after the rejection."})


class Progress(Step):
    step = "progress"
    repaired: int = field("Vehicles repaired so far", ge=0, le=10**9)
    affected: int = field("Vehicles affected", ge=1, le=10**9)
    reason: str = _text("Remark")

    def check(self, plan: RemedyView) -> None:
        if self.repaired > self.affected:
            raise InvalidInput({"repaired": "This is more than the vehicles affected."})
        if self.repaired < plan.repaired and not self.reason:
            raise InvalidInput({"reason": f"Say why this is fewer than {plan.repaired:,}."})


class Closing(Step):
    step = "closed"
    reason: str = _text("Reason", hint="Needed unless every affected vehicle is repaired.")

    def check(self, plan: RemedyView) -> None:
        if plan.repaired != plan.affected and not self.reason:
            raise InvalidInput({"reason": "Say why it closes before every vehicle is repaired."})


NEXT: dict[str, tuple[type[Step], ...]] = {
    "awaiting-plan": (Submission, Extension, Closing),
    "awaiting-answer": (Approval, Rejection, Extension, Closing),
    "awaiting-resubmission": (Submission, Extension, Closing),
    "approved": (Progress, Closing),
    "closed": (),
}


def add_step(session: Session, plan: RemedyView, given: Step) -> UUID:
    if type(given) not in NEXT[plan.state]:
        state = plan.state.replace("-", " ")
        raise CannotDo(f'The step "{given.step}" cannot follow while the plan is {state}.')
    remedies.refuse_future("day", given.day)
    if given.day < (last := plan.steps[-1].day if plan.steps else plan.record.notified_on):
        raise InvalidInput({"day": f"This is before the plan's last step, on {last}."})
    given.check(plan)
    details = given.model_dump(mode="json", exclude={"day"})
    step = RemedialStep(
        plan_id=plan.record.id,
        position=len(plan.steps) + 1,
        step=given.step,
        day=given.day,
        reason=details.pop("reason"),
        details=details,
    )
    return add(session, step).id


def record(workspace: Workspace, seen: RemedyView, given: Step) -> UUID:
    with workspace.write("Record a step of a remedial plan") as session:
        plan = remedies.view(workspace, session, seen.record.id)
        if len(plan.steps) != len(seen.steps):
            raise CannotDo("A step has been recorded meanwhile. Look at the plan again.")
        return add_step(session, plan, given)
