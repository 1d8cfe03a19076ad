"""Writing a bundle: a whole workspace, or one family with all that belongs to it."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from graphlib import TopologicalSorter
from itertools import islice
from pathlib import Path
from typing import Any
from uuid import UUID

from sqlalchemy import Column, Table, select
from sqlalchemy.orm import Session

from core import __version__, profile
from core.errors import CannotDo
from core.exchange import bundle_file
from core.exchange.bundle_file import Line, Manifest
from core.store import journal, rows
from core.store.base import get, now
from core.store.families import Family
from core.store.history import Entry, Revision
from core.store.tables import Base
from core.workflows.evidence.scan import Watch, count, scan
from core.workflows.workspace import Workspace

_Keys = dict[str, set[UUID]]


def in_order() -> list[Table]:
    """Revisions first: the editable records, which others refer to, are made from them."""
    return sorted(journal.fixed_tables(), key=lambda table: table.name != Revision.__tablename__)


def _where(session: Session, what: Any, column: Column[Any], keys: set[UUID]) -> Iterator[Any]:
    waiting = iter(sorted(keys))
    while batch := list(islice(waiting, journal.BATCH)):
        yield from session.execute(select(what).where(column.in_(batch)))


def _of_family(session: Session, family_id: UUID) -> _Keys:
    """What refers to the family, directly or not, and then all that those records refer to."""
    keys: _Keys = defaultdict(set, families={family_id})
    tables = Base.metadata.tables
    links = [fk for t in tables.values() if t.name != "attachments" for fk in t.foreign_keys]
    for upwards in (False, True):
        size = -1
        while size != (size := sum(map(len, keys.values()))):
            for link in links:
                child, parent = link.parent.table, link.column.table
                if upwards:
                    found = _where(session, link.parent, child.c.id, keys[child.name])
                    keys[parent.name] |= {key for (key,) in found if key}
                else:
                    found = _where(session, child.c.id, link.parent, keys[parent.name])
                    keys[child.name] |= {key for (key,) in found}
    keys["rulebook_files"] = set(session.scalars(select(tables["rulebook_files"].c.id)))
    edited = {key for table in journal.editable_tables() for key in keys[table.name]}
    history = tables[Revision.__tablename__]
    keys[history.name] = {k for (k,) in _where(session, history.c.id, history.c.record_id, edited)}
    return keys


def _rows(session: Session, table: Table, keys: _Keys | None) -> Iterator[rows.Plain]:
    """A row comes after the one that it supersedes."""
    later = {}
    found: Iterator[rows.Plain | None] = (content for _, content in scan(session, table))
    if keys is not None:
        chosen = _where(session, table, table.c.id, keys[table.name])
        found = (rows.plain(table, row._mapping) for row in chosen)
    for content in found:
        if content is None:
            raise CannotDo(f"A row of {table.name} is unreadable. Verify the workspace.")
        if "supersedes_id" in content:
            later[content["id"]] = content
        else:
            yield content
    order = TopologicalSorter({key: [row["supersedes_id"]] for key, row in later.items()})
    yield from (later[key] for key in order.static_order() if key in later)


def _lines(session: Session, keys: _Keys | None, watch: Watch) -> Iterator[Line]:
    wanted = None if keys is None else {str(key) for found in keys.values() for key in found}
    signed = {}
    entries = select(Entry.body, Entry.signature).order_by(Entry.position)
    for body, signature in session.execute(entries.execution_options(yield_per=50)):
        watch.step("Writing the journal")
        added = {key: digest for _, key, digest in json.loads(body)["added"]}
        if wanted is None or not wanted.isdisjoint(added):
            signed.update(added)
            yield Entry.__tablename__, {"body": body, "signature": signature}
    for table in in_order():
        for content in _rows(session, table, keys):
            watch.step(f"Writing {table.name.replace('_', ' ')}")
            if signed.get(content["id"]) != rows.digest(content):
                raise CannotDo(
                    f"{table.name} {content['id']} is not as it was signed. Verify the workspace."
                )
            yield table.name, content


def export(
    workspace: Workspace,
    path: Path,
    family_id: UUID | None = None,
    progress: Callable[[float, str], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Manifest:
    if path.resolve() == Path(workspace.name).resolve():
        raise CannotDo(f"{path} is the workspace itself.")
    who, masked = profile.current(), bool(workspace.setting("masked"))
    with workspace.read() as session:
        scope = get(session, Family, family_id).name if family_id else ""
        manifest = Manifest(
            who.name,
            who.authority,
            now().isoformat(),
            __version__,
            scope,
            workspace.is_demo,
            masked,
        )
        keys = _of_family(session, family_id) if family_id else None
        tables = (Base.metadata.tables[Entry.__tablename__], *in_order())
        watch = Watch(progress, cancelled, count(session, *tables))
        return bundle_file.write(path, manifest, _lines(session, keys, watch))
