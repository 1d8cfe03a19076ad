"""Going through whole tables: in bounded memory, with progress, and past unreadable rows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from uuid import UUID

from sqlalchemy import Table, Text, cast, func, select
from sqlalchemy.orm import Session

from core.errors import CannotDo
from core.store import rows

_UNREADABLE = (ValueError, TypeError, AttributeError)

_STEPS = 200  # between two looks at Cancel


@dataclass
class Watch:
    """Reports progress over `total` steps, and stops the work when it is cancelled."""

    progress: Callable[[float, str], None] | None = None
    cancelled: Callable[[], bool] | None = None
    total: int = 1
    done: int = 0

    def step(self, text: str) -> None:
        if self.done % _STEPS == 0:
            if self.cancelled and self.cancelled():
                raise CannotDo("Cancelled. Nothing was changed.")
            if self.progress:
                self.progress(min(self.done / max(self.total, 1), 0.99), text)
        self.done += 1


def count(session: Session, *tables: Table) -> int:
    return sum(session.scalar(select(func.count()).select_from(t)) or 0 for t in tables)


def scan(session: Session, table: Table) -> Iterator[tuple[str, rows.Plain | None]]:
    """Each row's key and content; None where plain SQL has put in what the column cannot hold."""
    seen = set()
    try:
        batch = 5 if table.name == "attachments" else 200
        for row in session.execute(select(table).execution_options(yield_per=batch)).mappings():
            content = rows.plain(table, row)
            seen.add(content["id"])
            yield content["id"], content
    except _UNREADABLE:
        raw = cast(table.c.id, Text)
        for stored in session.scalars(select(raw)).all():
            key = str(stored)
            try:
                key = str(UUID(key))
                if key not in seen:
                    row = session.execute(select(table).where(raw == stored)).mappings().one()
                    yield key, rows.plain(table, row)
            except _UNREADABLE:
                yield key, None
