"""The in-service audit of one family and period, and the decision on it."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from core.errors import InvalidInput
from core.rules.finding import Finding
from core.rules.in_service.audit import OUTCOMES
from core.store.base import get
from core.store.families import Family, Lot, Period
from core.workflows import audit_evidence, decisions, lots, periods, tailpipe
from core.workflows.audit_evidence import Coverage, Lead, NoxPoint, Silent
from core.workflows.decisions import Case, DecisionInput
from core.workflows.lots import LotView
from core.workflows.tailpipe import SampleView
from core.workflows.workspace import Workspace


@dataclass(frozen=True)
class AuditView:
    period: Period
    family: Family
    iupr: list[LotView]
    tailpipe: list[SampleView]
    leads: list[Lead]
    nox_points: list[NoxPoint]
    silent: list[Silent]
    coverage: list[Coverage]
    case: Case

    @property
    def finding(self) -> Finding:
        return self.case.finding

    @property
    def lots(self) -> list[LotView | SampleView]:
        return [*self.iupr, *self.tailpipe]


def lot_name(lot: Lot) -> str:
    return f"{'IUPR' if lot.kind == 'iupr' else 'Tailpipe'} lot {lot.number}"


def _decided(case: Case) -> str | None:
    """A decision in the lot's favour does not cover a finding that came after it."""
    outcome = case.decision.outcome if case.decision else None
    return None if case.finding_changed and outcome != "fail" else outcome


def _lot_input(lot: LotView | SampleView) -> dict[str, Any]:
    # The digest lets the audit's decision notice new evidence that leaves the outcome as it was.
    digest = decisions.inputs_digest(lot.case.inputs)
    found = {"found": lot.finding.outcome, "decided": _decided(lot.case)}
    return {"name": lot_name(lot.lot), **found, "digest": digest}


def _lots(
    workspace: Workspace, session: Session, family: Family, period: Period
) -> tuple[list[LotView], list[SampleView], int]:
    """The IUPR and tailpipe lots that are due or begun, and how many that are due do not exist."""
    due = {k: plan.values["lots"] for k, plan in periods.plans(workspace, family, period).items()}
    query = select(Lot).where(Lot.period_id == period.id).order_by(Lot.number)
    listed = [
        lot
        for lot in session.scalars(query).all()
        if lot.number <= due.get(lot.kind, 0) or lots.members(session, lot)
    ]
    iupr = [lots.view(workspace, session, x.id) for x in listed if x.kind == "iupr"]
    samples = [tailpipe.view(workspace, session, x.id) for x in listed if x.kind == "tailpipe"]
    missing = sum(max(0, n - sum(x.kind == k for x in listed)) for k, n in due.items())
    return iupr, samples, missing


def lots_of(workspace: Workspace, period_id: UUID) -> list[LotView | SampleView]:
    with workspace.read() as session:
        period = get(session, Period, period_id)
        iupr, samples, _ = _lots(workspace, session, get(session, Family, period.family_id), period)
    return [*iupr, *samples]


def view(workspace: Workspace, session: Session, period_id: UUID) -> AuditView:
    period = get(session, Period, period_id)
    family = get(session, Family, period.family_id)
    iupr, samples, missing = _lots(workspace, session, family, period)
    both: list[LotView | SampleView] = [*iupr, *samples]
    silent, unknown, sources = audit_evidence.silent(workspace, session, iupr, samples)
    inputs = {
        "lots": [_lot_input(lot) for lot in both],
        "missing_lots": missing,
        "mil_off": [vehicle.name for vehicle in silent if vehicle.mil == "off"],
        "mil_unknown": [vehicle.name for vehicle in silent if vehicle.mil == "unknown"],
        "no_thresholds": unknown,
        "regulation": family.regulation,
    }
    finding = workspace.apply("audit-outcome", inputs)
    finding = finding.resting_on(*(lot.finding for lot in both), *sources)
    evidence = [key for lot in both for key in lot.case.evidence]
    history = decisions.history(session, period_id)
    types = [vehicle_type.name for vehicle_type in periods.types_of(session, family.id)]
    return AuditView(
        period,
        family,
        iupr,
        samples,
        audit_evidence.leads(session, iupr, samples),
        audit_evidence.nox_points(iupr, samples),
        silent,
        audit_evidence.coverage(types, iupr, samples),
        Case(period, family.id, inputs, finding, evidence, OUTCOMES, history),
    )


def load(workspace: Workspace, period_id: UUID) -> AuditView:
    with workspace.read() as session:
        return view(workspace, session, period_id)


def family_of(workspace: Workspace, period_id: UUID) -> UUID:
    with workspace.read() as session:
        return get(session, Period, period_id).family_id


def decide(workspace: Workspace, seen: AuditView, given: DecisionInput) -> UUID:
    with workspace.write("Decide on an in-service audit") as session:
        case = view(workspace, session, seen.period.id).case
        failed = [x["name"] for x in case.inputs["lots"] if (x["decided"] or x["found"]) == "fail"]
        if failed and given.outcome != "unsatisfactory":
            problem = f"A failed lot makes the audit unsatisfactory: {', '.join(failed)}."
            raise InvalidInput({"outcome": f"{problem} To depart, decide on the lot first."})
        return decisions.record(session, case, given, seen.case)
