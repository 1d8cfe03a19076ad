"""Production audits and the tests that they rest on."""

from typing import Any
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from core.store.base import Evidence, Record


class Audit(Record):
    __tablename__ = "audits"
    type_id: Mapped[UUID] = mapped_column(ForeignKey("vehicle_types.id"), index=True)
    name: Mapped[str]
    plan: Mapped[str]
    log_std_dev: Mapped[dict[str, Any]]
    run_in: Mapped[bool]
    cycle_km: Mapped[float | None]  # Approval A is judged in g/test, and tests are kept in mg/km
    raised_limit: Mapped[bool]
    other_version: Mapped[str]


class AuditEntry(Evidence):
    __tablename__ = "audit_entries"
    audit_id: Mapped[UUID] = mapped_column(ForeignKey("audits.id"), index=True)
    test_id: Mapped[UUID] = mapped_column(ForeignKey("emission_tests.id"), index=True)
    position: Mapped[int]
    role: Mapped[str]  # sample, zero-km, repeat or check
    withdrawn: Mapped[bool] = mapped_column(default=False)
    supersedes_id: Mapped[UUID | None] = mapped_column(ForeignKey("audit_entries.id"), index=True)
    reason: Mapped[str | None]  # why it supersedes
