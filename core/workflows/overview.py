"""What needs attention. Each list is judged only as far as it is shown."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import islice, takewhile
from uuid import UUID

from sqlalchemy import ColumnElement, exists, func, select
from sqlalchemy.orm import Session, aliased

from core.store.base import Record
from core.store.decisions import Decision
from core.store.emissions import EmissionTest
from core.store.families import Family, Lot, Period
from core.store.production import Audit
from core.store.vehicles import Member
from core.workflows import (
    approvals,
    lots,
    periods,
    production,
    readings,
    records,
    remedies,
    tailpipe,
)
from core.workflows.decisions import Case
from core.workflows.workspace import Workspace

SOON = timedelta(days=90)
_OPEN = ("incomplete", "test-another")
Cancelled = Callable[[], bool]  # once it says so, no further lot is judged


@dataclass(frozen=True)
class Line:
    subject: str
    text: str
    kind: str  # with `id`, the record that the line opens
    id: UUID
    day: date | None = None
    outcome: str | None = None


def _latest() -> ColumnElement[bool]:
    later = aliased(Period)
    return ~exists().where(later.family_id == Period.family_id, later.number > Period.number)


def _decided(subject: type[Record]) -> ColumnElement[bool]:
    return exists().where(Decision.subject_id == subject.id)


def due(workspace: Workspace, most: int) -> list[Line]:
    """Sampling periods that end within SOON or have ended, and remedial deadlines."""
    today = date.today()
    lines = [
        Line(
            p.family.name,
            f"{p.record.name} waits for the {p.waiting_for}",
            "remedy",
            p.record.id,
            p.due,
        )
        for p in remedies.open_plans(workspace)
        if p.due
    ]
    query = select(Period, Family.name, _decided(Period), _latest()).join(Family)
    open_or_last = (~_decided(Period) & (Period.ends <= today + SOON)) | (
        _latest() & (Period.ends < today)
    )
    unplanned = select(Family).where(~exists().where(Period.family_id == Family.id))
    with workspace.read() as session:
        for period, name, decided, _ in session.execute(
            query.where(open_or_last).order_by(Period.ends).limit(most)
        ):
            text = (
                "The next period is not planned"
                if decided
                else f"Period {period.number} needs its audit"
            )
            lines.append(Line(name, text, "period", period.id, period.ends))
        sold = unplanned.where(Family.first_sale.is_not(None)).order_by(Family.first_sale)
        for family in session.scalars(sold.limit(most)):
            assert family.first_sale
            ends = periods.end_of(workspace, family.first_sale)
            if ends <= today + SOON:
                lines.append(Line(family.name, "No sample is planned", "family", family.id, ends))
    lines.sort(key=lambda line: line.day or today)
    return [
        Line(
            n.subject, n.text, n.kind, n.id, n.day, "overdue" if n.day and n.day < today else "due"
        )
        for n in lines[:most]
    ]


def _lot(workspace: Workspace, session: Session, lot: Lot) -> tuple[str, Case, str]:
    """Its name, its case, and what it lacks."""
    if lot.kind == "tailpipe":
        sample = tailpipe.view(workspace, session, lot.id)
        text = f"Has {len(sample.case.inputs['vehicles'])} tested vehicles and needs another"
        return f"{sample.family.name}, tailpipe lot {lot.number}", sample.case, text
    view = lots.view(workspace, session, lot.id)
    parts = [f"Has {view.counted} of {view.needed}", *(f"lacks {t}" for t in view.missing_types)]
    return f"{view.family.name}, lot {lot.number}", view.case, "; ".join(parts)


def _undecided(
    workspace: Workspace, session: Session, filled: bool, cancelled: Cancelled
) -> Iterator[tuple[Lot, date]]:
    query = select(Lot.id, Period.ends).join(Period).where(~_decided(Lot), ~_decided(Period))
    has_member = exists().where(Member.lot_id == Lot.id)
    query = query.where(has_member if filled else _latest())
    for key, ends in session.execute(query.order_by(Period.ends, Period.id, Lot.kind, Lot.number)):
        if cancelled():
            return
        lot = session.get_one(Lot, key)
        if filled or periods.is_needed(workspace, session, lot):
            yield lot, ends


def lacking(workspace: Workspace, most: int, cancelled: Cancelled = lambda: False) -> list[Line]:
    with workspace.read() as session:
        lines = (
            Line(name, text, "lot", lot.id, ends)
            for lot, ends in _undecided(workspace, session, filled=False, cancelled=cancelled)
            for name, case, text in [_lot(workspace, session, lot)]
            if case.finding.outcome in _OPEN
        )
        return list(islice(lines, most))


def _overtaken(session: Session) -> Iterator[Lot]:
    """Decided lots that hold evidence which their decision did not see."""
    # An IUPR lot's evidence is its entries, which are only added: as many means the same.
    entry = aliased(Member)
    entries = select(func.count()).where(entry.lot_id == Decision.subject_id).scalar_subquery()
    doubtful = (Lot.kind != "iupr") | (entries != func.json_array_length(Decision.evidence))
    standing = select(Decision.subject_id).join(Lot, Lot.id == Decision.subject_id)
    standing = standing.where(doubtful, records.current(Decision))
    seen = {k: set(keys) for k, keys in session.execute(standing.add_columns(Decision.evidence))}
    if not seen:
        return
    now: dict[UUID, set[str]] = defaultdict(set)
    later = aliased(EmissionTest)
    query = select(Member.lot_id, Member.id, later.id).outerjoin(
        later, later.supersedes_id == Member.test_id
    )
    decided = Member.lot_id.in_(standing.correlate(None))
    for lot_id, *keys in session.execute(query.where(decided, records.current(Member))):
        now[lot_id] |= {str(key) for key in keys if key}
    changed = [key for key, keys in now.items() if not keys <= seen.get(key, keys)]
    yield from (session.get_one(Lot, key) for key in changed)


def _awaiting(workspace: Workspace, session: Session, cancelled: Cancelled) -> Iterator[Line]:
    for row in approvals.awaiting(workspace):
        yield Line(row.type_name, "Application for approval", "approval", row.id)
    for lot in takewhile(lambda _: not cancelled(), _overtaken(session)):
        name, case, _ = _lot(workspace, session, lot)
        if case.finding_changed:
            text = "The finding has changed since the decision"
            yield Line(name, text, "lot", lot.id, outcome=case.finding.outcome)
    for lot, ends in _undecided(workspace, session, filled=True, cancelled=cancelled):
        name, case, _ = _lot(workspace, session, lot)
        if case.finding.outcome not in _OPEN:
            yield Line(name, "No decision yet", "lot", lot.id, ends, case.finding.outcome)
    for audit in session.scalars(select(Audit).where(~_decided(Audit)).order_by(Audit.name)):
        outcome = production.view(workspace, session, audit.id).case.finding.outcome
        if outcome not in _OPEN:
            yield Line(audit.name, "Production audit", "audit", audit.id, outcome=outcome)


def awaiting(workspace: Workspace, most: int, cancelled: Cancelled = lambda: False) -> list[Line]:
    with workspace.read() as session:
        return list(islice(_awaiting(workspace, session, cancelled), most))


def unplaced(workspace: Workspace, most: int) -> list[Line]:
    return [
        Line(
            row.vin or "No VIN",
            ("Simulated, " if row.simulated else "") + f"read by {row.author}",
            "unplaced",
            row.id,
            row.read_at.astimezone().date(),
            None if row.complete else "incomplete",
        )
        for row in readings.without_lot(workspace, limit=most)
    ]
