"""A lot for in-service tailpipe emissions: its vehicles, their tests, and the verdict."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from core.errors import CannotDo, InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.store.base import get
from core.store.emissions import EmissionTest
from core.store.families import Family, Lot, Period, VehicleType
from core.store.vehicles import Member
from core.workflows import decisions, emissions, lots, periods, placement, records, results
from core.workflows.decisions import Case, DecisionInput
from core.workflows.emissions import TestRow
from core.workflows.lots import MemberView
from core.workflows.workspace import Workspace

OUTCOMES = ("pass", "fail", "test-another")


class Cause(Input):
    cause: str = field("Cause of the excess emission", min_length=1, max_length=200)
    cause_agreed: bool = field("The manufacturer agrees on this cause", False)


@dataclass(frozen=True)
class Tested:
    member: MemberView
    test: EmissionTest
    excluded: str | None


@dataclass(frozen=True)
class SampleView:
    lot: Lot
    period: Period
    family: Family
    vehicles: list[Tested]
    case: Case

    @property
    def finding(self) -> Finding:
        return self.case.finding


def _tested(session: Session, member: MemberView) -> Tested:
    assert member.record.test_id is not None
    test = emissions.latest(session, member.record.test_id)
    excluded = member.excluded
    if test.withdrawn or test.vehicle_id != member.record.vehicle_id:
        excluded = excluded or f"Its test was withdrawn or given to another vehicle: {test.reason}"
    return Tested(member, test, excluded or _unfit(test, member.record.type_id))


def _unfit(test: EmissionTest, type_id: UUID) -> str | None:
    """A correction can make a test unfit after it has entered the lot."""
    if (test.test, test.purpose, test.withdrawn) != ("I", "in-service", False):
        return "Only an in-service Type I test counts in this lot."
    if test.type_id not in (None, type_id):
        return "The test is of another vehicle type than the entry in the lot."
    return None


def _finding(workspace: Workspace, inputs: dict[str, Any], limits: list[Finding]) -> Finding:
    # The rule would judge a vehicle without limits by those of the lot, which are another type's.
    unknown = [
        f"{v['id']}: {own.reasons[0].text}"
        for v, own in zip(inputs["vehicles"], limits, strict=True)
        if not v["limits"]
    ]
    if not limits:
        text = "The lot has no vehicles."
    elif unknown:
        text = f"The sample cannot be judged. {' '.join(unknown)}"
    else:
        try:
            return workspace.apply("isc-tailpipe", inputs).resting_on(*limits)
        except InvalidInput as error:
            text = f"The sample cannot be judged. {error}"
    return Finding("isc-tailpipe", "incomplete", {}, [Reason("R83 Appendix 4", text)])


def view(workspace: Workspace, session: Session, lot_id: UUID) -> SampleView:
    lot = get(session, Lot, lot_id)
    period = get(session, Period, lot.period_id)
    everyone = [_tested(session, member) for member in lots.members(session, lot)]
    sample: list[dict[str, Any]] = []
    sources = []
    for vehicle in (v for v in everyone if not v.excluded):
        entry, found = vehicle.member.record, dict(vehicle.test.results)
        vehicle_type = get(session, VehicleType, entry.type_id)
        sources.append(results.limits_of(workspace, vehicle_type, vehicle.test))
        if "thc_nox" not in found and {"thc", "nox"} <= set(found):
            found["thc_nox"] = round(found["thc"] + found["nox"], 9)
        limits = sources[-1].values.get("limits", {})
        own = {"results": found, "limits": limits, "ki": vehicle_type.ki}
        cause = {"cause": entry.cause, "cause_agreed": entry.cause_agreed} if entry.cause else {}
        sample.append({"id": vehicle.member.name, **own, **cause})
    inputs = {"limits": sample[0]["limits"] if sample else {}, "vehicles": sample}
    finding = _finding(workspace, inputs, sources)
    evidence = [key for v in everyone for key in (v.member.record.id, v.test.id)]
    history = decisions.history(session, lot.id)
    case = Case(lot, period.family_id, inputs, finding, evidence, OUTCOMES, history)
    return SampleView(lot, period, get(session, Family, period.family_id), everyone, case)


def load(workspace: Workspace, lot_id: UUID) -> SampleView:
    with workspace.read() as session:
        return view(workspace, session, lot_id)


def candidates(workspace: Workspace, sample: SampleView) -> list[TestRow]:
    """In-service Type I tests of the family's vehicles that are in no lot of the period."""
    taken = select(Member.vehicle_id).join(Lot).where(Lot.period_id == sample.period.id)
    taken = taken.where(Lot.kind == "tailpipe", Member.rejection.is_(None), records.current(Member))
    # A vehicle whose test no longer counts may enter again with another.
    taken = taken.where(
        Member.id.not_in([v.member.record.id for v in sample.vehicles if v.excluded])
    )
    with workspace.read() as session:
        types = [t.id for t in periods.types_of(session, sample.family.id)]
        return emissions.rows(
            session,
            EmissionTest.type_id.in_(types),
            EmissionTest.test == "I",
            EmissionTest.purpose == "in-service",
            EmissionTest.vehicle_id.is_not(None),
            EmissionTest.vehicle_id.not_in(taken),
        )


def known_details(workspace: Workspace, lot_id: UUID, test_id: UUID) -> dict[str, Any]:
    with workspace.read() as session:
        test = get(session, EmissionTest, test_id)
        own = select(Member).where(Member.vehicle_id == test.vehicle_id)
        entry = session.scalars(own.order_by(Member.created_at.desc())).first()
        vin = emissions.vin_of(session, test)
    lasting = {k: getattr(entry, k) for k in ("first_registration", "country", "plate") if entry}
    day = {"read_on": test.tested_on, "odometer_km": test.odometer_km}
    return {"vin": vin, "type_id": test.type_id, "lot_id": lot_id, **day, **lasting}


def add_vehicle(
    workspace: Workspace, session: Session, test_id: UUID, given: placement.Selection
) -> UUID:
    test = emissions.latest(session, test_id)
    if problem := _unfit(test, given.type_id):
        raise CannotDo(problem)
    if emissions.vin_of(session, test) != given.vin or not given.vin:
        raise InvalidInput({"vin": "This is not the VIN of the tested vehicle."})
    limits = results.limits_of(workspace, get(session, VehicleType, given.type_id), test)
    if limits.outcome != "computed":
        raise CannotDo(" ".join(reason.text for reason in limits.reasons))
    sample = view(workspace, session, given.lot_id)
    most = workspace.apply("isc-lots", {"registrations": 1}).values["max_vehicles"]
    if len(sample.case.inputs["vehicles"]) >= most:
        raise CannotDo(f"A sample ends at {most} vehicles.")
    out = [v for v in sample.vehicles if v.excluded and v.member.vin == given.vin]
    replacing = "Entered again with a test." if out else None
    return placement.add_member(workspace, session, None, given, None, replacing, test.id)


def place(workspace: Workspace, test_id: UUID, given: placement.Selection) -> UUID:
    with workspace.write("Add a vehicle to a lot") as session:
        return add_vehicle(workspace, session, test_id, given)


def set_cause(workspace: Workspace, member_id: UUID, given: Cause) -> UUID:
    with workspace.write("Record an outlying emitter's cause") as session:
        return placement.supersede(session, member_id, "Cause recorded.", **given.model_dump())


def decide(workspace: Workspace, seen: SampleView, given: DecisionInput) -> UUID:
    with workspace.write("Decide on a lot") as session:
        case = view(workspace, session, seen.lot.id).case
        return decisions.record(session, case, given, seen.case)
