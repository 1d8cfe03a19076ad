"""The approval register. An approval's state is its last step."""

from datetime import date
from typing import Any
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from core.store.base import Evidence


class Approval(Evidence):
    __tablename__ = "approvals"
    type_id: Mapped[UUID] = mapped_column(ForeignKey("vehicle_types.id"), index=True)


class ApprovalStep(Evidence):
    __tablename__ = "approval_steps"
    approval_id: Mapped[UUID] = mapped_column(ForeignKey("approvals.id"), index=True)
    position: Mapped[int]
    step: Mapped[str]  # applied, granted, refused, extended, withdrawn or discontinued
    day: Mapped[date]
    reason: Mapped[str]
    number: Mapped[str | None] = mapped_column(index=True)
    character: Mapped[str | None]
    # Frozen where the step is a decision; the finding is its rule's on these inputs.
    inputs: Mapped[dict[str, Any] | None]
    finding: Mapped[dict[str, Any] | None]
    evidence: Mapped[list[str]]
    app_version: Mapped[str]
