"""How the undecided lots stand. Each is judged once, and again when its evidence changes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from uuid import UUID
from weakref import WeakKeyDictionary

from sqlalchemy import ColumnElement, exists, func, select
from sqlalchemy.orm import Session, aliased

from core.store import journal
from core.store.base import Record
from core.store.decisions import Decision
from core.store.families import Lot, Period
from core.store.vehicles import Member, Reading, Vehicle
from core.workflows import lots, periods, tailpipe
from core.workflows.decisions import Case
from core.workflows.workspace import Workspace

# Readings and vehicles bear on a finding only through a lot's entries, which are counted for each
# period. A new row in any other table may bear on every lot.
_APART = {model.__tablename__ for model in (Reading, Vehicle, Member, Decision)}


@dataclass(frozen=True)
class Standing:
    lot_id: UUID
    name: str
    ends: date
    outcome: str
    lacks: str
    needed: bool  # by the period's plan


_Basis = tuple[date, tuple[int, ...], int]
_known: WeakKeyDictionary[Workspace, dict[UUID, tuple[_Basis, Standing]]] = WeakKeyDictionary()


def latest_period() -> ColumnElement[bool]:
    later = aliased(Period)
    return ~exists().where(later.family_id == Period.family_id, later.number > Period.number)


def decided(subject: type[Record]) -> ColumnElement[bool]:
    return exists().where(Decision.subject_id == subject.id)


def judge(workspace: Workspace, session: Session, lot: Lot) -> tuple[str, Case, str]:
    """Its name, its case, and what it lacks."""
    if lot.kind == "tailpipe":
        sample = tailpipe.view(workspace, session, lot.id)
        tested = len(sample.case.inputs["vehicles"])
        text = f"Has {tested} tested and needs another" if tested else "Has no tested vehicle yet"
        return f"{sample.family.name}, tailpipe lot {lot.number}", sample.case, text
    view = lots.view(workspace, session, lot.id)
    parts = [f"Has {view.counted} of {view.needed}", *(f"lacks {t}" for t in view.missing_types)]
    return f"{view.family.name}, lot {lot.number}", view.case, "; ".join(parts)


def _sizes(session: Session) -> tuple[int, ...]:
    """These tables only grow, and every edit adds a revision: as many rows means no change."""
    tables = (table for table in journal.fixed_tables() if table.name not in _APART)
    counts = (select(func.count()).select_from(table).scalar_subquery() for table in tables)
    return tuple(session.execute(select(*counts)).one())


def standings(
    workspace: Workspace,
    session: Session,
    which: ColumnElement[bool],
    go_on: Callable[[int, int], bool],
) -> Iterator[Standing]:
    """The period that ends first comes first. `go_on(done, total)` is asked before each judging."""
    sibling = aliased(Lot)
    entries = select(func.count()).select_from(Member).join(sibling, sibling.id == Member.lot_id)
    entries = entries.where(sibling.period_id == Period.id)
    query = select(Lot.id, Period.ends, entries.scalar_subquery()).join(Period)
    query = query.where(~decided(Lot), ~decided(Period), which)
    rows = session.execute(query.order_by(Period.ends, Period.id, Lot.kind, Lot.number)).all()
    known, today, sizes = _known.setdefault(workspace, {}), date.today(), _sizes(session)
    for done, (key, ends, count) in enumerate(rows):
        basis, kept = (today, sizes, count), known.get(key)
        if kept is None or kept[0] != basis:
            if not go_on(done, len(rows)):
                return
            lot = session.get_one(Lot, key)
            name, case, lacks = judge(workspace, session, lot)
            needed = periods.is_needed(workspace, session, lot)
            kept = basis, Standing(key, name, ends, case.finding.outcome, lacks, needed)
            known[key] = kept
        yield kept[1]
