"""Recording a decision with its inputs, finding and rulebook frozen."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256
from typing import Any
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from core import __version__
from core.errors import CannotDo, InvalidInput
from core.rules.finding import Finding
from core.rules.inputs import Input, field
from core.store.base import Record, add
from core.store.decisions import Decision


class DecisionInput(Input):
    outcome: str = field("Decision", min_length=1, max_length=40)
    reason: str = field(
        "Reason",
        "",
        hint="Needed if you depart from the finding or replace an earlier decision.",
        max_length=10_000,
        multiline=True,
    )


@dataclass(frozen=True)
class Case:
    """A finding as it stands now, with what it rests on and what was decided so far."""

    subject: Record
    family_id: UUID
    inputs: dict[str, Any]
    finding: Finding
    evidence: list[UUID]
    outcomes: tuple[str, ...]  # what an officer may decide
    decisions: list[Decision]  # newest first

    @property
    def decision(self) -> Decision | None:
        return self.decisions[0] if self.decisions else None

    @property
    def finding_changed(self) -> bool:
        """Later evidence gives another outcome than the decision saw. The decision stays."""
        return bool(self.decision and self.decision.finding["outcome"] != self.finding.outcome)

    @property
    def evidence_changed(self) -> bool:
        return bool(self.decision and self.decision.inputs != self.inputs)


def history(session: Session, subject_id: UUID) -> list[Decision]:
    query = select(Decision).where(Decision.subject_id == subject_id)
    found = list(session.scalars(query.order_by(Decision.created_at.desc(), Decision.id)))
    superseded = {decision.supersedes_id for decision in found}
    return sorted(found, key=lambda decision: decision.id in superseded)  # whatever the clocks say


def _keys(records: Iterable[Decision]) -> list[UUID]:
    return [record.id for record in records]


def record(session: Session, case: Case, given: DecisionInput, seen: Case | None = None) -> UUID:
    """`case` is read inside this transaction; `seen` is what the officer had before them."""
    if seen and (seen.inputs != case.inputs or _keys(seen.decisions) != _keys(case.decisions)):
        raise CannotDo("The evidence or the decision has changed meanwhile. Look at it again.")
    if given.outcome not in case.outcomes:
        raise InvalidInput({"outcome": f"Choose one of: {', '.join(case.outcomes)}."})
    if not given.reason and given.outcome != case.finding.outcome:
        problem = f'The finding is "{case.finding.outcome}". Say why you depart from it.'
        raise InvalidInput({"reason": problem})
    if not given.reason and case.decision:
        raise InvalidInput({"reason": "Say why this replaces the earlier decision."})
    decision = Decision(
        subject=case.subject.__tablename__,
        subject_id=case.subject.id,
        family_id=case.family_id,
        outcome=given.outcome,
        reason=given.reason,
        inputs=case.inputs,
        finding=case.finding.to_json(),
        evidence=[str(key) for key in case.evidence],
        app_version=__version__,
        supersedes_id=case.decision.id if case.decision else None,
    )
    return add(session, decision).id


def inputs_digest(inputs: Any) -> str:
    """An audit's decision holds this of each lot, so its form must never change."""
    return sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()
