"""Auditing a type's production: the plan, the tests in their order, and the decision."""

from dataclasses import dataclass
from typing import Any, Literal, Self
from uuid import UUID

from pydantic import model_validator
from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from core.errors import CannotDo, InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.quantities import Pollutant
from core.rules.sampling import Factor
from core.store.base import add, get
from core.store.emissions import EmissionTest
from core.store.families import Family, VehicleType
from core.store.production import Audit, AuditEntry
from core.workflows import decisions, emissions, records
from core.workflows.audit_finding import APPROVAL_A, Entry, Judgement
from core.workflows.decisions import Case, DecisionInput
from core.workflows.emissions import TestInput, TestRow
from core.workflows.workspace import Workspace

OUTCOMES = ("pass", "fail")
CHECKS = ("II", "III", "IV")


class AuditInput(Input):
    name: str = field("Name", min_length=1, max_length=200)
    type_id: UUID = field("Vehicle type")
    plan: Literal["unknown", "known", "approval-a"] = field("Plan", "unknown")
    log_std_dev: dict[Pollutant, Factor] = field("Known standard deviation of the logarithms", {})
    run_in: bool = field("The first vehicle is run in, for evolution coefficients", False)
    other_version: str = field(
        "Tested version", "", hint="Only if it is not the one first approved.", max_length=2000
    )
    cycle_km: float | None = field("Approval A: length of a test", None, unit="km", ge=1, le=100)
    raised_limit: bool = field("Approval A: a vehicle of 5.3.1.4.1.2", False)

    @model_validator(mode="after")
    def _fits_its_plan(self) -> Self:
        leaded = self.plan == "approval-a"
        for name, fits, needed in (
            ("log_std_dev", self.plan == "known", True),
            ("cycle_km", leaded, True),
            ("raised_limit", leaded, False),
            ("run_in", not leaded, False),
        ):
            if getattr(self, name) and not fits:
                raise InvalidInput({name: "The chosen plan does not use this."})
            if fits and needed and not getattr(self, name):
                raise InvalidInput({name: "The chosen plan needs this."})
        return self


@dataclass(frozen=True)
class AuditRow:
    id: UUID
    name: str
    type_name: str


@dataclass(frozen=True)
class AuditView:
    audit: Audit
    vehicle_type: VehicleType
    family: Family
    entries: list[Entry]
    case: Case

    @property
    def finding(self) -> Finding:
        return self.case.finding

    @property
    def values(self) -> dict[str, Any]:
        """The audit as it would be entered."""
        return {name: getattr(self.audit, name) for name in AuditInput.model_fields}


def put_audit(session: Session, given: AuditInput, seen: AuditView | None = None) -> UUID:
    kind = get(session, VehicleType, given.type_id)
    if get(session, Family, kind.family_id).regulation != "R83":
        raise InvalidInput({"type_id": "These plans are for types approved under R83."})
    if given.plan == "approval-a" and (kind.series, kind.engine) != ("03", "PI"):
        raise InvalidInput({"plan": "Approval A is for petrol types of the 03 series."})
    values = given.model_dump() | {
        "log_std_dev": {n: float(s) for n, s in given.log_std_dev.items()}
    }
    if not seen:
        return add(session, Audit(**values)).id
    audit = get(session, Audit, seen.audit.id)
    if _entries(session, audit) or decisions.history(session, audit.id):
        for name in ("type_id", "cycle_km", "run_in"):
            if values[name] != getattr(audit, name):
                raise InvalidInput({name: "This is fixed once the audit has begun. Start another."})
    records.edit(audit, values, seen.values)
    return audit.id


def save(workspace: Workspace, given: AuditInput, seen: AuditView | None = None) -> UUID:
    with workspace.write("Save a production audit") as session:
        return put_audit(session, given, seen)


def search(
    workspace: Workspace, text: str = "", offset: int = 0, limit: int = 200
) -> list[AuditRow]:
    names = (Audit.name, VehicleType.name, Family.name)
    query = (
        select(Audit.id, Audit.name, VehicleType.name).join_from(Audit, VehicleType).join(Family)
    )
    query = query.where(or_(*(name.icontains(text.strip(), autoescape=True) for name in names)))
    query = query.order_by(Audit.name, Audit.id).offset(offset).limit(limit)
    with workspace.read() as session:
        return [AuditRow(*row) for row in session.execute(query)]


def _unfit(audit: Audit, test: EmissionTest, role: str) -> str | None:
    if test.withdrawn:
        return f"The test was withdrawn: {test.reason}"
    if (test.type_id, test.purpose) != (audit.type_id, "production"):
        return "This is not a production test of the audited type."
    if test.test not in (CHECKS if role == "check" else ("I",)):
        return f"A Type {test.test} test does not belong in this place."
    return None


def _entries(session: Session, audit: Audit) -> list[Entry]:
    query = select(AuditEntry).filter_by(audit_id=audit.id).where(records.current(AuditEntry))
    found = []
    for record in session.scalars(query.order_by(AuditEntry.position, AuditEntry.created_at)).all():
        test = emissions.latest(session, record.test_id)
        excluded = record.reason if record.withdrawn else _unfit(audit, test, record.role)
        found.append(Entry(record, test, emissions.vin_of(session, test), excluded))
    return found


