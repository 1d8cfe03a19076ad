"""Vehicles, their readouts, and their places in lots."""

from datetime import date, datetime
from typing import Any
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from core.store.base import Evidence, Record


class Vehicle(Record):
    """Its key comes from the VIN. Without one the key is random, so two such never merge."""

    __tablename__ = "vehicles"
    vin: Mapped[str | None] = mapped_column(index=True)


class Reading(Evidence):
    __tablename__ = "readouts"
    vehicle_id: Mapped[UUID | None] = mapped_column(ForeignKey("vehicles.id"), index=True)
    read_at: Mapped[datetime] = mapped_column(index=True)
    dated: Mapped[bool] = mapped_column(default=True)  # if not, read_at is when it was stored
    source: Mapped[str]  # vehicle, log or typed
    origin: Mapped[str | None]  # the adapter, the file's name, or where typed counters came from
    simulated: Mapped[bool]
    complete: Mapped[bool]
    app_version: Mapped[str]
    decoded: Mapped[dict[str, Any]]
    # From the content, so that a file is stored once. It is not the key, as two laptops that store
    # the same file each sign a record of their own.
    fingerprint: Mapped[UUID | None] = mapped_column(index=True)
    recording: Mapped[bytes | None]  # its text form, compressed with zlib


class Member(Evidence):
    """A vehicle in a lot, or rejected from it."""

    __tablename__ = "members"
    lot_id: Mapped[UUID] = mapped_column(ForeignKey("lots.id"), index=True)
    vehicle_id: Mapped[UUID] = mapped_column(ForeignKey("vehicles.id"), index=True)
    type_id: Mapped[UUID] = mapped_column(ForeignKey("vehicle_types.id"), index=True)
    readout_id: Mapped[UUID | None] = mapped_column(ForeignKey("readouts.id"), index=True)
    test_id: Mapped[UUID | None] = mapped_column(ForeignKey("emission_tests.id"), index=True)
    cause: Mapped[str | None]  # of an outlying emitter
    cause_agreed: Mapped[bool] = mapped_column(default=False)
    vin_typed: Mapped[bool]
    read_on: Mapped[date]
    odometer_km: Mapped[int | None]
    first_registration: Mapped[date | None]
    country: Mapped[str]
    plate: Mapped[str]
    checklist: Mapped[dict[str, Any]]
    rejection: Mapped[str | None]
    supersedes_id: Mapped[UUID | None] = mapped_column(ForeignKey("members.id"), index=True)
    reason: Mapped[str | None]  # why it supersedes
