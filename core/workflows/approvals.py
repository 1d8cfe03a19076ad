"""Reading the approval register. The steps are taken in approval_steps."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from operator import itemgetter
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, exists, or_, select
from sqlalchemy.orm import Session, aliased

from core.errors import InvalidInput
from core.exchange import mark
from core.rules.finding import Finding, Reason
from core.rules.quantities import POLLUTANTS
from core.store.approvals import Approval, ApprovalStep
from core.store.base import get
from core.store.emissions import EmissionTest
from core.store.families import Family, Manufacturer, VehicleType
from core.workflows import emissions, results
from core.workflows.workspace import Workspace

_OUTCOMES = {"pass": "pass", "within": "pass", "fail": "fail", "above": "fail"}


@dataclass(frozen=True)
class RequiredTest:
    test: str
    fuel: str
    outcome: str  # pass, fail, incomplete or missing
    test_ids: list[UUID]


@dataclass(frozen=True)
class ApprovalRow:
    id: UUID
    number: str | None
    type_name: str
    state: str
    character: str | None
    day: date  # of the last step


@dataclass(frozen=True)
class ApprovalView:
    record: Approval
    type: VehicleType
    family: Family
    manufacturer: str
    steps: list[ApprovalStep]  # oldest first
    state: str
    number: str | None
    country: str | None
    character: str | None  # as granted
    tests: list[RequiredTest]
    finding: Finding  # on the evidence as it stands
    finding_changed: bool  # since the last decision, which stays as it was
    inputs: dict[str, Any]
    evidence: list[UUID]
    mark: str | None  # SVG

    def fuel_of(self, test_id: UUID) -> str | None:
        """As it is recorded in the test, such as E5."""
        fuel: str | None = self.inputs["tests"][self.evidence.index(test_id)]["fuel"]
        return fuel


def _entered(session: Session, test: EmissionTest) -> datetime:
    """A correction keeps its test's place in the sequence."""
    while test.supersedes_id:
        test = get(session, EmissionTest, test.supersedes_id)
    return test.created_at


def _evidence(
    workspace: Workspace, session: Session, vehicle_type: VehicleType
) -> tuple[dict[str, Any], Finding, list[UUID]]:
    query = select(EmissionTest).filter_by(type_id=vehicle_type.id, purpose="approval")
    tests = list(session.scalars(query.where(emissions.in_force())))
    tests.sort(key=lambda t: (t.tested_on or date.max, _entered(session, t), t.id))
    keys = ("reference_fuel", "second_fuel", "hybrid", "deterioration_factors", "ki")
    inputs = emissions.specification(vehicle_type) | {k: getattr(vehicle_type, k) for k in keys}
    inputs["tests"], judged = [], []
    for test in tests:
        line: dict[str, Any] = {"test": test.test, "fuel": test.fuel}
        if test.test in ("I", "V"):
            line["results"] = {n: test.results[n] for n in POLLUTANTS if n in test.results}
        if test.test != "I" and (found := results.judge(workspace, session, test)):
            line["outcome"] = _OUTCOMES.get(found.outcome, "incomplete")
            judged.append(found)
        inputs["tests"].append(line)
    try:
        finding = workspace.apply("approval-evidence", inputs).resting_on(*judged)
    except InvalidInput as error:
        reason = Reason("R83 5.2 Table A", f"The type cannot be judged as it is entered. {error}")
        values: dict[str, Any] = {"tests": [], "character": None, "obstacles": []}
        finding = Finding("approval-evidence", "incomplete", values, [reason])
    return inputs, finding, [test.id for test in tests]


def parsed(workspace: Workspace, number: str) -> dict[str, Any]:
    return workspace.apply("approval-number", {"number": number}).values


def view(workspace: Workspace, session: Session, approval_id: UUID) -> ApprovalView:
    record = get(session, Approval, approval_id)
    vehicle_type = get(session, VehicleType, record.type_id)
    family = get(session, Family, vehicle_type.family_id)
    query = select(ApprovalStep).filter_by(approval_id=approval_id)
    steps = list(session.scalars(query.order_by(ApprovalStep.position, ApprovalStep.id)))
    last = steps[-1]
    inputs, finding, ids = _evidence(workspace, session, vehicle_type)
    tests = [
        RequiredTest(row["test"], row["fuel"], row["outcome"], [ids[n] for n in row["places"]])
        for row in finding.values["tests"]
    ]
    decided = [(s.finding["outcome"], s.finding["values"]["character"]) for s in steps if s.finding]
    changed = bool(decided) and decided[-1] != (finding.outcome, finding.values["character"])
    country = drawn = None
    if last.number:
        parts = parsed(workspace, last.number)
        country = parts["country"]
        drawn = mark.svg(parts["country_number"], f"{parts['mark']} {last.character or ''}".strip())
    maker = get(session, Manufacturer, family.manufacturer_id).name
    standing = (steps, last.step, last.number, country, last.character)
    return ApprovalView(
        record, vehicle_type, family, maker, *standing, tests, finding, changed, inputs, ids, drawn
    )


def load(workspace: Workspace, approval_id: UUID) -> ApprovalView:
    with workspace.read() as session:
        return view(workspace, session, approval_id)


def rows(
    session: Session, *conditions: ColumnElement[bool], offset: int = 0, limit: int | None = None
) -> list[ApprovalRow]:
    """The conditions see each approval's last step, its type and its family."""
    step, later = ApprovalStep, aliased(ApprovalStep)
    after = (later.position > step.position) | (
        (later.position == step.position) & (later.id > step.id)
    )
    query = select(Approval.id, step.number, VehicleType.name, step.step, step.character, step.day)
    query = query.select_from(step).join(Approval).join(VehicleType).join(Family)
    query = query.where(~exists().where(later.approval_id == step.approval_id, after), *conditions)
    query = query.order_by(VehicleType.name, Approval.created_at.desc(), Approval.id)
    return [ApprovalRow(*row) for row in session.execute(query.offset(offset).limit(limit))]


def same_number(workspace: Workspace, session: Session, parts: dict[str, Any]) -> list[UUID]:
    """The approvals with this number, in either format and whatever the extension."""
    identity = itemgetter("country_number", "series", "serial")
    return [
        row.id
        for row in rows(session, ApprovalStep.number.contains(str(parts["serial"])))
        if identity(parsed(workspace, row.number or "")) == identity(parts)
    ]


def search(
    workspace: Workspace, text: str = "", offset: int = 0, limit: int | None = None
) -> list[ApprovalRow]:
    names = (ApprovalStep.number, VehicleType.name, Family.name)
    found = [name.icontains(text.strip(), autoescape=True) for name in names]
    with workspace.read() as session:
        with suppress(InvalidInput):
            found.append(Approval.id.in_(same_number(workspace, session, parsed(workspace, text))))
        return rows(session, or_(*found), offset=offset, limit=limit)


def awaiting(workspace: Workspace) -> list[ApprovalRow]:
    with workspace.read() as session:
        return rows(session, ApprovalStep.step == "applied")
