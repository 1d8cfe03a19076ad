"""Manufacturers, families, vehicle types, sampling periods and lots."""

from datetime import date
from typing import Any
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from core.store.base import Record


class Manufacturer(Record):
    __tablename__ = "manufacturers"
    name: Mapped[str]


class Family(Record):
    __tablename__ = "families"
    manufacturer_id: Mapped[UUID] = mapped_column(ForeignKey("manufacturers.id"))
    name: Mapped[str] = mapped_column(index=True)
    kind: Mapped[str]
    regulation: Mapped[str]
    regime: Mapped[str]
    first_sale: Mapped[date | None]
    single_country: Mapped[bool]
    declared_monitors: Mapped[list[str]]
    relaxed_monitors: Mapped[list[str]]


class VehicleType(Record):
    __tablename__ = "vehicle_types"
    family_id: Mapped[UUID] = mapped_column(ForeignKey("families.id"), index=True)
    name: Mapped[str]
    registrations: Mapped[int]
    vin_prefixes: Mapped[list[str]]
    category: Mapped[str]
    reference_mass_kg: Mapped[float]
    max_mass_kg: Mapped[float | None]
    engine: Mapped[str]
    second_fuel: Mapped[str | None]
    hybrid: Mapped[bool]
    limit_row: Mapped[str | None]
    deterioration_factors: Mapped[dict[str, Any]]
    ki: Mapped[dict[str, Any]]
    direct_injection: Mapped[bool]
    series: Mapped[str]
    reference_fuel: Mapped[str]
    pn_limit: Mapped[str]
    obd_thresholds: Mapped[str]
    iupr: Mapped[bool]
    tested_before: Mapped[bool]
    extended_on: Mapped[date | None]
    calibration_ids: Mapped[list[str]]
    cvns: Mapped[list[str]]


class Period(Record):
    __tablename__ = "periods"
    family_id: Mapped[UUID] = mapped_column(ForeignKey("families.id"), index=True)
    number: Mapped[int]
    starts: Mapped[date]
    ends: Mapped[date]
    # The types as they stood for this period's plan: registrations move on afterwards.
    types: Mapped[list[dict[str, Any]]]


class Lot(Record):
    __tablename__ = "lots"
    period_id: Mapped[UUID] = mapped_column(ForeignKey("periods.id"), index=True)
    kind: Mapped[str]
    number: Mapped[int]
