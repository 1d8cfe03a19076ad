"""Storing a reading, and finding it again."""

import hashlib
import zlib
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cache
from typing import Any, Literal
from uuid import UUID

from pydantic import TypeAdapter
from sqlalchemy import ColumnElement, exists, or_, select
from sqlalchemy.orm import Session

from can_interface import decoder, plausibility
from can_interface.readout import Counters, Ecu, Iupr, Readout
from can_interface.recording import Recording
from core import __version__
from core.errors import CannotDo, InvalidInput
from core.rules import monitors
from core.rules.inputs import Input, field
from core.store.base import add, get, natural_id, now
from core.store.vehicles import Member, Reading, Vehicle
from core.workflows import records, vehicles
from core.workflows.workspace import Workspace


class TypedPair(Input):
    monitor: str = field("Monitor")
    numerator: int = field("Numerator", ge=0, le=0xFFFF)
    denominator: int = field("Denominator", ge=0, le=0xFFFF)


class TypedReading(Input):
    vin: str = field("VIN", "", max_length=40)
    read_on: date = field("Read on")
    origin: str = field("Taken from", "", hint="Such as a scan tool's printout.", max_length=500)
    general_denominator: int | None = field("General denominator", None, ge=0, le=0xFFFF)
    ignition_cycles: int | None = field("Ignition cycles", None, ge=0, le=0xFFFF)
    monitors: list[TypedPair] = field("Counters", min_length=1, max_length=64)


@dataclass(frozen=True)
class ReadingRow:
    id: UUID
    vin: str | None
    read_at: datetime
    source: str
    simulated: bool
    complete: bool
    author: str


@dataclass(frozen=True)
class Stored:
    record: Reading
    readout: Readout

    @property
    def raw(self) -> str:
        return zlib.decompress(self.record.recording).decode() if self.record.recording else ""


@cache
def _adapter() -> TypeAdapter[Readout]:
    return TypeAdapter(Readout)


def readout_of(decoded: dict[str, Any]) -> Readout:
    return _adapter().validate_python(decoded)


def add_readout(session: Session, readout: Readout, **columns: Any) -> UUID:
    vehicle = vehicles.find_or_add(session, readout.vin) if readout.vin else None
    reading = Reading(
        vehicle_id=vehicle.id if vehicle else None,
        simulated=readout.simulated,
        complete=readout.complete,
        app_version=__version__,
        decoded=readout.to_json(),
        **columns,
    )
    return add(session, reading).id


def add_recording(
    session: Session,
    recording: Recording,
    source: Literal["vehicle", "log"],
    origin: str | None,
    at: datetime | None = None,
) -> UUID:
    readout = decoder.decode(recording)
    if readout.several_vehicles:
        raise CannotDo(readout.warnings[0])
    if not readout.ecus and source == "log":
        raise CannotDo(" ".join(["There is nothing to store.", *readout.warnings]))
    raw = recording.text().encode()
    # A log that is opened twice is one reading, and cannot count twice.
    key = natural_id("readout", hashlib.sha256(raw).hexdigest())
    if known := session.scalars(select(Reading.id).filter_by(fingerprint=key)).first():
        return known
    return add_readout(
        session,
        readout,
        fingerprint=key,
        read_at=recording.started_at or at or now(),
        dated=source == "vehicle" or recording.started_at is not None,
        source=source,
        origin=origin or recording.circumstances.adapter,
        recording=zlib.compress(raw),
    )


def save(
    workspace: Workspace,
    recording: Recording,
    source: Literal["vehicle", "log"],
    origin: str | None = None,
) -> UUID:
    with workspace.write("Store a reading") as session:
        return add_recording(session, recording, source, origin)


def impossible_day(read_on: date) -> str | None:
    """Why no vehicle was read on that day, if so."""
    if read_on.year <= 1970:  # Windows cannot put such a day in a time zone
        return f"No counters were read in {read_on.year}. Check the year."
    return "This day is in the future." if read_on > date.today() else None


def add_typed(session: Session, typed: TypedReading) -> UUID:
    counters: dict[str, Counters] = {}
    for n, pair in enumerate(typed.monitors):
        if pair.monitor in counters or not monitors.is_known(pair.monitor):
            raise InvalidInput({f"monitors.{n}.monitor": "Choose each known monitor once."})
        counters[pair.monitor] = Counters(pair.numerator, pair.denominator)
    if fault := impossible_day(typed.read_on):
        raise InvalidInput({"read_on": fault})
    ecus = [Ecu(None, iupr=Iupr(typed.general_denominator, typed.ignition_cycles, counters))]
    readout = Readout(vehicles.typed_vin(typed.vin), True, plausibility.check(ecus), ecus)
    noon = datetime.combine(typed.read_on, time(12)).astimezone()
    read_at = now() if typed.read_on == date.today() else noon
    return add_readout(
        session, readout, read_at=read_at, source="typed", origin=typed.origin or None
    )


def save_typed(workspace: Workspace, typed: TypedReading) -> UUID:
    with workspace.write("Store typed counters") as session:
        return add_typed(session, typed)


def load(workspace: Workspace, reading_id: UUID) -> Stored:
    with workspace.read() as session:
        record = get(session, Reading, reading_id)
    return Stored(record, readout_of(record.decoded))


def _rows(
    workspace: Workspace, condition: ColumnElement[bool], offset: int, limit: int
) -> list[ReadingRow]:
    columns = (Reading.read_at, Reading.source, Reading.simulated, Reading.complete, Reading.author)
    query = select(Reading.id, Vehicle.vin, *columns).outerjoin(Vehicle).where(condition)
    query = query.order_by(Reading.read_at.desc(), Reading.id).offset(offset).limit(limit)
    with workspace.read() as session:
        return [ReadingRow(*row) for row in session.execute(query)]


def of_vehicle(workspace: Workspace, vehicle_id: UUID) -> list[ReadingRow]:
    """Newest first, with those whose VIN was typed afterwards."""
    return _rows(workspace, _of(vehicle_id), 0, 1000)


def _of(vehicle_id: UUID) -> ColumnElement[bool]:
    placed = select(Member.readout_id).where(Member.vehicle_id == vehicle_id)
    return or_(Reading.vehicle_id == vehicle_id, Reading.id.in_(placed))


def previous(session: Session, vehicle_id: UUID, reading: Reading) -> Reading | None:
    query = select(Reading).where(_of(vehicle_id), Reading.read_at < reading.read_at)
    return session.scalars(query.order_by(Reading.read_at.desc()).limit(1)).first()


def without_lot(workspace: Workspace, offset: int = 0, limit: int = 200) -> list[ReadingRow]:
    # In order, so that the database merges two indexes and reads no row.
    unplaced = select(Reading.id).except_(select(Member.readout_id)).order_by("id")
    with workspace.read() as session:
        keys = records.few(session, unplaced)
    lacks_lot = ~exists().where(Member.readout_id == Reading.id)
    return _rows(workspace, lacks_lot if keys is None else Reading.id.in_(keys), offset, limit)


def vehicle_of(workspace: Workspace, reading_id: UUID) -> UUID | None:
    """The vehicle that the inspector named last, else the one that the ECUs named."""
    placed = select(Member.vehicle_id).where(Member.readout_id == reading_id)
    with workspace.read() as session:
        named = session.scalars(placed.order_by(Member.created_at.desc())).first()
        return named or get(session, Reading, reading_id).vehicle_id
