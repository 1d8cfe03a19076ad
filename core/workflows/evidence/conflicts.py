"""Records that were edited on two laptops at once. Every version is kept; an officer chooses."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from sqlalchemy import func, select

from core.errors import CannotDo
from core.store import journal, rows
from core.store.base import Record, add, get
from core.store.history import Revision, heads
from core.store.tables import Base
from core.workflows import records
from core.workflows.workspace import Workspace


@dataclass(frozen=True)
class Conflict:
    table: str
    record_id: UUID
    versions: list[Revision]  # the first is in force until someone chooses

    @property
    def name(self) -> str:
        content = self.versions[0].content
        return str(content.get("name") or content.get("number") or self.record_id)

    @property
    def differences(self) -> dict[str, list[Any]]:
        """Each field in which the versions differ, with each version's value."""
        names = dict.fromkeys(name for version in self.versions for name in version.content)
        values = {name: [version.content.get(name) for version in self.versions] for name in names}
        return {name: seen for name, seen in values.items() if any(v != seen[0] for v in seen)}


def open_conflicts(workspace: Workspace) -> list[Conflict]:
    several = select(Revision.record_id).group_by(Revision.record_id).having(func.count() > 1)
    with workspace.read() as session:
        found = journal.revisions_of(session, list(session.scalars(several)))
    conflicts = (Conflict(r[0].table_name, key, heads(r)) for key, r in sorted(found.items()))
    return [conflict for conflict in conflicts if conflict.differences]


def choose(workspace: Workspace, seen: Conflict, revision_id: UUID) -> None:
    with workspace.write("Choose between conflicting edits") as session:
        latest = heads(journal.revisions_of(session, [seen.record_id])[seen.record_id])
        if [r.id for r in latest] != [r.id for r in seen.versions]:
            raise CannotDo("This record has changed meanwhile. Look at it again.")
        content = next(r.content for r in latest if r.id == revision_id)
        parents = [str(r.id) for r in latest]
        add(
            session,
            Revision(
                table_name=seen.table, record_id=seen.record_id, parents=parents, content=content
            ),
        )
        model: type[Record] = next(
            m.class_ for m in Base.registry.mappers if m.class_.__tablename__ == seen.table
        )
        values = rows.typed(Base.metadata.tables[seen.table], content)
        records.edit(get(session, model, seen.record_id), values, None)
