"""What the inspector sees beside a reading: where it belongs, and what the lot still lacks."""

from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from core.store.base import get, natural_id
from core.store.families import Family, Lot, Period, VehicleType
from core.store.vehicles import Member, Vehicle
from core.workflows import lots, periods, placement, plausibility, ratios, readings, records
from core.workflows.lots import LotView
from core.workflows.ratios import RatioLine
from core.workflows.readings import Stored
from core.workflows.workspace import Workspace


@dataclass(frozen=True)
class TypeChoice:
    id: UUID
    name: str
    family_id: UUID
    family: str
    vin_prefixes: list[str]

    @property
    def title(self) -> str:
        return f"{self.name} ({self.family})"


@dataclass(frozen=True)
class Prospect:
    """A reading held against one lot."""

    lines: list[RatioLine]
    judged: list[str]  # the monitors that the lot is judged on
    lot: LotView | None
    obstacle: str | None
    entry: Member | None  # the place that the vehicle has in this period already
    warnings: list[str]

    @property
    def counts_for(self) -> int:
        return sum(line.counts and line.monitor in self.judged for line in self.lines)


def type_choices(workspace: Workspace, with_lots: bool = False) -> list[TypeChoice]:
    columns = (VehicleType.id, VehicleType.name, Family.id, Family.name, VehicleType.vin_prefixes)
    query = select(*columns).join(Family).order_by(Family.name, VehicleType.name)
    if with_lots:
        has_lot = exists().where(Period.family_id == Family.id, Lot.period_id == Period.id)
        query = query.where(has_lot.where(Lot.kind == "iupr"))
    with workspace.read() as session:
        return [TypeChoice(*row) for row in session.execute(query)]


def suggest_type(choices: list[TypeChoice], vin: str | None) -> TypeChoice | None:
    """The type with the most exact VIN prefix; none if two fit equally well."""

    def fit(choice: TypeChoice) -> int:
        fitting = (
            len(prefix.replace("?", ""))
            for prefix in choice.vin_prefixes
            if vin and len(vin) >= len(prefix) and ("?" in prefix or vin.startswith(prefix))
            if all(p in ("?", v) for p, v in zip(prefix, vin, strict=False))
        )
        return max(fitting, default=0)

    fits = sorted(((fit(choice), n) for n, choice in enumerate(choices)), reverse=True)
    if not fits or not fits[0][0] or (len(fits) > 1 and fits[1][0] == fits[0][0]):
        return None
    return choices[fits[0][1]]


def lot_choices(workspace: Workspace, family_id: UUID) -> list[LotView]:
    """The IUPR lots of the last two periods, the newest period first."""
    recent = periods.of_family(workspace, family_id)[:2]
    return [lots.load(workspace, lot.id) for p in recent for lot in p.lots if lot.kind == "iupr"]


def suggest_lot(choices: list[LotView], type_name: str, day: date) -> LotView | None:
    """In the period of that day: a lot that lacks this type, else the first that is not full."""
    running = [view for view in choices if view.period.starts <= day <= view.period.ends]
    return min(
        running or [view for view in choices if view.period.id == choices[0].period.id],
        key=lambda view: (type_name not in view.missing_types, view.counted >= view.needed),
        default=None,
    )


def known_details(workspace: Workspace, stored: Stored) -> dict[str, Any]:
    """Start values for the selection: this reading's own entry, or what stays true of the car."""
    reading, odometer = stored.record, stored.readout.odometer_km
    details: dict[str, Any] = {
        "vin": stored.readout.vin or "",
        # A log without a date must not pass as today's: the day decides the vehicle's age.
        "read_on": min(reading.read_at.astimezone().date(), date.today())
        if reading.dated
        else None,
        "odometer_km": None if odometer is None else int(odometer),
    }
    own = Member.readout_id == reading.id
    query = select(Member).where(own | (Member.vehicle_id == reading.vehicle_id))
    query = query.where(records.current(Member)).order_by(Member.created_at.desc())
    with workspace.read() as session:
        entries = list(session.scalars(query))
        entry = next((e for e in entries if e.readout_id == reading.id), None)
        if entry:
            keys = (key for key in placement.Selection.model_fields if key != "vin")
            vin = get(session, Vehicle, entry.vehicle_id).vin
            return {key: getattr(entry, key) for key in keys} | {"vin": vin or ""}
    lasting = ("type_id", "first_registration", "country", "plate")
    return details | ({key: getattr(entries[0], key) for key in lasting} if entries else {})


def prospect(
    workspace: Workspace, stored: Stored, lot: LotView | None, given: dict[str, Any]
) -> Prospect:
    """`given` is the selection as far as it is filled in."""
    counters = ratios.pairs(stored.readout)
    regime, relaxed, declared = ratios.usual_regime(counters), [], []
    if lot:
        regime, relaxed = lot.case.inputs["regime"], lot.case.inputs["relaxed_monitors"]
        declared = lot.family.declared_monitors
    own = [name for name, pair in counters.items() if any(pair)]
    judged = declared or list(
        dict.fromkeys([*(lot.finding.values["monitors"] if lot else ()), *own])
    )
    vin = "".join(str(given.get("vin") or stored.readout.vin or "").upper().split())
    with workspace.read() as session:
        vehicle_type = session.get(VehicleType, given["type_id"]) if given.get("type_id") else None
        key = natural_id("vehicle", vin) if vin else None
        entry = placement.earlier_entry(session, lot.lot, key, stored.record.id) if lot else None
        warnings = _doubts(session, stored, key, vehicle_type, given.get("odometer_km"))
    obstacle = placement.obstacle(stored.readout, vehicle_type, lot.family if lot else None)
    if stored.record.simulated and not workspace.is_demo:
        obstacle = "A simulated reading can enter a lot only in a demo workspace."
    day = given.get("read_on")
    if lot and isinstance(day, date) and not lot.period.starts <= day <= lot.period.ends:
        warnings.append("The day of the reading lies outside the lot's sampling period.")
    lines = ratios.lines(counters, workspace.rulebook, regime, relaxed)
    return Prospect(lines, judged, lot, obstacle, entry, warnings)


def _doubts(
    session: Session,
    stored: Stored,
    vehicle_id: UUID | None,
    vehicle_type: VehicleType | None,
    odometer_km: object,
) -> list[str]:
    readout, doubts = stored.readout, []
    if vehicle_id and (earlier := readings.previous(session, vehicle_id, stored.record)):
        when = earlier.read_at.astimezone().date().isoformat()
        doubts += plausibility.against_earlier(readout, readings.readout_of(earlier.decoded), when)
    if vehicle_type:
        doubts += plausibility.against_type(readout, vehicle_type)
    if isinstance(odometer_km, int):
        doubts += plausibility.against_typed_odometer(readout, odometer_km)
    return doubts


def as_placed(workspace: Workspace, stored: Stored) -> Prospect:
    """A stored reading against the lot that it is in, if any."""
    given = known_details(workspace, stored)
    lot = lots.load(workspace, given["lot_id"]) if "lot_id" in given else None
    return prospect(workspace, stored, lot, given)
