"""What needs attention. Each list is judged only as far as it is shown."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import islice
from uuid import UUID

from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session, aliased

from core.store.decisions import Decision
from core.store.emissions import EmissionTest
from core.store.families import Family, Lot, Period
from core.store.production import Audit
from core.store.vehicles import Member
from core.workflows import (
    approvals,
    open_lots,
    periods,
    production,
    readings,
    records,
    remedies,
)
from core.workflows.open_lots import decided, latest_period
from core.workflows.workspace import Workspace

SOON = timedelta(days=90)
_OPEN = ("incomplete", "test-another")


@dataclass(frozen=True)
class Line:
    subject: str
    text: str
    kind: str  # with `id`, the record that the line opens
    id: UUID
    day: date | None = None
    outcome: str | None = None


@dataclass(frozen=True)
class Watch:
    """For the lists that judge lot after lot, which takes long when many are open."""

    go_on: Callable[[int, int], bool] = lambda done, total: True  # asked before a lot is judged
    found: Callable[[Line], None] = lambda line: None


_UNWATCHED = Watch()


def _first(lines: Iterator[Line], most: int, watch: Watch) -> list[Line]:
    taken = []
    for line in islice(lines, most):
        watch.found(line)
        taken.append(line)
    return taken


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
    query = select(Period, Family.name, decided(Period)).join(Family)
    open_or_last = (~decided(Period) & (Period.ends <= today + SOON)) | (
        latest_period() & (Period.ends < today)
    )
    unplanned = select(Family).where(~exists().where(Period.family_id == Family.id))
    with workspace.read() as session:
        for period, name, audited in session.execute(
            query.where(open_or_last).order_by(Period.ends).limit(most)
        ):
            text = (
                "The next period is not planned"
                if audited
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


def lacking(workspace: Workspace, most: int, watch: Watch = _UNWATCHED) -> list[Line]:
    with workspace.read() as session:
        lines = (
            Line(lot.name, lot.lacks, "lot", lot.lot_id, lot.ends)
            for lot in open_lots.standings(workspace, session, latest_period(), watch.go_on)
            if lot.needed and lot.outcome in _OPEN
        )
        return _first(lines, most, watch)


def _overtaken(session: Session) -> list[Lot]:
    """Decided lots that hold evidence which their decision did not see."""
    # An IUPR lot's evidence is its entries, which are only added: as many means the same.
    entry = aliased(Member)
    entries = select(func.count()).where(entry.lot_id == Decision.subject_id).scalar_subquery()
    doubtful = (Lot.kind != "iupr") | (entries != func.json_array_length(Decision.evidence))
    standing = select(Decision.subject_id).join(Lot, Lot.id == Decision.subject_id)
    standing = standing.where(doubtful, records.current(Decision))
    seen = {k: set(keys) for k, keys in session.execute(standing.add_columns(Decision.evidence))}
    if not seen:
        return []
    now: dict[UUID, set[str]] = defaultdict(set)
    later = aliased(EmissionTest)
    query = select(Member.lot_id, Member.id, later.id).outerjoin(
        later, later.supersedes_id == Member.test_id
    )
    decided = Member.lot_id.in_(standing.correlate(None))
    for lot_id, *keys in session.execute(query.where(decided, records.current(Member))):
        now[lot_id] |= {str(key) for key in keys if key}
    changed = [key for key, keys in now.items() if not keys <= seen.get(key, keys)]
    return [session.get_one(Lot, key) for key in changed]


def _awaiting(workspace: Workspace, session: Session, watch: Watch) -> Iterator[Line]:
    for row in approvals.awaiting(workspace):
        yield Line(row.type_name, "Application for approval", "approval", row.id)
    overtaken = _overtaken(session)
    for done, lot in enumerate(overtaken):
        if not watch.go_on(done, len(overtaken)):
            return
        name, case, _ = open_lots.judge(workspace, session, lot)
        if case.finding_changed:
            text = "The finding has changed since the decision"
            yield Line(name, text, "lot", lot.id, outcome=case.finding.outcome)
    filled = exists().where(Member.lot_id == Lot.id)
    for each in open_lots.standings(workspace, session, filled, watch.go_on):
        if each.outcome not in _OPEN:
            yield Line(each.name, "No decision yet", "lot", each.lot_id, each.ends, each.outcome)
    for audit in session.scalars(select(Audit).where(~decided(Audit)).order_by(Audit.name)):
        outcome = production.view(workspace, session, audit.id).case.finding.outcome
        if outcome not in _OPEN:
            yield Line(audit.name, "Production audit", "audit", audit.id, outcome=outcome)


def awaiting(workspace: Workspace, most: int, watch: Watch = _UNWATCHED) -> list[Line]:
    with workspace.read() as session:
        return _first(_awaiting(workspace, session, watch), most, watch)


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
