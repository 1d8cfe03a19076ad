"""Putting a read vehicle into a lot, or rejecting it with a reason."""

from datetime import date
from uuid import UUID

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from can_interface.readout import Readout
from core.errors import CannotDo, InvalidInput
from core.rules.finding import Finding
from core.rules.inputs import Input, field
from core.store.base import Setting, add, get
from core.store.families import Family, Lot, Period, VehicleType
from core.store.vehicles import Member, Reading
from core.workflows import ratios, readings, records, vehicles
from core.workflows.workspace import Workspace


class Selection(Input):
    """What the inspector knows about the vehicle and its ECUs do not."""

    vin: str = field("VIN", "", max_length=40)
    type_id: UUID = field("Vehicle type")
    lot_id: UUID = field("Lot")
    odometer_km: int | None = field("Odometer", None, unit="km", ge=0, le=9_999_999)
    first_registration: date | None = field("First registration", None)
    read_on: date = field("Read on")
    country: str = field("Country", "", max_length=100)
    plate: str = field("Plate", "", max_length=30)
    checklist: dict[str, bool] = field("Selection", {})


class Justification(Input):
    reason: str = field("Reason", min_length=1, max_length=10_000, multiline=True)


def eligibility(
    workspace: Workspace, given: Selection, family: Family, purpose: str = "iupr"
) -> Finding:
    keys = {"odometer_km", "first_registration", "read_on", "checklist"}
    inputs = given.model_dump(mode="json", include=keys) | {"purpose": purpose}
    inputs["regulation"] = family.regulation
    return workspace.apply("vehicle-eligibility", inputs)


def obstacle(
    readout: Readout, vehicle_type: VehicleType | None, family: Family | None
) -> str | None:
    """Why this reading cannot count in a lot, whatever the inspector adds."""
    if not ratios.pairs(readout):
        return "This reading has no IUPR counters."
    if vehicle_type and not vehicle_type.iupr:
        return f"{vehicle_type.name} is not approved with IUPR, so no minimum ratio applies to it."
    if (
        family
        and family.regulation != "R49"
        and ratios.usual_regime(ratios.pairs(readout)) == "R49"
    ):
        return "These are a truck's counters, but the family is not one under R49."
    for ecu in readout.ecus:
        # Its counters could be the lowest, and then they are the ones that count.
        if ecu.iupr_lost:
            return f"{ecu.label} has IUPR counters that were not read. Read the vehicle again."
    engines = {ecu.readiness.ignition for ecu in readout.ecus if ecu.iupr and ecu.readiness}
    if vehicle_type and engines == {"compression" if vehicle_type.engine == "PI" else "spark"}:
        return f"The vehicle reports {engines.pop()} ignition, unlike {vehicle_type.name}."
    return None


def earlier_entry(
    session: Session, lot: Lot, vehicle_id: UUID | None, reading_id: UUID | None
) -> Member | None:
    """The entry that this vehicle or this reading has in the lot's sampling period."""
    same = [Member.vehicle_id == vehicle_id]
    same += [Member.readout_id == reading_id] if reading_id else []
    query = select(Member).join(Lot).where(Lot.period_id == lot.period_id, Lot.kind == lot.kind)
    query = query.where(or_(*same), records.current(Member))
    return session.scalars(query.order_by(Member.created_at, Member.id)).first()


def _demand_eligibility(
    workspace: Workspace, given: Selection, family: Family, purpose: str
) -> None:
    blank = [
        n
        for n in ("odometer_km", "first_registration", "country")
        if getattr(given, n) in (None, "")
    ]
    if blank:
        raise InvalidInput(dict.fromkeys(blank, "Needed for the vehicle to count."))
    finding = eligibility(workspace, given, family, purpose)
    if finding.outcome == "incomplete":
        raise InvalidInput({"checklist": "Confirm each point, or reject the vehicle."})
    if finding.outcome != "eligible":
        why = " ".join(reason.text for reason in finding.reasons)
        raise CannotDo(f"{why} Reject the vehicle to keep that on record.")