def _judgement(workspace: Workspace, session: Session, audit_id: UUID) -> Judgement:
    audit = get(session, Audit, audit_id)
    kind = get(session, VehicleType, audit.type_id)
    return Judgement(workspace, session, audit, kind, _entries(session, audit))


def view(workspace: Workspace, session: Session, audit_id: UUID) -> AuditView:
    judgement = _judgement(workspace, session, audit_id)
    audit, kind, entries = judgement.audit, judgement.vehicle_type, judgement.entries
    try:
        finding = judgement.finding()
    except InvalidInput as error:
        reason = Reason("R83 8", f"The audit cannot be judged. {error}")
        finding = Finding("cop", "incomplete", {}, [reason], rulebook=workspace.rulebook.version)
    inputs = {
        "applied": judgement.applied,
        "tests": [[e.record.role, str(e.test.id)] for e in entries if not e.excluded],
        "other_version": audit.other_version,
    }
    evidence = [key for entry in entries for key in (entry.record.id, entry.test.id)]
    history = decisions.history(session, audit.id)
    case = Case(audit, kind.family_id, inputs, finding, evidence, OUTCOMES, history)
    return AuditView(audit, kind, get(session, Family, kind.family_id), entries, case)


def load(workspace: Workspace, audit_id: UUID) -> AuditView:
    with workspace.read() as session:
        return view(workspace, session, audit_id)


def candidates(workspace: Workspace, seen: AuditView) -> list[TestRow]:
    """The type's production tests that do not count in this audit, oldest first."""
    with workspace.read() as session:
        return emissions.rows(
            session,
            EmissionTest.type_id == seen.audit.type_id,
            EmissionTest.purpose == "production",
            EmissionTest.test.in_(("I", *CHECKS)),
            EmissionTest.id.not_in([e.test.id for e in seen.entries if not e.excluded]),
        )[::-1]


def _admit(workspace: Workspace, session: Session, record: AuditEntry) -> UUID:
    before = _judgement(workspace, session, record.audit_id)
    test = emissions.latest(session, record.test_id)
    if any(entry.test.id == test.id and not entry.excluded for entry in before.entries):
        raise CannotDo("This test is in the audit already.")
    if problem := _unfit(before.audit, test, record.role):
        raise CannotDo(problem)
    add(session, record)
    after = _judgement(workspace, session, record.audit_id)
    if problem := after.misplaced():
        raise CannotDo(problem)
    try:
        after.finding()
    except InvalidInput as error:
        raise CannotDo(" ".join(error.problems.values())) from None
    return record.id


def add_entry(
    workspace: Workspace, session: Session, audit_id: UUID, test_id: UUID, role: str = "sample"
) -> UUID:
    """`role` is for Type I: sample or, for the first vehicle, zero-km or repeat."""
    audit = get(session, Audit, audit_id)
    if role not in roles(audit):
        raise InvalidInput({"role": "This audit has no use for such a test."})
    role = "check" if emissions.latest(session, test_id).test in CHECKS else role
    position = 1 + max((entry.record.position for entry in _entries(session, audit)), default=0)
    record = AuditEntry(audit_id=audit_id, test_id=test_id, position=position, role=role)
    return _admit(workspace, session, record)


def roles(audit: Audit) -> list[str]:
    return ["sample"] + ["zero-km"] * audit.run_in + ["repeat"] * (audit.plan == "approval-a")


def add_stored(workspace: Workspace, audit_id: UUID, test_id: UUID, role: str = "sample") -> UUID:
    with workspace.write("Add a test to an audit") as session:
        return add_entry(workspace, session, audit_id, test_id, role)


def add_new(workspace: Workspace, audit_id: UUID, given: TestInput, role: str = "sample") -> UUID:
    """Under Approval A, the Type I results are given in g/test."""
    with workspace.write("Add a test to an audit") as session:
        if (length := get(session, Audit, audit_id).cycle_km) and given.test == "I":
            if set(given.values) != set(APPROVAL_A):
                raise InvalidInput({"results": "Approval A takes CO and THC + NOx."})
            per_km = {name: grams * 1000 / length for name, grams in given.values.items()}
            given = TestInput(**given.model_dump() | {"results": per_km})
        return add_entry(workspace, session, audit_id, emissions.add_test(session, given), role)


class Withdrawal(Input):
    reason: str = field("Reason", min_length=1, max_length=10_000)
    test_id: UUID | None = field("Test that takes its place", None)


def withdraw(workspace: Workspace, entry_id: UUID, given: Withdrawal) -> UUID:
    with workspace.write("Withdraw a test from an audit") as session:
        old = get(session, AuditEntry, entry_id)
        if session.scalar(select(AuditEntry.id).filter_by(supersedes_id=entry_id)):
            raise CannotDo("This entry has been changed meanwhile. Look at it again.")
        record = AuditEntry(
            **{name: getattr(old, name) for name in ("audit_id", "position", "role")},
            test_id=given.test_id or old.test_id,
            withdrawn=not given.test_id,
            supersedes_id=old.id,
            reason=given.reason,
        )
        return _admit(workspace, session, record) if given.test_id else add(session, record).id


def decide(workspace: Workspace, seen: AuditView, given: DecisionInput) -> UUID:
    with workspace.write("Decide on a production audit") as session:
        case = view(workspace, session, seen.audit.id).case
        return decisions.record(session, case, given, seen.case)
