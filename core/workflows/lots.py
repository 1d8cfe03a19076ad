"""An IUPR lot: its members, its verdict, and the decision on it."""

from dataclasses import dataclass, replace
from typing import Any
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from can_interface.readout import Readout
from core.rules.finding import Finding
from core.store.base import get
from core.store.families import Family, Lot, Period, VehicleType
from core.store.vehicles import Member, Reading, Vehicle
from core.workflows import approval_standing, decisions, periods, ratios, readings, records
from core.workflows.decisions import Case, DecisionInput
from core.workflows.workspace import Workspace

OUTCOMES = ("pass", "fail", "inconclusive", "incomplete")


@dataclass(frozen=True)
class MemberView:
    record: Member
    vin: str | None
    type_name: str
    source: str | None
    readout: Readout | None
    excluded: str | None  # why it takes no part in the verdict

    @property
    def name(self) -> str:
        return self.vin or f"No VIN ({self.record.vehicle_id.hex[:8]})"

    @property
    def counters(self) -> dict[str, tuple[int, int]]:
        return ratios.pairs(self.readout) if self.readout else {}


@dataclass(frozen=True)
class LotView:
    lot: Lot
    period: Period
    family: Family
    plan: Finding
    members: list[MemberView]
    case: Case

    @property
    def finding(self) -> Finding:
        return self.case.finding

    @property
    def needed(self) -> int:
        return int(self.case.inputs["min_vehicles"])

    @property
    def counted(self) -> int:
        """The vehicles that count for the monitor that has the fewest."""
        return min((int(m["counted"]) for m in self.finding.values["monitors"].values()), default=0)

    @property
    def missing_types(self) -> list[str]:
        return list(self.finding.values["missing_types"])


def members(session: Session, lot: Lot) -> list[MemberView]:
    """Oldest first. If two laptops placed one vehicle in the period, the first entry counts."""
    query = (
        select(Member, Vehicle.vin, VehicleType.name, Reading.source, Reading.decoded)
        .add_columns(Reading.fingerprint, VehicleType.iupr)
        .join(Lot, Lot.id == Member.lot_id)
        .join(Vehicle, Vehicle.id == Member.vehicle_id)
        .join(VehicleType, VehicleType.id == Member.type_id)
        .outerjoin(Reading, Reading.id == Member.readout_id)
        .where(Lot.period_id == lot.period_id, Lot.kind == lot.kind, records.current(Member))
        .order_by(Member.created_at, Member.id)
    )
    rows = session.execute(query).all()
    # A rejection on one laptop outweighs a correction of the same entry on another.
    rejected = {row[0].supersedes_id: row[0].rejection for row in rows if row[0].rejection}
    rejected.pop(None, None)
    seen: set[UUID] = set()
    views = []
    for member, vin, type_name, source, decoded, fingerprint, iupr in rows:
        keys = {member.vehicle_id, fingerprint or member.readout_id or member.id}
        excluded = member.rejection or rejected.get(member.supersedes_id)
        if not excluded and lot.kind == "iupr" and not iupr:
            excluded = f"{type_name} is not approved with IUPR."
        if not excluded and keys & seen:
            excluded = "This vehicle counts already in this sampling period."
        if not excluded:
            seen |= keys
        if member.lot_id == lot.id:
            readout = readings.readout_of(decoded) if decoded else None
            views.append(MemberView(member, vin, type_name, source, readout, excluded))
    return views


def vehicle_input(
    name: str, type_name: str, country: str, counters: dict[str, tuple[int, int]]
) -> dict[str, Any]:
    pairs = {key: {"numerator": n, "denominator": d} for key, (n, d) in counters.items()}
    return {"id": name, "type": type_name, "country": country or None, "monitors": pairs}


def view(workspace: Workspace, session: Session, lot_id: UUID) -> LotView:
    lot = get(session, Lot, lot_id)
    period = get(session, Period, lot.period_id)
    family = get(session, Family, period.family_id)
    plan = periods.plan(workspace, family, period)
    everyone = members(session, lot)
    sample = [member for member in everyone if not member.excluded]
    today = {str(t.id): t.name for t in periods.types_of(session, family.id)}
    renamed = {t["name"]: today[t["id"]] for t in period.types}
    regime, why = approval_standing.regime(workspace, session, family)
    inputs: dict[str, Any] = {
        "regime": regime,
        "min_vehicles": plan.values.get("min_vehicles_per_lot") or _smallest_lot(workspace),
        "required_types": [renamed[name] for name in plan.values.get("required_types", [])],
        "relaxed_monitors": family.relaxed_monitors,
        "single_country": family.single_country,
        "vehicles": [
            vehicle_input(m.name, m.type_name, m.record.country, m.counters) for m in sample
        ],
    }
    if family.declared_monitors:
        inputs["declared_monitors"] = family.declared_monitors
    sampled = [renamed[name] for name in plan.values["sampled_types"]]
    # A type added since the plan was made has not been tested before.
    sampled += [name for name in today.values() if sampled and name not in renamed.values()]
    if sampled and any(member.type_name not in sampled for member in sample):
        inputs["sampled_types"] = sampled
    if plan.outcome == "exempt":
        inputs["exempt"] = True
    finding = workspace.apply("iupr-verdict", inputs).resting_on(plan)
    finding = replace(finding, reasons=finding.reasons + why)
    evidence = [member.record.id for member in everyone]
    case = Case(
        lot, family.id, inputs, finding, evidence, OUTCOMES, decisions.history(session, lot.id)
    )
    return LotView(lot, period, family, plan, everyone, case)


def _smallest_lot(workspace: Workspace) -> int:
    """For a lot that was begun before its family turned out to need none."""
    return int(workspace.rulebook.entries["iupr.lot_size.small"].value)


def load(workspace: Workspace, lot_id: UUID) -> LotView:
    with workspace.read() as session:
        return view(workspace, session, lot_id)


def decide(workspace: Workspace, seen: LotView, given: DecisionInput) -> UUID:
    with workspace.write("Decide on a lot") as session:
        case = view(workspace, session, seen.lot.id).case
        return decisions.record(session, case, given, seen.case)
