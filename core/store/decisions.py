"""Decisions, each with everything needed to compute it again."""

from typing import Any
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from core.store.base import Evidence


class Decision(Evidence):
    __tablename__ = "decisions"
    subject: Mapped[str]  # the table of what was decided on
    subject_id: Mapped[UUID] = mapped_column(index=True)
    family_id: Mapped[UUID] = mapped_column(ForeignKey("families.id"), index=True)
    outcome: Mapped[str]  # the officer's, which may depart from the finding's
    reason: Mapped[str]
    inputs: Mapped[dict[str, Any]]
    finding: Mapped[dict[str, Any]]  # with the rulebook's version and the values used
    evidence: Mapped[list[str]]  # keys of the records behind the inputs
    app_version: Mapped[str]
    supersedes_id: Mapped[UUID | None] = mapped_column(ForeignKey("decisions.id"), index=True)
