"""Emission tests, with their files and supporting calculations."""

from datetime import date
from typing import Any
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from core.store.base import Evidence


class EmissionTest(Evidence):
    __tablename__ = "emission_tests"
    vehicle_id: Mapped[UUID | None] = mapped_column(ForeignKey("vehicles.id"), index=True)
    type_id: Mapped[UUID | None] = mapped_column(ForeignKey("vehicle_types.id"), index=True)
    test: Mapped[str]
    purpose: Mapped[str]
    fuel: Mapped[str | None]
    tested_on: Mapped[date | None] = mapped_column(index=True)
    laboratory: Mapped[str]
    odometer_km: Mapped[int | None]
    results: Mapped[dict[str, Any]]  # as measured, in the units of core.rules.quantities
    below_detection: Mapped[list[str]]  # these results are upper bounds
    passed: Mapped[bool | None]
    remark: Mapped[str]
    origin: Mapped[str | None]  # the imported file
    fingerprint: Mapped[UUID | None] = mapped_column(index=True)  # of the imported row
    withdrawn: Mapped[bool] = mapped_column(default=False)
    supersedes_id: Mapped[UUID | None] = mapped_column(ForeignKey("emission_tests.id"), index=True)
    reason: Mapped[str | None]  # why it supersedes


class Attachment(Evidence):
    __tablename__ = "attachments"
    test_id: Mapped[UUID] = mapped_column(ForeignKey("emission_tests.id"), index=True)
    name: Mapped[str]
    content: Mapped[bytes]


class Calculation(Evidence):
    __tablename__ = "calculations"
    test_id: Mapped[UUID] = mapped_column(ForeignKey("emission_tests.id"), index=True)
    inputs: Mapped[dict[str, Any]]
    finding: Mapped[dict[str, Any]]
    app_version: Mapped[str]
