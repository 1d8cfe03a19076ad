"""Sampling periods and their plans."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any
from uuid import UUID

from sqlalchemy import exists, false, or_, select
from sqlalchemy.orm import Session

from core.errors import CannotDo, InvalidInput
from core.rules.calendar import add_months
from core.rules.finding import Finding
from core.rules.inputs import Input, field
from core.store.base import add, get, natural_id
from core.store.decisions import Decision
from core.store.families import Family, Lot, Period, VehicleType
from core.store.vehicles import Member
from core.workflows import approval_standing, records
from core.workflows.workspace import Workspace


class PeriodInput(Input):
    starts: date = field("Starts", ge=date(1990, 1, 1), le=date(2200, 1, 1))


@dataclass(frozen=True)
class PeriodView:
    record: Period
    plans: dict[str, Finding]
    lots: list[Lot]
    stale: bool  # the types have changed since the plan was made


def types_of(session: Session, family_id: UUID) -> list[VehicleType]:
    query = select(VehicleType).where(VehicleType.family_id == family_id)
    return list(session.scalars(query.order_by(VehicleType.name, VehicleType.id)))


def _periods(session: Session, family_id: UUID) -> list[Period]:
    query = select(Period).where(Period.family_id == family_id)
    return list(session.scalars(query.order_by(Period.number)))


def _snapshot(session: Session, period: Period) -> list[dict[str, Any]]:
    earlier = [p for p in _periods(session, period.family_id) if p.number < period.number]
    sampled = select(Member.type_id).join(Lot).where(Lot.period_id.in_([p.id for p in earlier]))
    sampled = sampled.where(Lot.kind == "iupr", Member.rejection.is_(None), records.current(Member))
    tested = set(session.scalars(sampled))
    # An extension during the previous period came too late for that period's plan.
    since = earlier[-1].starts if earlier else date.min
    return [
        {
            "id": str(t.id),
            "name": t.name,
            "registrations": t.registrations,
            "iupr": t.iupr,
            "tested_before": t.tested_before or t.id in tested,
            "extended_since": any(since <= day < period.starts for day in _extensions(session, t)),
        }
        for t in types_of(session, period.family_id)
    ]


def _extensions(session: Session, vehicle_type: VehicleType) -> list[date]:
    typed = [vehicle_type.extended_on] if vehicle_type.extended_on else []
    return typed + approval_standing.extensions(session, vehicle_type.id)


def plan(workspace: Workspace, family: Family, period: Period) -> Finding:
    later = period.number > 1 or any(t["tested_before"] for t in period.types)
    types = [{key: value for key, value in t.items() if key != "id"} for t in period.types]
    inputs = {"period": "later" if later else "first", "regulation": family.regulation}
    return workspace.apply("iupr-lots", {**inputs, "types": types})


def plans(workspace: Workspace, family: Family, period: Period) -> dict[str, Finding]:
    """By the kind of lot, for the kinds that the family has."""
    found = {} if family.kind == "in-service" else {"iupr": plan(workspace, family, period)}
    if family.kind != "obd" and family.regulation == "R83":
        total = sum(t["registrations"] for t in period.types)
        found["tailpipe"] = workspace.apply("isc-lots", {"registrations": total})
    return found


def _replan(workspace: Workspace, session: Session, period: Period) -> None:
    family = get(session, Family, period.family_id)
    records.edit(period, {"types": _snapshot(session, period)}, None)
    for kind, finding in plans(workspace, family, period).items():
        for number in range(1, finding.values["lots"] + 1):
            key = natural_id("lot", period.id, kind, number)
            if not session.get(Lot, key):
                add(session, Lot(id=key, period_id=period.id, kind=kind, number=number))


def follow_types(workspace: Workspace, session: Session, family_id: UUID) -> None:
    """Keep the running period's plan in step with the types, until it has a decision."""
    for period in _periods(session, family_id)[-1:]:
        lots = select(Lot.id).where(Lot.period_id == period.id)
        decided = session.scalar(select(exists().where(Decision.subject_id.in_(lots))))
        if not decided and period.ends >= date.today():
            _replan(workspace, session, period)


def update_plan(workspace: Workspace, period_id: UUID) -> None:
    with workspace.write("Update a sampling plan") as session:
        _replan(workspace, session, get(session, Period, period_id))


def is_needed(workspace: Workspace, session: Session, lot: Lot) -> bool:
    period = get(session, Period, lot.period_id)
    found = plans(workspace, get(session, Family, period.family_id), period)
    return lot.kind in found and bool(lot.number <= found[lot.kind].values["lots"])


def end_of(workspace: Workspace, starts: date) -> date:
    months = int(workspace.rulebook.entries["iupr.period_months"].value)
    return add_months(starts, months) - timedelta(days=1)


def next_start(workspace: Workspace, family_id: UUID) -> date:
    with workspace.read() as session:
        earlier = _periods(session, family_id)
        first_sale = get(session, Family, family_id).first_sale
    return earlier[-1].ends + timedelta(days=1) if earlier else first_sale or date.today()


def add_period(workspace: Workspace, session: Session, family_id: UUID, starts: date) -> UUID:
    if not types_of(session, family_id):
        raise CannotDo("Add the family's vehicle types first: the plan rests on them.")
    earlier = _periods(session, family_id)
    if earlier and starts <= earlier[-1].starts:
        raise InvalidInput({"starts": f"The last period starts on {earlier[-1].starts}."})
    if earlier and starts <= earlier[-1].ends:
        earlier[-1].ends = starts - timedelta(days=1)
    number = len(earlier) + 1
    period = Period(
        id=natural_id("period", family_id, number),
        family_id=family_id,
        number=number,
        starts=starts,
        ends=end_of(workspace, starts),
        types=[],
    )
    _replan(workspace, session, add(session, period))
    return period.id


def open_period(workspace: Workspace, family_id: UUID, given: PeriodInput) -> UUID:
    with workspace.write("Open a sampling period") as session:
        return add_period(workspace, session, family_id, given.starts)


def of_family(workspace: Workspace, family_id: UUID) -> list[PeriodView]:
    """Newest first. A lot that the plan no longer needs is listed only if it holds a vehicle."""
    views: list[PeriodView] = []
    with workspace.read() as session:
        family = get(session, Family, family_id)
        for period in reversed(_periods(session, family_id)):
            found = plans(workspace, family, period)
            due = {kind: finding.values["lots"] for kind, finding in found.items()}
            needed = or_(false(), *((Lot.kind == k) & (Lot.number <= n) for k, n in due.items()))
            query = select(Lot).where(Lot.period_id == period.id).order_by(Lot.kind, Lot.number)
            lots = list(
                session.scalars(query.where(needed | exists().where(Member.lot_id == Lot.id)))
            )
            lacking = any(sum(lot.kind == kind for lot in lots) < n for kind, n in due.items())
            stale = not views and (lacking or period.types != _snapshot(session, period))
            views.append(PeriodView(period, found, lots, stale))
    return views


def family_of_lot(workspace: Workspace, lot_id: UUID) -> UUID:
    with workspace.read() as session:
        return get(session, Period, get(session, Lot, lot_id).period_id).family_id
