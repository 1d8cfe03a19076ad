"""Remedial plans. A plan's state follows from its steps."""

from datetime import date
from typing import Any
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from core.store.base import Evidence


class RemedialPlan(Evidence):
    __tablename__ = "remedial_plans"
    lot_id: Mapped[UUID] = mapped_column(ForeignKey("lots.id"), index=True)
    name: Mapped[str]
    notified_on: Mapped[date]


class RemedialStep(Evidence):
    __tablename__ = "remedial_steps"
    plan_id: Mapped[UUID] = mapped_column(ForeignKey("remedial_plans.id"), index=True)
    position: Mapped[int]
    step: Mapped[str]
    day: Mapped[date]
    reason: Mapped[str]
    details: Mapped[dict[str, Any]]