def _check_reading(
    session: Session, reading: Reading, vehicle_type: VehicleType, counts: bool
) -> Readout:
    readout = readings.readout_of(reading.decoded)
    if (reading.simulated or readout.simulated) and not session.get(Setting, "demo"):
        raise CannotDo("A simulated reading can enter a lot only in a demo workspace.")
    family = get(session, Family, vehicle_type.family_id)
    if counts and (problem := obstacle(readout, vehicle_type, family)):
        raise CannotDo(problem)
    return readout


def add_member(
    workspace: Workspace,
    session: Session,
    reading_id: UUID | None,
    given: Selection,
    rejection: str | None = None,
    replacing: str | None = None,
    test_id: UUID | None = None,
) -> UUID:
    """`replacing` is the reason for superseding the entry that the vehicle has already."""
    lot, vehicle_type = get(session, Lot, given.lot_id), get(session, VehicleType, given.type_id)
    if get(session, Period, lot.period_id).family_id != vehicle_type.family_id:
        raise InvalidInput({"lot_id": "This lot belongs to another family than the type."})
    if given.read_on > date.today():
        raise InvalidInput({"read_on": "This day is in the future."})
    if (lot.kind == "tailpipe") != (test_id is not None):
        raise InvalidInput({"lot_id": "IUPR lots take readings, and tailpipe lots take tests."})
    reading = get(session, Reading, reading_id) if reading_id else None
    own_vin = None
    if reading:
        counts = rejection is None and lot.kind == "iupr"
        own_vin = _check_reading(session, reading, vehicle_type, counts).vin
    if rejection is None:
        family = get(session, Family, vehicle_type.family_id)
        _demand_eligibility(workspace, given, family, lot.kind)
    vin = own_vin if given.vin in ("", own_vin) else vehicles.typed_vin(given.vin)
    vehicle = vehicles.find_or_add(session, vin) if vin else None
    earlier = earlier_entry(session, lot, vehicle.id if vehicle else None, reading_id)
    if earlier and not (replacing or rejection):
        number = get(session, Lot, earlier.lot_id).number
        raise CannotDo(f"This vehicle is in lot {number} already, and counts once in a period.")
    if vehicle:
        vehicle_id = vehicle.id
    else:
        vehicle_id = earlier.vehicle_id if earlier else vehicles.find_or_add(session, None).id
    member = Member(
        **given.model_dump(exclude={"vin"}),
        vehicle_id=vehicle_id,
        readout_id=reading_id,
        test_id=test_id,
        vin_typed=bool(vin) and (vin != own_vin or not reading or reading.source == "typed"),
        rejection=rejection,
        supersedes_id=earlier.id if earlier else None,
        reason=(replacing or rejection) if earlier else None,
    )
    return add(session, member).id


def place(
    workspace: Workspace,
    reading_id: UUID | None,
    given: Selection,
    rejection: str | None = None,
    replacing: str | None = None,
) -> UUID:
    with workspace.write("Reject a vehicle" if rejection else "Add a vehicle to a lot") as session:
        return add_member(workspace, session, reading_id, given, rejection, replacing)


def supersede(session: Session, member_id: UUID, reason: str, **changes: object) -> UUID:
    """The earlier entry stays on record."""
    member = get(session, Member, member_id)
    if session.scalar(select(Member.id).where(Member.supersedes_id == member_id)):
        raise CannotDo("This entry has been changed meanwhile. Look at the lot again.")
    new = {"id", "created_at", "author", "supersedes_id", "reason"}
    kept = {c.key: getattr(member, c.key) for c in Member.__table__.c if c.key not in new}
    return add(session, Member(**kept | changes, reason=reason, supersedes_id=member.id)).id


def reject(workspace: Workspace, member_id: UUID, given: Justification) -> UUID:
    with workspace.write("Reject a vehicle") as session:
        return supersede(session, member_id, given.reason, rejection=given.reason)
